// Who owns a new instance. Every way of making one ends here.
import { discard } from '../disposal/disposal.js';
import { disposerOf, PROBES } from '../disposal/disposer.js';
import { has, own, spare } from '../storage/holdings.js';
import type { Disposer, Maker } from '../storage/source.js';
import { possessionOf, type Store } from '../storage/store.js';
import { awaitCleanUp } from './clean-up.js';
import type { Resolution } from './creation.js';
import { Fault } from './fault.js';

/** False where the container would own one more instance for each call, and so pile them up. */
const canOwn = (store: Store, resolution: Resolution | undefined): boolean =>
  store.parent !== undefined || resolution?.keeper?.store === store;

/** How `store` is to dispose an instance; `undefined` if that is not its job. */
function disposerFor(
  store: Store,
  resolution: Resolution | undefined,
  instance: unknown,
  { dispose }: Maker,
): Disposer | undefined {
  if (dispose) return dispose;
  if (dispose === undefined) {
    const disposer = disposerOf(instance);
    if (disposer === undefined || has(store, instance as object)) return undefined;
    if (!resolution?.creation?.foundElsewhere(instance as object)) return disposer;
  }
  // So that it stays borrowed when the next service hands it on.
  spare(store, instance);
  return undefined;
}

const disposeNow = (
  store: Store,
  instance: unknown,
  disposer: Disposer,
  source: Maker,
): Promise<void> | undefined => discard(store, [possessionOf(instance, disposer, source)]);

/** Refuses an instance that is known to be disposable, before it is made, if nobody could own it. */
function admit(store: Store, resolution: Resolution | undefined, source: Maker): void {
  if (!canOwn(store, resolution)) throw new Fault('unowned-transient', source);
}

/** Gives a finished instance to its store. If that cannot take it, disposes it and throws. */
function take(
  store: Store,
  resolution: Resolution | undefined,
  instance: unknown,
  source: Maker,
): void {
  const disposer = disposerFor(store, resolution, instance, source);
  if (disposer === undefined) return;
  if (store.disposed || !canOwn(store, resolution)) {
    const kind = store.disposed ? 'disposed' : 'unowned-transient';
    throw new Fault(kind, source, disposeNow(store, instance, disposer, source));
  }
  const possession = own(store, instance, disposer, source);
  if (resolution?.keeper?.store === store) resolution.keeper.keep(possession);
}

/** Disposes an instance that could not be finished. Returns a promise while that takes. */
function drop(
  store: Store,
  resolution: Resolution | undefined,
  instance: unknown,
  source: Maker,
): Promise<void> | undefined {
  const disposer = disposerFor(store, resolution, instance, source);
  const cleanUp = disposer && disposeNow(store, instance, disposer, source);
  if (cleanUp !== undefined) {
    // Its disposer may use the parts that it was made with.
    resolution?.keeper?.countRunning(1);
    void cleanUp.then(() => resolution?.keeper?.countRunning(-1));
  }
  return cleanUp;
}

/** Gives the container a registered value, which it disposes only by a `dispose` function. */
function takeValue(container: Store, value: unknown, source: Maker): void {
  if (source.dispose) own(container, value, source.dispose, source);
  else spare(container, value);
}

export const ownership = { admit, take, drop, awaitCleanUp, takeValue, disposerOf, PROBES };
