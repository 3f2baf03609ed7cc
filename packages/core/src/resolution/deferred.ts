import { Keeper, Resolution, type Resolve, type Store } from '@tenon-di/lifetimes/internal';
import { ambient } from '../keys/ambient-slot.js';
import type { Lazy } from '../keys/types.js';
import type { Wrapped } from '../plan/plan.js';
import { noCurrentScope } from './failures.js';
import { inOwnersScope } from './outside.js';
import type { EntryPoint, Runtime, Site } from './runtime.js';

class LazyValue implements Lazy<unknown> {
  #create: (() => unknown) | undefined;
  #value: unknown;

  constructor(create: () => unknown) {
    this.#create = create;
  }

  get isCreated(): boolean {
    return this.#create === undefined;
  }

  get value(): unknown {
    if (this.#create !== undefined) {
      this.#value = this.#create();
      this.#create = undefined;
    }
    return this.#value;
  }
}

/** The forms that resolve later: `lazy`, `factory`, `asyncFactory` and `current`. */
export function linkDeferred(runtime: Runtime, need: Wrapped, site: Site): Resolve {
  const entry = runtime.entryPoint(need.inner, site);
  const use =
    site.service.recipe === 'request' ? undefined : { consumer: site.service, used: need.targets };
  /** Tells disposal that the consumer now depends on something that may be newer than itself. */
  const from = (store: Store): Store => {
    if (use !== undefined) store.noteLateUse(use);
    return store;
  };

  switch (need.kind) {
    case 'lazy':
      return (store, resolution) => {
        const keeper = resolution?.keeper;
        return new LazyValue(() =>
          keeper ? enterForSingleton(from(store), entry, keeper) : entry.enter(from(store)),
        );
      };
    case 'asyncFactory':
      return (store) => () => entry.enterAsync(from(store));
    case 'current':
      return () => () => {
        const scope = ambient.storage?.getStore();
        const store = scope && runtime.storeOf(scope);
        if (store === undefined) throw noCurrentScope(site.service, need, scope !== undefined);
        return entry.enter(from(store));
      };
    default:
      return (store) => () => entry.enter(from(store));
  }
}

/** A singleton's `lazy` is used once, so what it makes is part of the singleton. */
const enterForSingleton = inOwnersScope(
  (container: Store, entry: EntryPoint, singletons: Keeper) => {
    const keeper = new Keeper(container);
    try {
      const value = entry.enter(container, new Resolution(keeper));
      keeper.handTo(singletons);
      return value;
    } catch (error) {
      void keeper.fail();
      throw error;
    }
  },
);
