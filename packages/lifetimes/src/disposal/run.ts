import { giveUp } from '../storage/holdings.js';
import type { Source } from '../storage/source.js';
import { report, type Ending, type Possession, type Store } from '../storage/store.js';
import { link, nestedIn, unlink } from '../storage/tree.js';
import { callDisposer, type Outcome } from './calls.js';
import { disposalError, failureOf, type Failure } from './failures.js';
import { dependentsFirst, toArray, toList } from './order.js';

export const RESOLVED: Promise<void> = Promise.resolve();

/** How much a disposal still waits for. */
export const Patience = { Full: 0, DisposersOnly: 1, None: 2 } as const;
type Patience = (typeof Patience)[keyof typeof Patience];

/** The disposers that nobody waits for any more, until they finish. */
export type Unfinished = Set<{ readonly source: Source }>;

/** Turns a store disposed, and gives what it owns, in order. */
export function seal(store: Store): Possession | undefined {
  store.sealed = true;
  const newest = giveUp(store);
  return (store.newestNested ?? store.extras) === undefined ? newest : inOrder(store, newest);
}

function inOrder(store: Store, newest: Possession | undefined): Possession | undefined {
  if (store.newestNested === undefined && !(store.extras!.uses?.mayReorder && newest?.next))
    return newest;
  return toList(dependentsFirst(toArray(newest), nestedIn(store), store));
}

export function ended(store: Store): void {
  unlink(store);
  if (store.isUser || store.extras !== undefined) announceEnd(store);
}

function announceEnd(store: Store): void {
  const { isUser, parent, extras } = store;
  if (extras?.tenure?.store === store) extras.tenure.ended();
  if (isUser) parent!.extras!.tenure!.removeUser();
  for (const callback of extras?.onEnd?.splice(0) ?? []) callback();
}

/**
 * One disposal of one store: wait, dispose nested stores, dispose instances. It runs on callbacks,
 * not on `await`, so that a timeout can cut any wait short.
 */
export class Run implements Ending {
  done = false;
  private readonly store: Store;
  private queue: Possession | undefined = undefined;
  private patience: Patience = Patience.Full;
  /** What is being waited for: the store's holds, a disposer's promise or a nested run. */
  private awaited: object | undefined = undefined;
  /** The service whose disposer was called last. */
  private source: Source | undefined = undefined;
  private unfinished: Unfinished | undefined = undefined;
  private errors: Failure[] | undefined = undefined;
  /** Whoever started the disposal, and so gets its errors: a caller, or the run around this one. */
  private onSuccess: (() => void) | undefined = undefined;
  private onFailure: ((error: AggregateError) => void) | Run | undefined = undefined;
  private followers: (Run | (() => void))[] | undefined = undefined;

  private constructor(store: Store) {
    this.store = store;
  }

  /** Stands for every disposal that had nothing to wait for. */
  static readonly OVER = Object.assign(new Run(undefined as never), { done: true });

  static of(store: Store): Run | undefined {
    return store.disposal as Run | undefined;
  }

  /** Marks a store as ending. One that is sealed already goes on with `queue`. */
  static begin(store: Store, queue?: Possession): Run {
    if (store.busy > 0) link(store);
    const run = (store.disposal = new Run(store));
    run.queue = queue;
    return run;
  }

  /** As `begin`, where the disposer of `called` has left something to deal with. */
  static after(store: Store, called: Possession, outcome: Outcome): Run {
    const run = Run.begin(store, called.next);
    run.note(called, outcome);
    return run;
  }

  /** Runs for a caller who awaits it. */
  start(): Promise<void> {
    if (this.awaited === undefined) this.advance();
    if (this.done) return this.errors ? Promise.reject(disposalError(this.errors)) : RESOLVED;
    return new Promise((resolve, reject) => {
      this.onSuccess = resolve;
      this.onFailure = reject;
    });
  }

  /** Runs for no caller: errors go to `onError`. */
  startDetached(onError?: (error: unknown) => void): void {
    this.onFailure = onError ?? ((error) => report(this.store, error));
    this.advance();
  }

  /** Resolves when the disposal is over, whatever its errors. */
  finished(): Promise<void> {
    return this.done ? RESOLVED : new Promise((resolve) => this.follow(resolve));
  }

  /** Calls back if it is not over in time. */
  limit(timeoutMs: number, onTimeout: () => void): void {
    if (this.done) return;
    const timer = setTimeout(onTimeout, timeoutMs);
    this.follow(() => clearTimeout(timer));
  }

