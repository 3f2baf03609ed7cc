// Who owns a new instance. Every way of making one ends here.
import { discard } from '../disposal/disposal.js';
import { disposerOf, disposerOfOnly, DISPOSERS, PROBES } from '../disposal/disposer.js';
import { has, own, spare } from '../storage/holdings.js';
import type { Disposer, Maker } from '../storage/source.js';
import { isDisposed, possessionOf, type Store } from '../storage/store.js';
import { awaitCleanUp } from './clean-up.js';
import type { Resolution } from './creation.js';
import { Fault } from './fault.js';

/** False where the container would own one more instance for each call, and so pile them up. */
const canOwn = (store: Store, resolution: Resolution | undefined): boolean =>
  store.parent !== undefined || resolution?.keeper?.store === store;

/** Refuses an instance that is known to be disposable, before it is made, if nobody could own it. */
function admit(store: Store, resolution: Resolution | undefined, source: Maker): void {
  if (!canOwn(store, resolution)) throw new Fault('unowned-transient', source);
}

const isBorrowed = ({ creation, supplied }: Resolution, instance: object): boolean =>
  creation?.foundElsewhere(instance) === true || supplied?.values.includes(instance) === true;

/**
 * Decides about a new instance: it is not the store's to dispose, or the store owns it, or it is
 * disposed now. Returns a promise while that takes, and throws if the store has to refuse it.
 */
function decide(
  store: Store,
  resolution: Resolution | undefined,
  instance: unknown,
  source: Maker,
  probed?: Disposer,
  hasFailed?: true,
): Promise<void> | undefined {
  let disposer = source.dispose;
  if (disposer === undefined) {
    disposer = probed ?? (source.isSingleton ? disposerOfOnly : disposerOf)(instance);
    if (disposer === undefined) return undefined;
    if (!source.makesNew) {
      if (has(store, instance as object)) return undefined;
      if (resolution !== undefined && isBorrowed(resolution, instance as object)) disposer = false;
    }
  }
  // So that it stays borrowed when the next service hands it on.
  if (disposer === false) return void spare(store, instance);

  if (source.observeDisposal !== undefined) disposer = source.observeDisposal(disposer, store);
  const keeper = resolution?.keeper;
  if (hasFailed || isDisposed(store) || !canOwn(store, resolution)) {
    const cleanUp = discard(store, [possessionOf(instance, disposer, source)]);
    // Its disposer may use the parts that it was made with.
    if (cleanUp !== undefined) keeper?.waitFor(cleanUp);
    if (hasFailed) return cleanUp;
    throw new Fault(isDisposed(store) ? 'disposed' : 'unowned-transient', source, cleanUp);
  }
  const possession = own(store, instance, disposer, source);
  if (keeper?.store === store) keeper.keep(possession);
  return undefined;
}

/** For an instance that is finished. `probed` is its disposer, if the caller's own probes found that. */
const take: (...args: [...Parameters<typeof drop>, probed?: Disposer]) => unknown = decide;

/** For an instance that could not be finished. */
const drop = (
  store: Store,
  resolution: Resolution | undefined,
  instance: unknown,
  source: Maker,
): Promise<void> | undefined => decide(store, resolution, instance, source, undefined, true);

/** Gives the container a registered value, which it disposes only by a `dispose` function. */
function takeValue(container: Store, value: unknown, source: Maker): void {
  const { dispose } = source;
  if (dispose)
    own(container, value, source.observeDisposal?.(dispose, container) ?? dispose, source);
  else spare(container, value);
}

export const ownership = {
  admit,
  take,
  drop,
  awaitCleanUp,
  takeValue,
  disposerOf,
  DISPOSERS,
  PROBES,
};
