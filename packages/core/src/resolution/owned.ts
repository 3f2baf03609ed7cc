import {
  beginWork,
  disposal,
  endWork,
  Fault,
  isDisposed,
  ownedScopes,
  type OwnedSite,
} from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import { SCOPE_OF } from '../keys/shared.js';
import type { Owned } from '../keys/types.js';
import { involves, type Wrapped } from '../plan/plan.js';
import type { Engine, ResolutionContext, Resolve, ResolveAsync, Store } from './engine.js';
import { askerAt, type Site } from './site.js';
import { readSupplied, setValue } from './supplied.js';

class OwnedValue implements Owned<unknown> {
  readonly value: unknown;
  readonly #store: Store;
  readonly #engine: Engine;
  declare [Symbol.asyncDispose]: () => Promise<void>;

  constructor(value: unknown, store: Store, engine: Engine) {
    this.#engine = engine;
    this.value = value;
    this.#store = store;
  }

  dispose(): Promise<void> {
    return disposal.dispose(this.#store);
  }

  [SCOPE_OF](): Scope {
    return this.#engine.gates.scopeOf(this.#store);
  }

  static {
    disposal.makeAwaitUsable(this.prototype);
  }
}

/** Opens the scopes of one `owned` dependency. */
class Opener {
  private readonly engine: Engine;
  private readonly site: Site;
  private readonly owned: OwnedSite;
  private readonly sharesResolution: boolean;
  private readonly supplies: readonly unknown[];

  constructor(engine: Engine, { inner, targets, supplies }: Wrapped, site: Site) {
    const { traits, ownedNodes } = (this.engine = engine);
    const consumer = askerAt(site);
    const ids = [site.service, ...targets].map(({ id }) => id).join();
    const node = ownedNodes.get(ids) ?? { needs: targets };
    ownedNodes.set(ids, node);
    this.site = site;
    this.supplies = supplies;
    this.owned = { consumer, node, isJob: site.isCall };
    this.sharesResolution = involves(inner, traits.perResolution);
  }

  open(store: Store, context: ResolutionContext | undefined): Store {
    if (isDisposed(store)) throw new Fault('disposed', this.site.service);
    const nested = ownedScopes.open(store, context, this.owned);
    for (const key of this.supplies) setValue(this.engine, nested, key, readSupplied(context, key));
    return nested;
  }

  contextInside(outer: ResolutionContext | undefined): ResolutionContext {
    return ownedScopes.contextInside(this.sharesResolution, outer);
  }

  toOwned(value: unknown, nested: Store, context: ResolutionContext | undefined): OwnedValue {
    const owned = new OwnedValue(value, nested, this.engine);
    ownedScopes.giveToConsumer(nested, context, owned);
    return owned;
  }
}

export function linkOwned(engine: Engine, need: Wrapped, site: Site, inner: Resolve): Resolve {
  const opener = new Opener(engine, need, site);
  return (store, context) => {
    const nested = opener.open(store, context);
    try {
      return opener.toOwned(inner(nested, opener.contextInside(context)), nested, context);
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
  inner: ResolveAsync,
): ResolveAsync {
  const opener = new Opener(engine, need, site);
  return async (store, context) => {
    const nested = opener.open(store, context);
    const work = beginWork(nested, need.targets);
    try {
      const { value } = await inner(nested, opener.contextInside(context));
      endWork(work);
      return { value: opener.toOwned(value, nested, context) };
    } catch (error) {
      endWork(work);
      await ownedScopes.fail(nested, error);
      throw error;
    }
  };
}
