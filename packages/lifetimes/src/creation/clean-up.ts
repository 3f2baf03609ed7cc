import { messageOf } from '../disposal/disposer.js';
import { report, type Store } from '../storage/store.js';
import { Fault } from './fault.js';

/** How long a failure waits for the disposal of its remains before `onError` hears of it. */
const TELL_AFTER_MS = 500;
/** And before the caller gets it all the same. */
const GIVE_UP_AFTER_MS = 5000;

/** An error may wait at each level on its way up. It is told of once, and given up on once. */
const told = new WeakSet<object>();
const givenUp = new WeakSet<object>();

/** Waits for the disposal of what a failure left. A disposer that hangs cannot hide the failure. */
export async function awaitCleanUp(
  store: Store,
  error: unknown,
  cleanUp: Promise<void> | undefined,
): Promise<void> {
  const identity = Object(error) as object;
  if (cleanUp === undefined || givenUp.has(identity)) return;
  const tell = (): void => {
    if (error instanceof Fault || told.has(identity)) return;
    told.add(identity);
    const message = `A service could not be made, and the error waits for a slow disposer: ${messageOf(error)}`;
    report(store, new AggregateError([error], message));
  };
  const timers = [setTimeout(tell, TELL_AFTER_MS)];
  await new Promise((resolve) => {
    timers.push(setTimeout(() => resolve(givenUp.add(identity)), GIVE_UP_AFTER_MS));
    void cleanUp.then(resolve);
  });
  for (const timer of timers) clearTimeout(timer);
}
