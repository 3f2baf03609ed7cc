// Who owns a new instance. Every engine calls this, unless it has seen that there is no disposer.
import { discard } from '../disposal/disposal.js';
import { disposerOf, DISPOSERS, PROBES } from '../disposal/disposer.js';
import type { Disposer, ServiceNode } from '../scope/graph.js';
import { borrow, isKnown, own } from '../scope/ownership-index.js';
import { containerStateOf, entryOf, isDisposed, type Store } from '../scope/store.js';
import type { ResolutionContext } from './creation.js';
import { awaitCleanUp, Fault } from './failure.js';

/** A scope always can. The container can only as it makes a singleton, or instances would pile up in it. */
const canOwn = (store: Store, context: ResolutionContext | undefined): boolean =>
  store.parent !== undefined || context?.rollback?.store === store;

/** Refuses an instance that is known to be disposable, before it is made, if nobody could own it. */
function requireOwner(
  store: Store,
  context: ResolutionContext | undefined,
  service: ServiceNode,
): void {
  if (!canOwn(store, context)) throw new Fault('unowned-transient', service);
}

/** Whether it is an argument, or came from a scope that the service opened or visited. */
const isBorrowed = ({ creation, supplied }: ResolutionContext, instance: object): boolean =>
  creation?.foundElsewhere(instance) === true || supplied?.values.includes(instance) === true;

/** A proxy that answers to any name may or may not have to be closed, so its maker is asked to say. */
function leaveOpen(store: Store, instance: object, service: ServiceNode): undefined {
  if (isKnown(store, instance)) return;
  containerStateOf(store).onUnclearDisposer(service);
  borrow(store, instance);
}

/**
 * Decides about a new instance: it is not the store's to dispose, or the store owns it, or it is
 * disposed now. Returns a promise while that takes, and throws if the store has to refuse it.
 */
function decide(
  store: Store,
  context: ResolutionContext | undefined,
  instance: unknown,
  service: ServiceNode,
  probed?: Disposer,
  hasFailed?: true,
): Promise<void> | undefined {
  let disposer = service.dispose;
  if (disposer === undefined) {
    const found = probed ?? disposerOf(instance);
    if (found === undefined) return undefined;
    if (found === null) return leaveOpen(store, instance as object, service);
    disposer = found;
    if (!service.makesNew) {
      // It was only passed on, and keeps the owner that it has.
      if (isKnown(store, instance as object)) return undefined;
      if (context !== undefined && isBorrowed(context, instance as object)) disposer = false;
    }
  }
  // So that it stays borrowed when the next service hands it on.
  if (disposer === false) return void borrow(store, instance);

  if (service.observeDisposal !== undefined) disposer = service.observeDisposal(disposer, store);
  const rollback = context?.rollback;
  if (hasFailed || isDisposed(store) || !canOwn(store, context)) {
    const cleanUp = discard(store, [entryOf(instance, disposer, service)]);
    // Its disposer may use the parts that it was made with.
    if (cleanUp !== undefined) rollback?.waitFor(cleanUp);
    if (hasFailed) return cleanUp;
    throw new Fault(isDisposed(store) ? 'disposed' : 'unowned-transient', service, cleanUp);
  }
  const entry = own(store, instance, disposer, service);
  if (rollback?.store === store) rollback.add(entry);
  return undefined;
}

/** For an instance that is finished. `probed` is its disposer, if the caller's own probes found that. */
const adopt: (...args: [...Parameters<typeof discardUnfinished>, probed?: Disposer]) => unknown =
  decide;

/** For an instance that could not be finished. */
const discardUnfinished = (
  store: Store,
  context: ResolutionContext | undefined,
  instance: unknown,
  service: ServiceNode,
): Promise<void> | undefined => decide(store, context, instance, service, undefined, true);

/** Gives the container a registered value, which it disposes only by a `dispose` function. */
function adoptValue(container: Store, value: unknown, service: ServiceNode): void {
  const { dispose } = service;
  if (dispose)
    own(container, value, service.observeDisposal?.(dispose, container) ?? dispose, service);
  else borrow(container, value);
}

export const ownership = {
  requireOwner,
  adopt,
  discardUnfinished,
  awaitCleanUp,
  adoptValue,
  disposerOf,
  DISPOSERS,
  PROBES,
};
