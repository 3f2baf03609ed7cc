// The ways in which a store comes to be disposed.
import { extrasOf, newStore, report, type Possession, type Store } from '../storage/store.js';
import { link } from '../storage/tree.js';
import { announce } from './announcement.js';
import { callDisposer, currentCall, isOver } from './calls.js';
import { ASYNC_DISPOSE } from './disposer.js';
import { toList } from './order.js';
import { ended, RESOLVED, Run, seal } from './run.js';

/** Disposes as far as needs no waiting, which is often all the way, and returns what is left. */
function begin(store: Store): Run | undefined {
  if (store.busy > 0 || store.newestNested !== undefined) return Run.begin(store);
  for (let next = seal(store); next !== undefined; next = next.next) {
    const outcome = callDisposer(store, next);
    if (outcome !== undefined) return Run.after(store, next, outcome);
  }
  store.disposal = Run.OVER;
  ended(store);
  return undefined;
}

function dispose(store: Store): Promise<void> {
  if (store.disposersRunning > 0) return disposeAfterDisposer(store);
  if (store.parent === undefined) announce(store);
  return store.disposal === undefined
    ? (begin(store)?.start() ?? RESOLVED)
    : Run.of(store)!.finished();
}

/** How long a disposal may wait, and what cuts it short after that. */
export interface Limit {
  readonly timeoutMs: number;
  readonly onTimeout: () => void;
}

/** As `dispose`, with a limit. */
function disposeWithin(store: Store, limit: Limit | undefined): Promise<void> {
  if (store.disposersRunning > 0) return disposeAfterDisposer(store, limit);
  const outcome = dispose(store);
  if (limit !== undefined) Run.of(store)!.limit(limit.timeoutMs, limit.onTimeout);
  return outcome;
}

/**
 * For a call from inside a disposer. One that is still at work may be awaiting this very call, and
 * would then wait for itself, so only that one is answered before the disposal is over.
 */
async function disposeAfterDisposer(store: Store, limit?: Limit): Promise<void> {
  const call = currentCall();
  await RESOLVED;
  const over = disposeWithin(store, limit).catch((error: unknown) => report(store, error));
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
 * A store for disposing, in the order given, things that `store` does not own or no longer owns.
 * The disposal of `store` waits for it.
 */
export function binFor(store: Store, leaving: readonly Possession[]): Store {
  const bin = newStore(store, undefined);
  bin.sealed = true;
  link(bin);
  Run.begin(bin, toList(leaving));
  return bin;
}

/** Disposes such things now. Returns a promise unless they are through already. */
export function discard(store: Store, leaving: readonly Possession[]): Promise<void> | undefined {
  const run = Run.of(binFor(store, leaving))!;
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
  disposeWithin,
  end,
  onEnd,
  makeAwaitUsable,
  /** True from the call of `dispose()` on, while the store may still be waiting for holds. */
  hasBegun: (store: Store): boolean => store.disposal !== undefined,
};
