// Reads what the app supplies itself: scope values and arguments.
import { Fault, scopeValues } from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';
import type { ResolutionContext, Resolve, Store } from './engine.js';

const UNSET = Symbol('unset');

/** `build()` has made sure that only an optional one is ever lacking. */
export function readSupplied(context: ResolutionContext | undefined, key: unknown): unknown {
  const supplied = context?.supplied;
  return supplied?.values[supplied.keys.indexOf(key)];
}

export const areSupplied = (
  services: readonly Service[],
  store: Store,
  context: ResolutionContext | undefined,
): boolean =>
  services.every(({ recipe, key }) =>
    recipe === 'argument' ? context?.supplied?.keys.includes(key) : scopeValues.isSet(store, key),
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
