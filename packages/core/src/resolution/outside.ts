import { scoped } from '@tenon-di/lifetimes';
import type { Store } from '@tenon-di/lifetimes/internal';
import { ambient } from '../keys/ambient-slot.js';
import type { Scope } from '../keys/scope.js';
import type { Service } from '../plan/plan.js';

/**
 * Has `make` run in the ambient scope of the instance's owner, which for the container is none,
 * so that neither the instance nor its timers can keep the scope of whoever asked first.
 */
export function inOwnersScope<A, B, R>(
  make: (owner: Store, a: A, b: B) => R,
): (owner: Store, a: A, b: B) => R {
  return (owner, a, b) => {
    const { storage } = ambient;
    if (storage?.getStore() === undefined) return make(owner, a, b);
    const scope = owner.name === undefined ? undefined : (owner.handle as Scope);
    return storage.run(scope, make, owner, a, b);
  };
}

export const outlivesCaller = ({ lifetime }: Service): boolean =>
  lifetime.sharing === 'owner' && lifetime.rank > scoped.rank;
