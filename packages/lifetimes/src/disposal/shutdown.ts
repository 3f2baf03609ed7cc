// A container's end in steps, for a caller who keeps the time.
import { rootOf } from '../lifetime.js';
import { extrasOf, type Store } from '../storage/store.js';
import { announce } from './announcement.js';
import { disposal } from './disposal.js';
import { Patience, Run } from './run.js';

/** Each store has a signal of its own, so that the listeners of a request go when it does. */
function signalOf(store: Store): AbortSignal {
  const extras = extrasOf(rootOf(store));
  const listening = (extras.listening ??= new Map<Store, AbortController>());
  let aborter = listening.get(store);
  if (aborter === undefined) {
    listening.set(store, (aborter = new AbortController()));
    disposal.onEnd(store, () => listening.delete(store));
    if (extras.isShuttingDown) aborter.abort();
  }
  return aborter.signal;
}

/** Has a disposal that has begun wait for its disposers only, and not for holds and creations. */
function hurry(container: Store): void {
  Run.of(container)!.hurry(Patience.DisposersOnly);
}

/** Ends a hurried disposal now, and tells whether that gave up on a disposer. */
function giveUp(container: Store): boolean {
  const run = Run.of(container)!;
  const wasWaiting = !run.done;
  run.hurry(Patience.None);
  return wasWaiting;
}

export const shutdown = { announce, signalOf, hurry, giveUp };
