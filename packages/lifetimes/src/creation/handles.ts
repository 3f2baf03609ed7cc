// What has to be known when a service uses something that it was handed: a `lazy`, a `factory`, an
// `owned`, a `current` or its `Scope`.
import { disposal } from '../disposal/disposal.js';
import { Run } from '../disposal/run.js';
import { newCache } from '../storage/cache.js';
import { spare } from '../storage/holdings.js';
import type { Source } from '../storage/source.js';
import { extrasOf, newStore, type Store } from '../storage/store.js';
import { nest, noteUse, usesOf } from '../storage/tree.js';
import { awaitCleanUp } from './clean-up.js';
import { withoutKeeper, type Resolution, type Resolve, type Supplied } from './creation.js';
import { Fetches } from './fetches.js';
import { Keeper } from './keeper.js';
import { LongLived } from './long-lived.js';

/**
 * The state for one call. `origin` is the resolution that injected the handle: if that is used before
 * its consumer is finished, what it makes belongs to the making of that.
 */
function startResolution(
  isShared: boolean,
  origin: Resolution | undefined,
  supplied: Supplied | undefined,
): Resolution {
  const keeper = origin?.keeper?.isOpen ? origin.keeper : undefined;
  const creation = origin?.creation?.isOpen ? origin.creation : undefined;
  return { cache: isShared ? newCache() : undefined, keeper, creation, supplied };
}

/** Tells disposal of a late dependency. With no `consumer`, it was asked of the scope itself. */
function noteLateUse(
  store: Store,
  origin: Resolution | undefined,
  consumer: Source | undefined,
  used: Source,
): void {
  if (origin?.keeper !== undefined) origin.keeper.hasLateParts = true;
  if (consumer === undefined) Fetches.of(store)?.note(used, true);
  else noteUse(store, consumer, used, true);
}

/** Notes a `get` of a scope that services have, and returns its origin. */
function noteFetch(
  store: Store,
  services: readonly Source[],
  isAsync: boolean,
): Resolution | undefined {
  const fetches = Fetches.of(store)!;
  for (const service of services) fetches.note(service, isAsync);
  return fetches.origin;
}

/** The long-lived owner whose instance something is being made for, or in a scope of. */
function wholeOf(store: Store, resolution: Resolution | undefined): LongLived | undefined {
  const longLived = LongLived.of(store);
  return resolution?.keeper?.store === store || longLived?.store !== store ? longLived : undefined;
}

/** A `lazy` is used once, so what it makes for a long-lived instance is made as that was. */
function resolveLazily(store: Store, origin: Resolution | undefined, resolve: Resolve): unknown {
  const whole = wholeOf(store, origin);
  if (whole === undefined) return resolve(store, origin);
  const keeper = new Keeper(store);
  const inner = { cache: undefined, keeper, creation: origin?.creation, supplied: undefined };
  try {
    const value = whole.isAway ? whole.enter(resolve, store, inner) : resolve(store, inner);
    keeper.succeed(origin?.keeper);
    return value;
  } catch (error) {
    void keeper.fail();
    throw error;
  }
}

/** One `owned` dependency. */
export interface OwnedSite {
  readonly consumer: Source | undefined;
  /** Stands for its scopes in the order of disposal. */
  readonly source: Source;
  /** A job is opened by a call, and is its caller's to end. Any other lives as its consumer does. */
  readonly isJob: boolean;
}

function openOwned(store: Store, resolution: Resolution | undefined, site: OwnedSite): Store {
  const { consumer, source, isJob } = site;
  const nested = isJob ? nest(store, undefined) : newStore(store, undefined);
  if (!isJob) extrasOf(nested).tenure = wholeOf(store, resolution);
  if (consumer !== undefined || store.fetches !== undefined) {
    extrasOf(nested).source = source;
    // Stores further out know what the consumer needs, and have none of these scopes to dispose.
    if (consumer !== undefined) usesOf(store).add(consumer, source, true);
    else Fetches.of(store)!.note(source, true);
  }
  return nested;
}

/** The graph of an `owned` exists, and its consumer gets `handle`. */
function handOver(nested: Store, resolution: Resolution | undefined, handle: unknown): void {
  const store = nested.parent!;
  if (resolution?.keeper?.store === store) resolution.keeper.keepNested(nested);
  if (LongLived.of(nested) !== undefined) spare(nested, handle);
  if (resolution?.creation !== undefined) resolution.creation.visit(nested, handle);
  else Fetches.of(store)?.opened(nested, handle);
}

/** Ends an `owned` whose graph failed. Creations that still run are waited for, but not by the caller. */
function failOwned(nested: Store, error: unknown): Promise<void> {
  const isBusy = nested.busy > 0;
  disposal.end(nested);
  const run = Run.of(nested);
  return awaitCleanUp(nested, error, isBusy || run?.done ? undefined : run?.finished());
}

/** A `current` resolves in `store`, whose objects its consumer may hand back. Returns the origin. */
function visit(store: Store, origin: Resolution | undefined): Resolution | undefined {
  const creation = origin?.creation;
  if (!creation?.isOpen) return undefined;
  creation.visit(store);
  return withoutKeeper(creation);
}

export const handles = {
  startResolution,
  withoutKeeper,
  noteLateUse,
  noteFetch,
  visit,
  resolveLazily,
  openOwned,
  handOver,
  failOwned,
};