  get waitsForHolds(): boolean {
    return this.patience === Patience.Full;
  }

  /** `unfinished` is to get the disposers that are given up on. */
  hurry(patience: Patience, unfinished?: Unfinished): void {
    let run = this as Run;
    for (; patience > run.patience && !run.done; run = run.awaited) {
      run.patience = patience;
      run.unfinished = unfinished;
      const { awaited } = run;
      if (awaited === run.store) return run.resume(awaited);
      if (awaited instanceof Promise && patience === Patience.None) {
        run.leave(awaited);
        return run.resume(awaited);
      }
      if (!(run.awaited instanceof Run)) return;
    }
  }

  /** Whoever released the last hold finishes its own work first. */
  idle(): void {
    if (this.awaited === this.store) void RESOLVED.then(() => this.resume(this.store));
  }

  private follow(follower: Run | (() => void)): void {
    (this.followers ??= []).push(follower);
  }

  private resume(awaited: object): void {
    if (this.awaited !== awaited) return;
    this.awaited = undefined;
    this.advance();
  }

  /** Nested runs take turns in this loop, so that the depth of scopes costs no stack. */
  private advance(): void {
    const due = this.proceed(undefined);
    for (let run = due?.pop(); run !== undefined; run = due!.pop()) run.proceed(due);
  }

  /** Goes as far as it can, and adds to `due` the runs that can go on in its place. */
  private proceed(due: Run[] | undefined): Run[] | undefined {
    const { store } = this;
    while (this.awaited === undefined) {
      const next = this.queue;
      // The store works until it is sealed, so a new hold may come at any step before that.
      if (!store.sealed && store.busy > 0 && this.patience === Patience.Full) {
        this.awaited = store;
      } else if (next !== undefined) {
        this.queue = next.next;
        if (next.disposer !== undefined) this.note(next, callDisposer(store, next));
        else due = this.awaitNested(next.instance as Store, due);
      } else if (store.sealed) {
        return this.finish(due);
      } else {
        const first = nestedIn(store).filter(({ source }) => source === undefined);
        this.queue = toList(first) ?? seal(store);
      }
    }
    return due;
  }

  private note({ source }: Possession, outcome: Outcome | undefined): void {
    if (outcome === undefined) return;
    if ('then' in outcome) this.awaitDisposer(outcome, source!);
    else (this.errors ??= []).push(failureOf(this.store, source!, outcome.error));
  }

  private awaitDisposer(promise: Promise<unknown>, source: Source): void {
    this.source = source;
    if (this.patience === Patience.None) return this.leave(promise);
    this.awaited = promise;
    // Bound methods are smaller than closures, and each request with an async disposer has these.
    promise.then(this.afterDisposer.bind(this), this.afterFailure.bind(this));
  }

  private afterDisposer(): void {
    if (this.patience !== Patience.None) this.resume(this.awaited!);
  }

  private afterFailure(error: unknown): void {
    if (this.patience === Patience.None) return;
    (this.errors ??= []).push(failureOf(this.store, this.source!, error));
    this.afterDisposer();
  }

  /** Gives up on the disposer that was called last. Nobody waits for its error either. */
  private leave(promise: Promise<unknown>): void {
    const { store, unfinished } = this;
    const call = { source: this.source! };
    unfinished?.add(call);
    promise.then(
      () => unfinished?.delete(call),
      (error: unknown) => {
        unfinished?.delete(call);
        report(store, disposalError([failureOf(store, call.source, error)]));
      },
    );
  }

  private awaitNested(nested: Store, due: Run[] | undefined): Run[] | undefined {
    let run = Run.of(nested);
    if (run === undefined) {
      run = Run.begin(nested);
      run.onFailure = this;
      (due ??= []).push(run);
    }
    run.hurry(this.patience, this.unfinished);
    if (!run.done) {
      this.awaited = run;
      run.follow(this);
    }
    return due;
  }

  private fail(errors: Failure[]): void {
    const { onFailure } = this;
    if (!(onFailure instanceof Run)) return onFailure?.(disposalError(errors));
    for (const error of errors) (onFailure.errors ??= []).push(error);
  }

  private finish(due: Run[] | undefined): Run[] | undefined {
    this.done = true;
    ended(this.store);
    if (this.errors === undefined) this.onSuccess?.();
    else this.fail(this.errors);
    if (this.followers === undefined) return due;
    for (const follower of this.followers) {
      if (typeof follower === 'function') {
        follower();
      } else {
        follower.awaited = undefined;
        (due ??= []).push(follower);
      }
    }
    return due;
  }
}
