import type { Disposer, Source } from '../disposal/disposer.js';
import { Fault } from './fault.js';
import type { Resolution } from './resolution.js';
import type { Store } from './store.js';

/** False where the container would own one more instance for each call, and so pile them up. */
export function canOwn(store: Store, resolution: Resolution | undefined): boolean {
  return store.parent !== undefined || resolution?.keeper !== undefined;
}

/** Why `store` cannot take a new disposable instance, if it cannot. */
export function refusal(
  store: Store,
  resolution: Resolution | undefined,
  source: Source,
): Fault | undefined {
  if (store.disposed) return new Fault('disposed', source);
  return canOwn(store, resolution) ? undefined : new Fault('unowned-transient', source);
}

export function disposeNow(
  store: Store,
  instance: unknown,
  disposer: Disposer,
  source: Source,
): Promise<void> {
  return store.discard([{ instance, disposer, source, next: undefined }]);
}

/** Gives a new disposable instance to its store. If that cannot take it, disposes it and throws. */
export function adopt(
  store: Store,
  resolution: Resolution | undefined,
  instance: unknown,
  disposer: Disposer,
  source: Source,
): void {
  const fault = refusal(store, resolution, source);
  if (fault !== undefined) {
    void disposeNow(store, instance, disposer, source);
    throw fault;
  }
  const possession = store.own(instance, disposer, source);
  resolution?.keeper?.keep(possession);
}
