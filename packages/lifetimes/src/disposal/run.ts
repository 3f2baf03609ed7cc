// The steps of one scope's disposal.
import { messageOf } from '../errors.js';
import { clearCache } from '../scope/cache.js';
import type { GraphNode } from '../scope/graph.js';
import { forgetObjects } from '../scope/ownership-index.js';
import { clearValues } from '../scope/scope-values.js';
import { containerStateOf, report, type DisposableEntry, type Store } from '../scope/store.js';
import { detachHolds, link, nestedIn, unlink } from '../scope/tree.js';
import { oneLine } from '../values.js';
import { callDisposer, type Outcome } from './disposer.js';
import { dependentsFirst, toArray, toList } from './order.js';

export const RESOLVED: Promise<void> = Promise.resolve();

/** What a disposal waits for: holds and disposers, disposers only, or nothing. It can only go down. */
export const Patience = { Full: 2, DisposersOnly: 1, None: 0 } as const;
type Patience = (typeof Patience)[keyof typeof Patience];

/** Tenants share nothing, so this many are disposed at a time. */
const SIDE_BY_SIDE = 64;

const isTenant = (entry: DisposableEntry | undefined): boolean =>
  entry !== undefined &&
  entry.disposer === undefined &&
  (entry.instance as Store).extras?.isTenant === true;

/** The disposers that nobody waits for any more, until they finish. */
export type Unfinished = Set<{ readonly service: GraphNode }>;

/** From here on a store resolves nothing. Returns what it has to dispose, in order. */
export function close(store: Store): DisposableEntry | undefined {
  store.isClosed = true;
  const newest = store.disposables;
  forgetObjects(store);
  clearCache(store);
  store.disposables = undefined;
  return (store.newestNested ?? store.extras) === undefined ? newest : inOrder(store, newest);
}

function inOrder(store: Store, newest: DisposableEntry | undefined): DisposableEntry | undefined {
  if (store.newestNested === undefined && !(store.extras!.lateEdges?.mayReorder && newest?.next))
    return newest;
  return toList(dependentsFirst(toArray(newest), nestedIn(store), store));
}

/** Its last disposer has finished, or has been given up on. */
export function ended(store: Store): void {
  clearValues(store);
  unlink(store);
  if (store.keepsParent || store.extras !== undefined) announceEnd(store);
}

function announceEnd(store: Store): void {
  const { keepsParent, parent, extras } = store;
  if (extras?.longLived?.store === store) extras.longLived.ended();
  if (keepsParent) parent!.extras!.longLived!.removeUser();
  for (const callback of extras?.onEnd?.splice(0) ?? []) callback();
}

/**
 * One disposal of one store: wait, dispose nested stores, dispose instances. It runs on callbacks,
 * not on `await`, so that a timeout can cut any wait short.
 */
export class Run {
  done = false;
  private readonly store: Store;
  /** What is still to be disposed. */
  private queue: DisposableEntry | undefined = undefined;
  private patience: Patience = Patience.Full;
  /** What is being waited for: the store's holds, a disposer's promise, or `nested`. */
  private awaited: object | undefined = undefined;
  /** The runs of nested scopes that are under way. Only tenants make it more than one. */
  private nested: Set<Run> | undefined = undefined;
  /** The service whose disposer was called last. */
  private node: GraphNode | undefined = undefined;
  /** Collects the disposers that it gives up on, for the caller of `hurry`. */
  private unfinished: Unfinished | undefined = undefined;
  private errors: Failure[] | undefined = undefined;
  /** Whoever started the disposal, and so gets its errors: a caller, or the run around this one. */
  private onSuccess: (() => void) | undefined = undefined;
  private onFailure: ((error: AggregateError) => void) | Run | undefined = undefined;
  /** Those that wait for it, and do not get its errors. */
  private followers: (Run | (() => void))[] | undefined = undefined;

  private constructor(store: Store) {
    this.store = store;
  }

  /** Stands for every disposal that had nothing to wait for. */
  static readonly OVER = Object.assign(new Run(undefined as never), { done: true });

  static of(store: Store): Run | undefined {
    return store.disposal as Run | undefined;
  }

  /** Marks a store as ending. One that is closed already goes on with `queue`. */
  static begin(store: Store, queue?: DisposableEntry): Run {
    if (store.holds > 0) link(store);
    const run = (store.disposal = new Run(store));
    run.queue = queue;
    return run;
  }

  /** As `begin`, once the disposer of `called` has returned a promise or thrown. */
  static after(store: Store, called: DisposableEntry, outcome: Outcome): Run {
    const run = Run.begin(store, called.next);
    run.note(called, outcome);
    return run;
  }

