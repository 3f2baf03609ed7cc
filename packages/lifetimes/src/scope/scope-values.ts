// The values that an app gives a scope with `set`. A scope has few, so they are a list.
import { isDisposed, type ScopeValue, type Store } from './store.js';

/** Stands for a value that is costly and seldom read. */
export interface ValueMaker {
  makeValue(): unknown;
}

function findIn(store: Store, key: unknown): ScopeValue | undefined {
  let found = store.values;
  while (found !== undefined && found.key !== key) found = found.next;
  return found;
}

/** In the nearest scope that has one. */
function find(store: Store, key: unknown): ScopeValue | undefined {
  let found: ScopeValue | undefined;
  for (let at: Store | undefined = store; at && !found; at = at.parent) found = findIn(at, key);
  return found;
}

/** Lets go of the values of a scope that has ended. Their keys stay, so that no outer value shows through. */
export function clearValues(store: Store): void {
  for (let at = store.values; at !== undefined; at = at.next) at.value = undefined;
}

/** A scope with nothing to dispose has no disposal of its own, and ends when one around it closes. */
const hasEnded = (store: Store): boolean =>
  store.disposal?.done ?? (!store.isLinked && !store.isClosed && isDisposed(store));

export const scopeValues = {
  /** Gives a store a value for a key that it has none for. */
  set(store: Store, key: unknown, value: unknown): void {
    store.values = { key, value, isDeferred: false, next: store.values };
  },

  /** As `set`, with a value that is made only if something reads it. */
  setLater(store: Store, key: unknown, maker: ValueMaker): void {
    store.values = { key, value: maker, isDeferred: true, next: store.values };
  },

  /** Whether a store, or one around it, has any. */
  anyFor(store: Store): boolean {
    let at: Store | undefined = store;
    while (at !== undefined && at.values === undefined) at = at.parent;
    return at !== undefined;
  },
  isSetIn: (store: Store, key: unknown): boolean => findIn(store, key) !== undefined,

  isSet: (store: Store, key: unknown): boolean => find(store, key) !== undefined,

  /** Whether the nearest scope that set one has ended, its last disposer included. */
  isGone(store: Store, key: unknown): boolean {
    let at: Store | undefined = store;
    while (at !== undefined && findIn(at, key) === undefined) at = at.parent;
    return at !== undefined && hasEnded(at);
  },

  /** The value of the nearest scope that set one, or else `otherwise`. */
  read(store: Store, key: unknown, otherwise?: unknown): unknown {
    const found = find(store, key);
    if (found === undefined) return otherwise;
    if (found.isDeferred) {
      found.value = (found.value as ValueMaker).makeValue();
      found.isDeferred = false;
    }
    return found.value;
  },
};
