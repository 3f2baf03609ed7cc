import { Fault, scopeValues } from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';
import type { Resolve } from './engine.js';

const UNSET = Symbol('unset');

export function linkScopeValue(service: Service, isOptional: boolean): Resolve {
  const { key } = service;
  if (isOptional) return (store) => scopeValues.read(store, key);
  return (store) => {
    const value = scopeValues.read(store, key, UNSET);
    if (value !== UNSET) return value;
    throw new Fault(store.parent === undefined ? 'no-owner' : 'value-missing', service);
  };
}
