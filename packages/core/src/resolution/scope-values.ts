import {
  Fault,
  fill,
  READY,
  type Cell,
  type Resolve,
  type Store,
} from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';

/** Stands in a cell that is not ready, for a value that is costly and seldom read. */
export interface ValueMaker {
  makeValue(): unknown;
}

/** The cell of the nearest scope that set a scope value. */
export function findValue(store: Store, key: unknown): Cell | undefined {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    const cell = at.cache.find(key);
    if (cell !== undefined) return cell;
  }
  return undefined;
}

export function linkScopeValue(service: Service, isOptional: boolean): Resolve {
  return (store) => {
    const cell = findValue(store, service.key);
    if (cell === undefined) {
      if (isOptional) return undefined;
      throw new Fault(store.parent === undefined ? 'no-owner' : 'value-missing', service);
    }
    return cell.state === READY ? cell.value : fill(cell, (cell.value as ValueMaker).makeValue());
  };
}
