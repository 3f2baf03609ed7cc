import { rootStateOf, type Store, type Wait } from './store.js';

/** Makes the disposal of a store, and of those around it, wait for exactly one `release`. */
function retain(store: Store): void {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) at.busy++;
}

function release(store: Store): void {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    if (--at.busy === 0) (at.disposal ?? at.extras?.tenure)?.idle();
  }
}

/** Holds a store until an async function's promise settles. */
function during<T>(wait: Wait, work: () => Promise<T>): Promise<T> {
  const { waits } = rootStateOf(wait.store);
  retain(wait.store);
  waits.add(wait);
  const promise = work();
  const done = (): void => {
    waits.delete(wait);
    release(wait.store);
  };
  promise.then(done, done);
  return promise;
}

export const holds = { retain, release, during };
