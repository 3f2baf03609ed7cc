import type { Store } from './store.js';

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
function during<T>(store: Store, work: () => Promise<T>): Promise<T> {
  retain(store);
  const promise = work();
  const done = (): void => release(store);
  promise.then(done, done);
  return promise;
}

export const holds = { retain, release, during };
