import {
  ASYNC_DISPOSE,
  Fault,
  Resolution,
  retaining,
  type Box,
  type Resolve,
  type Store,
} from '@tenon-di/lifetimes/internal';
import type { Owned } from '../keys/types.js';
import type { Wrapped } from '../plan/plan.js';
import { involves, type Runtime, type Site } from './runtime.js';

class OwnedValue implements Owned<unknown> {
  readonly value: unknown;
  readonly #store: Store;
  declare [Symbol.asyncDispose]: () => Promise<void>;

  constructor(value: unknown, store: Store) {
    this.value = value;
    this.#store = store;
  }

  dispose(): Promise<void> {
    return this.#store.dispose();
  }

  static {
    this.prototype[ASYNC_DISPOSE] = function (this: OwnedValue) {
      return this.dispose();
    };
  }
}

interface Opener {
  open(store: Store): Store;
  /** The new scope shares nothing with the resolution around it, which may outlive it. */
  resolution(): Resolution | undefined;
}

function opener({ traits }: Runtime, need: Wrapped, { service }: Site): Opener {
  const source = { needs: need.targets };
  const use = { consumer: service, used: [source] };
  const shares = involves(need.inner, traits.perResolution);
  return {
    open(store) {
      if (store.disposed) throw new Fault('disposed', service);
      const nested = store.nest();
      if (service.recipe !== 'request') {
        nested.serve(source);
        store.noteLateUse(use);
      }
      return nested;
    },
    resolution: () => (shares ? new Resolution() : undefined),
  };
}

export function linkOwned(runtime: Runtime, need: Wrapped, site: Site, inner: Resolve): Resolve {
  const scopes = opener(runtime, need, site);
  return (store, resolution) => {
    const nested = scopes.open(store);
    let value: unknown;
    try {
      value = inner(nested, scopes.resolution());
    } catch (error) {
      nested.end();
      throw error;
    }
    resolution?.keeper?.keep(nested.asPossession());
    return new OwnedValue(value, nested);
  };
}

export function linkOwnedAsync(runtime: Runtime, need: Wrapped, site: Site): Resolve<Promise<Box>> {
  const scopes = opener(runtime, need, site);
  const inner = runtime.linkAsync(need.inner, site);
  return async (store, resolution) => {
    const nested = scopes.open(store);
    try {
      const { value } = await retaining(nested, () => inner(nested, scopes.resolution()));
      resolution?.keeper?.keep(nested.asPossession());
      return { value: new OwnedValue(value, nested) };
    } catch (error) {
      // Creations that are still running are waited for, but not by the caller.
      if (nested.busy > 0) nested.end();
      else await nested.abandon();
      throw error;
    }
  };
}
