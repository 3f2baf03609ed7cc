import {
  disposal,
  Fault,
  handles,
  holds,
  scopeValues,
  stores,
  type OwnedSite,
} from '@tenon-di/lifetimes/internal';
import type { Owned } from '../keys/types.js';
import { involves } from '../plan/needs.js';
import type { Wrapped } from '../plan/plan.js';
import type { Box, Engine, Resolution, Resolve, Store } from './engine.js';
import { askerAt, type Site } from './site.js';
import { readSupplied } from './supplied.js';

class OwnedValue implements Owned<unknown> {
  readonly value: unknown;
  readonly #store: Store;
  declare [Symbol.asyncDispose]: () => Promise<void>;

  constructor(value: unknown, store: Store) {
    this.value = value;
    this.#store = store;
  }

  dispose(): Promise<void> {
    return disposal.dispose(this.#store);
  }

  static {
    disposal.makeAwaitUsable(this.prototype);
  }
}

/** Opens the scopes of one `owned` dependency. */
class Opener {
  private readonly site: Site;
  private readonly owned: OwnedSite;
  private readonly sharesResolution: boolean;
  private readonly supplies: readonly unknown[];

  constructor({ traits, ownedSources }: Engine, { inner, targets, supplies }: Wrapped, site: Site) {
    const consumer = askerAt(site);
    const ids = [site.service, ...targets].map(({ id }) => id).join();
    const source = ownedSources.get(ids) ?? { needs: targets };
    ownedSources.set(ids, source);
    this.site = site;
    this.supplies = supplies;
    this.owned = { consumer, source, isJob: site.isCall };
    this.sharesResolution = involves(inner, traits.perResolution);
  }

  open(store: Store, resolution: Resolution | undefined): Store {
    if (stores.isDisposed(store)) throw new Fault('disposed', this.site.service);
    const nested = handles.openOwned(store, resolution, this.owned);
    for (const key of this.supplies) scopeValues.set(nested, key, readSupplied(resolution, key));
    return nested;
  }

  /** The new scope shares no instance with the resolution around it, which may outlive it. */
  resolutionInside(outer: Resolution | undefined): Resolution | undefined {
    const origin = handles.withoutKeeper(outer?.creation);
    return handles.startResolution(this.sharesResolution, origin, outer?.supplied);
  }
}

function handOver(value: unknown, nested: Store, resolution: Resolution | undefined): OwnedValue {
  const owned = new OwnedValue(value, nested);
  handles.handOver(nested, resolution, owned);
  return owned;
}

export function linkOwned(engine: Engine, need: Wrapped, site: Site, inner: Resolve): Resolve {
  const opener = new Opener(engine, need, site);
  return (store, resolution) => {
    const nested = opener.open(store, resolution);
    try {
      return handOver(inner(nested, opener.resolutionInside(resolution)), nested, resolution);
    } catch (error) {
      disposal.end(nested);
      throw error;
    }
  };
}

export function linkOwnedAsync(
  engine: Engine,
  need: Wrapped,
  site: Site,
  inner: Resolve<Promise<Box>>,
): Resolve<Promise<Box>> {
  const opener = new Opener(engine, need, site);
  return async (store, resolution) => {
    const nested = opener.open(store, resolution);
    try {
      const inside = opener.resolutionInside(resolution);
      const { value } = await holds.during({ store: nested, targets: need.targets }, () =>
        inner(nested, inside),
      );
      return { value: handOver(value, nested, resolution) };
    } catch (error) {
      await handles.failOwned(nested, error);
      throw error;
    }
  };
}
