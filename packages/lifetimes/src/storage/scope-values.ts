import { addCell, findCell, PROMISED, READY } from './cache.js';
import { fill } from './holdings.js';
import type { Store } from './store.js';

/** Stands for a value that is costly and seldom read. */
export interface ValueMaker {
  makeValue(): unknown;
}

export const scopeValues = {
  /** Gives a store a value for a key that it has none for. */
  set(store: Store, key: unknown, value: unknown): void {
    fill(store, addCell(store, key), value);
  },

  /** As `set`, with a value that is made only if something reads it. */
  setLater(store: Store, key: unknown, maker: ValueMaker): void {
    const cell = addCell(store, key);
    cell.state = PROMISED;
    cell.value = maker;
  },

  isSetIn: (store: Store, key: unknown): boolean => findCell(store, key) !== undefined,

  isSet(store: Store, key: unknown): boolean {
    let at: Store | undefined = store;
    while (at !== undefined && !scopeValues.isSetIn(at, key)) at = at.parent;
    return at !== undefined;
  },

  /** The value of the nearest scope that set one, or else `otherwise`. */
  read(store: Store, key: unknown, otherwise?: unknown): unknown {
    for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
      const cell = findCell(at, key);
      if (cell === undefined) continue;
      if (cell.state === READY) return cell.value;
      return fill(at, cell, (cell.value as ValueMaker).makeValue());
    }
    return otherwise;
  },
};