  /** Has it wait for a run that began earlier before it does anything else, and take on that one's errors. */
  continuing(earlier: Run): this {
    if (earlier.done) this.errors = earlier.errors;
    else {
      earlier.onFailure = this;
      (this.nested ??= new Set()).add(earlier);
      earlier.follow(this);
    }
    return this;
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

  /** Runs, and leaves its errors for the run that continues it. */
  startAhead(): void {
    this.advance();
  }

  /** Resolves when the disposal is over, whatever its errors. */
  finished(): Promise<void> {
    return this.done ? RESOLVED : new Promise((resolve) => this.follow(resolve));
  }

  /** Has it wait for less from now on, and likewise the nested runs that are under way. */
  hurry(patience: Patience, unfinished?: Unfinished): void {
    const runs: Run[] = [this];
    for (let run = runs.pop(); run !== undefined; run = runs.pop()) {
      if (patience >= run.patience || run.done) continue;
      run.patience = patience;
      run.unfinished = unfinished;
      runs.push(...(run.nested ?? []));
      const { awaited } = run;
      if (awaited instanceof Promise && patience === Patience.None) run.leave(awaited);
      else if (awaited !== run.store) continue;
      run.resume(awaited);
    }
  }

  /** The last hold was released. It goes on two microtasks later, so that the releaser and its caller go first. */
  idle(): void {
    if (this.awaited === this.store) void RESOLVED.then().then(() => this.resume(this.store));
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
      if (this.nested !== undefined && !this.hasRoom(this.nested, next)) {
        this.awaited = this.nested;
        // The store works until it is closed, so a new hold may come at any step before that.
      } else if (!store.isClosed && store.holds > 0 && this.patience === Patience.Full) {
        this.awaited = store;
      } else if (next !== undefined) {
        this.queue = next.next;
        if (next.disposer !== undefined) this.note(next, callDisposer(store, next));
        else due = this.awaitNested(next.instance as Store, due);
      } else if (store.isClosed) {
        return this.finish(due);
      } else {
        const first = nestedIn(store).filter(({ node }) => node === undefined);
        const tenantsLast = [...first.filter((each) => !isTenant(each)), ...first.filter(isTenant)];
        this.queue = toList(tenantsLast) ?? close(store);
      }
    }
    return due;
  }

  /** Whether the next step may begin while these runs are under way. */
  private hasRoom(nested: Set<Run>, next: DisposableEntry | undefined): boolean {
    const [first] = nested;
    if (first === undefined) return true;
    return isTenant(next) && first.store.extras?.isTenant === true && nested.size < SIDE_BY_SIDE;
  }

  private note({ node }: DisposableEntry, outcome: Outcome | undefined): void {
    if (outcome === undefined) return;
    if ('then' in outcome) this.awaitDisposer(outcome, node!);
    else (this.errors ??= []).push(failureOf(this.store, node!, outcome.error));
  }

  private awaitDisposer(promise: Promise<unknown>, node: GraphNode): void {
    this.node = node;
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
    (this.errors ??= []).push(failureOf(this.store, this.node!, error));
    this.afterDisposer();
  }

  /** Gives up on the disposer that was called last. Nobody waits for its error either. */
  private leave(promise: Promise<unknown>): void {
    const { store, unfinished } = this;
    const call = { service: this.node! };
    unfinished?.add(call);
    promise.then(
      () => unfinished?.delete(call),
      (error: unknown) => {
        unfinished?.delete(call);
        report(store, disposalError([failureOf(store, call.service, error)]));
      },
    );
  }

  private awaitNested(nested: Store, due: Run[] | undefined): Run[] | undefined {
    let run = Run.of(nested);
    if (run === undefined) {
      run = Run.begin(nested);
      run.onFailure = this;
      // Runs are taken from the end, and tenants are to begin in their order.
      (due ??= []).unshift(run);
    }
    run.hurry(this.patience, this.unfinished);
    if (!run.done) {
      (this.nested ??= new Set()).add(run);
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
    if (this.store.holds > 0) detachHolds(this.store);
    this.done = true;
    ended(this.store);
    if (this.errors === undefined) this.onSuccess?.();
    else this.fail(this.errors);
    if (this.followers === undefined) return due;
    for (const follower of this.followers) {
      if (typeof follower === 'function') {
        follower();
        continue;
      }
      follower.nested!.delete(this);
      if (follower.awaited !== follower.nested) continue;
      follower.awaited = undefined;
      (due ??= []).push(follower);
    }
    return due;
  }
}

/** What a disposer threw, and whose it was. */
interface Failure {
  readonly error: unknown;
  readonly service: GraphNode;
}

function failureOf(store: Store, service: GraphNode, error: unknown): Failure {
  containerStateOf(store).blameDisposer(error, service);
  return { error, service };
}

/** How many messages are quoted. Of the other failures, only the services are named. */
const QUOTED = 3;

function disposalError(failures: readonly Failure[]): AggregateError {
  const count = failures.length === 1 ? 'A disposer' : `${failures.length} disposers`;
  const parts = failures
    .slice(0, QUOTED)
    .map(({ error, service }) => `${messageOf(error)} (in ${oneLine(service.name)})`);
  const others = new Set(failures.slice(QUOTED).map(({ service }) => service.name));
  if (others.size > 0) parts.push(`more in ${oneLine([...others].join(', '))}`);
  return new AggregateError(
    failures.map(({ error }) => error),
    `${count} failed: ${parts.join('; ')}`,
  );
}
