// A container's end in steps, for a caller who keeps the time.
import { rootStateOf, type Store } from '../storage/store.js';
import { announce } from './announcement.js';
import { disposal } from './disposal.js';
import { Patience, Run, type Unfinished } from './run.js';

/** Each store has a signal of its own, so that the listeners of a request go when it does. */
function signalOf(store: Store): AbortSignal {
  const { listening, isShuttingDown } = rootStateOf(store);
  let aborter = listening.get(store);
  if (aborter === undefined) {
    listening.set(store, (aborter = new AbortController()));
    disposal.onEnd(store, () => listening.delete(store));
    if (isShuttingDown) aborter.abort();
  }
  return aborter.signal;
}

/** Has a disposal that has begun wait for its disposers only, and not for holds and creations. */
function hurry(container: Store): void {
  Run.of(container)!.hurry(Patience.DisposersOnly);
}

/** Ends a hurried disposal now, and returns the disposers that that gave up on. */
function giveUp(container: Store): Unfinished {
  const unfinished: Unfinished = new Set();
  Run.of(container)!.hurry(Patience.None, unfinished);
  return unfinished;
}

export const shutdown = { announce, signalOf, hurry, giveUp };
