import { handles } from '@tenon-di/lifetimes/internal';
import { ambient } from '../keys/ambient-slot.js';
import type { Lazy } from '../keys/types.js';
import { isSupplied, type Service, type Wrapped } from '../plan/plan.js';
import type { Engine, Resolution, Resolve, Store } from './engine.js';
import { noCurrentScope } from './failures.js';
import { askerAt, type Site } from './site.js';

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

/**
 * The forms that resolve later: `lazy`, `factory`, `asyncFactory` and `current`. Generated code links
 * one again, and a recursion has to come back to the same entry point.
 */
export function linkDeferred(engine: Engine, need: Wrapped, site: Site): Resolve {
  const byConsumer = engine.deferred.get(need) ?? new Map<Service | undefined, Resolve>();
  const resolve = byConsumer.get(site.consumer) ?? linkAnew(engine, need, site);
  engine.deferred.set(need, byConsumer.set(site.consumer, resolve));
  return resolve;
}

function linkAnew({ gates }: Engine, need: Wrapped, site: Site): Resolve {
  const entry = gates.entryFor(need.inner, {
    ...site,
    isCall: site.isCall || need.kind !== 'lazy',
  });
  const asker = askerAt(site);
  const used = need.targets.filter((service) => !isSupplied(service));
  /** Tells disposal that the asker now depends on something that may be newer than itself. */
  const from = (store: Store, origin: Resolution | undefined): Store => {
    for (const service of used) handles.noteLateUse(store, origin, asker, service);
    return store;
  };

  const keys = need.supplies;
  if (keys.length > 0) {
    const enter = need.kind === 'factory' ? 'enter' : 'enterAsync';
    return (store, origin) =>
      (...values: unknown[]) =>
        entry[enter](from(store, origin), origin, { keys, values: values.slice(0, keys.length) });
  }
  switch (need.kind) {
    case 'lazy': {
      const enter: Resolve = (store, origin) => entry.enter(store, origin);
      return (store, origin) =>
        new LazyValue(() => handles.resolveLazily(from(store, origin), origin, enter));
    }
    case 'asyncFactory':
      return (store, origin) => () => entry.enterAsync(from(store, origin), origin);
    case 'current':
      return (_, origin) => () => {
        const scope = ambient.storage?.getStore();
        const store = scope && gates.storeOf(scope);
        if (store === undefined) throw noCurrentScope(site.service, need, scope !== undefined);
        return entry.enter(from(store, undefined), handles.visit(store, origin));
      };
    default:
      return (store, origin) => () => entry.enter(from(store, origin), origin);
  }
}
