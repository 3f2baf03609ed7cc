// Reads what the app supplies itself: scope values and arguments.
import { Fault, scopeValues } from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';
import type { Resolution, Resolve, Store } from './engine.js';

const UNSET = Symbol('unset');

/** `build()` has made sure that only an optional one is ever lacking. */
export function readSupplied(resolution: Resolution | undefined, key: unknown): unknown {
  const supplied = resolution?.supplied;
  return supplied?.values[supplied.keys.indexOf(key)];
}

export const areSupplied = (
  services: readonly Service[],
  store: Store,
  resolution: Resolution | undefined,
): boolean =>
  services.every(({ recipe, key }) =>
    recipe === 'argument'
      ? resolution?.supplied?.keys.includes(key)
      : scopeValues.isSet(store, key),
  );

export function linkScopeValue(service: Service, isOptional: boolean): Resolve {
  const { key } = service;
  if (isOptional) return (store) => scopeValues.read(store, key);
  return (store) => {
    const value = scopeValues.read(store, key, UNSET);
    if (value !== UNSET) return value;
    throw new Fault(store.parent === undefined ? 'no-owner' : 'value-missing', service);
  };
}
