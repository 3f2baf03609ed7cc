import { deferred, type Fault } from '@tenon-di/lifetimes/internal';
import { ambient } from '../keys/shared.js';
import type { Lazy } from '../keys/types.js';
import { isSupplied, type Service, type Wrapped } from '../plan/plan.js';
import type { Engine, Gates, ResolutionContext, Resolve, Store } from './engine.js';
import { explainFault, noCurrentScope } from './failures.js';
import { askerAt, type Site } from './site.js';
import { isOnlyValues, readValues } from './supplied.js';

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
  const from = (store: Store, context: ResolutionContext | undefined): Store => {
    for (const service of used) deferred.noteUse(store, context, asker, service);
    return store;
  };

  const keys = need.supplies;
  if (keys.length > 0) {
    const enter = need.kind === 'factory' ? 'enter' : 'enterAsync';
    return (store, context) =>
      (...values: unknown[]) =>
        entry[enter](from(store, context), context, { keys, values: values.slice(0, keys.length) });
  }
  switch (need.kind) {
    case 'lazy': {
      const enter: Resolve = (store, context) => entry.enter(store, context);
      return (store, context) =>
        new LazyValue(() => deferred.resolveLazily(from(store, context), context, enter));
    }
    case 'asyncFactory':
      return (store, context) => () => entry.enterAsync(from(store, context), context);
    case 'current':
      if (isOnlyValues(need.inner)) {
        const read = (): unknown => readCurrent(gates, need, site);
        return () => read;
      }
      return (_, context) => () => {
        const scope = ambient.storage?.getStore();
        const store = scope && gates.storeOf(scope);
        if (store === undefined) throw noCurrentScope(site.service, need, scope !== undefined);
        return entry.enter(from(store, undefined), deferred.enterCurrent(store, context));
      };
    default:
      return (store, context) => () => entry.enter(from(store, context), context);
  }
}

function readCurrent(gates: Gates, need: Wrapped, site: Site): unknown {
  const scope = ambient.storage?.getStore();
  const store = scope && gates.storeOf(scope);
  if (scope !== undefined && store === undefined) throw noCurrentScope(site.service, need, true);
  try {
    return readValues(need.inner, store);
  } catch (fault) {
    throw store
      ? explainFault(fault as Fault, site.service, need.targets)
      : noCurrentScope(site.service, need, false);
  }
}
