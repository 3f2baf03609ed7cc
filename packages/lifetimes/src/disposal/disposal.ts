// The ways in which a store comes to be disposed.
import { extrasOf, newStore, report, type DisposableEntry, type Store } from '../scope/store.js';
import { link } from '../scope/tree.js';
import { ASYNC_DISPOSE, callDisposer, currentCall, isOver } from './disposer.js';
import { toList } from './order.js';
import { close, ended, RESOLVED, Run } from './run.js';

/**
 * Disposes as far as needs no waiting, which is often all the way, and returns a run for the rest. It does so
 * even if a constructor calls it, whose instance is then disposed after its dependencies.
 */
function begin(store: Store): Run | undefined {
  const stopping = store.extras?.container?.stopping as Run | undefined;
  if (stopping !== undefined) return Run.begin(store).continuing(stopping);
  if (store.holds > 0 || store.newestNested !== undefined) return Run.begin(store);
  for (let next = close(store); next !== undefined; next = next.next) {
    const outcome = callDisposer(store, next);
    if (outcome !== undefined) return Run.after(store, next, outcome);
  }
  store.disposal = Run.OVER;
  ended(store);
  return undefined;
}

/** Disposes for a caller who awaits that. Only the first caller gets the errors. */
function dispose(store: Store): Promise<void> {
  if (store.disposersRunning > 0) return disposeAfterDisposer(store);
  return store.disposal === undefined
    ? (begin(store)?.start() ?? RESOLVED)
    : Run.of(store)!.finished();
}

/**
 * For a call from inside a disposer. One that is still at work may be awaiting this very call, and
 * would then wait for itself, so only that one is answered before the disposal is over.
 */
async function disposeAfterDisposer(store: Store): Promise<void> {
  const call = currentCall();
  await RESOLVED;
  const over = dispose(store).catch((error: unknown) => report(store, error));
  if (await isOver(call)) await over;
}

/** Disposes with nobody waiting. */
function end(store: Store, onError?: (error: unknown) => void): void {
  if (store.disposersRunning > 0) void RESOLVED.then(() => end(store, onError));
  else if (store.disposal === undefined) begin(store)?.startDetached(onError);
}

/** Calls back when a store's own disposal is over. */
export function afterOwnEnd(store: Store, callback: () => void): void {
  const extras = extrasOf(store);
  if (extras.onEnd === undefined) extras.onEnd = [callback];
  else extras.onEnd.push(callback);
}

/** Calls back when a store has ended, by itself or with one around it. That keeps it alive. */
function onEnd(store: Store, callback: () => void): void {
  if (Run.of(store)?.done) return callback();
  link(store);
  afterOwnEnd(store, callback);
}

/**
 * Puts instances that `store` does not own, or no longer owns, in a closed scope inside it. That
 * disposes them in the order given once its run is started, and the disposal of `store` waits for it.
 */
export function scopeForDiscarded(store: Store, leaving: readonly DisposableEntry[]): Store {
  const scope = newStore(store, undefined);
  scope.isClosed = true;
  link(scope);
  Run.begin(scope, toList(leaving));
  return scope;
}

/** Disposes such instances now. Returns a promise unless they are through already. */
export function discard(
  store: Store,
  leaving: readonly DisposableEntry[],
): Promise<void> | undefined {
  const run = Run.of(scopeForDiscarded(store, leaving))!;
  run.startDetached();
  return run.done ? undefined : run.finished();
}

/** Lets `await using` call the `dispose()` of a class's instances. */
function makeAwaitUsable(prototype: AsyncDisposable & { dispose(): Promise<void> }): void {
  prototype[ASYNC_DISPOSE] = function (this: typeof prototype) {
    return this.dispose();
  };
}

export const disposal = {
  dispose,
  end,
  onEnd,
  makeAwaitUsable,
  /** True from the call of `dispose()` on, while the store may still be waiting for holds. */
  hasBegun: (store: Store): boolean => store.disposal !== undefined,
};
