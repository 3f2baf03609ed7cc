import { callDisposer, Disposal, Patience, RESOLVED, type Ending } from '../disposal/disposal.js';
import type { Disposer, LateUse, Possession, Source } from '../disposal/disposer.js';
import { dependentsFirst, toArray, toList } from '../disposal/order.js';
import { TenonError } from '../errors.js';
import type { Owner } from '../lifetime.js';
import { InstanceCache } from './cache.js';

/** What few stores need, kept apart so that the rest stay small. */
interface Extras {
  source?: Source;
  lateUses?: Set<LateUse>;
  onEnd?: (() => void)[];
  onError?: (error: unknown) => unknown;
}

/**
 * The state of one scope: its instances, its holds and its place in the tree. A parent points to
 * a nested store only while that has something to dispose, so a dropped empty scope is garbage.
 */
export class Store implements Owner, Ending {
  readonly parent: Store | undefined;
  name: string | undefined;
  readonly cache = new InstanceCache();
  /** The object that users know this store by. */
  handle: unknown = undefined;
  busy = 0;
  disposal: Disposal | undefined = undefined;
  private sealed = false;
  private disposersRunning = 0;
  private newest: Possession | undefined = undefined;
  private newestNested: Store | undefined = undefined;
  private linked = false;
  private older: Store | undefined = undefined;
  private newer: Store | undefined = undefined;
  private extras: Extras | undefined = undefined;

  constructor(parent: Store | undefined, name: string | undefined) {
    this.parent = parent;
    this.name = name;
  }

  static root(onError: Extras['onError']): Store {
    const root = new Store(undefined, undefined);
    root.extras = { onError };
    return root;
  }

  get disposed(): boolean {
    if (this.sealed) return true;
    for (let at = this.parent; at !== undefined; at = at.parent) if (at.sealed) return true;
    return false;
  }

  nest(name?: string): Store {
    if (this.disposed) throw this.disposedError('open a scope');
    return new Store(this, name);
  }

  /** Has the parent dispose this store after the consumers of `source`, not before everything. */
  serve(source: Source): void {
    (this.extras ??= {}).source = source;
  }

  disposedError(action: string, path?: readonly string[]): TenonError {
    const scope = this.name === undefined ? 'the scope' : `the scope '${this.name}'`;
    return new TenonError(
      'SCOPE_DISPOSED',
      `Cannot ${action}: ${this.parent === undefined ? 'the container' : scope} is disposed.\n` +
        'Fix: finish the work before it ends, or keep it open with hold().',
      path,
    );
  }

  own(instance: unknown, disposer: Disposer, source: Source): Possession {
    if (!this.linked) this.link();
    return (this.newest = { instance, disposer, source, next: this.newest });
  }

  /** Whether this store or one around it keeps or owns an instance. It looks at each of them. */
  knows(instance: unknown): boolean {
    if (this.cache.includes(instance)) return true;
    for (let at = this.newest; at !== undefined; at = at.next)
      if (at.instance === instance) return true;
    return this.parent?.knows(instance) ?? false;
  }

  noteLateUse(use: LateUse): void {
    const uses = ((this.extras ??= {}).lateUses ??= new Set());
    if (uses.has(use)) return;
    uses.add(use);
    // What was used may belong to an enclosing store, and so may a consumer further up the chain.
    this.parent?.noteLateUse(use);
  }

  /** Disposes some possessions, given oldest first, now, whether or not this store owned them yet. */
  discard(possessions: readonly Possession[]): Promise<void> {
    if (possessions.length === 0) return Promise.resolve();
    const leaving = new Set(possessions);
    this.newest = toList(toArray(this.newest).filter((possession) => !leaving.has(possession)));
    const bin = new Store(this, undefined);
    bin.newest = toList([...possessions].reverse());
    bin.extras = { lateUses: this.extras?.lateUses };
    bin.link();
    const disposal = bin.beginDisposal();
    disposal.runDetached();
    return disposal.finished();
  }

  /** Makes disposal wait. Each call needs exactly one `release()`. */
  retain(): void {
    this.busy++;
    this.parent?.retain();
  }

  release(): void {
    if (--this.busy === 0) this.disposal?.idle();
    this.parent?.release();
  }

  /** Calls back when this store's own disposal is over. */
  onEnd(callback: () => void): void {
    ((this.extras ??= {}).onEnd ??= []).push(callback);
  }

  dispose(timeoutMs?: number): Promise<void> {
    if (this.disposersRunning > 0) return this.disposeAfterDisposer(timeoutMs);
    const outcome =
      this.disposal === undefined ? (this.start()?.run() ?? RESOLVED) : this.disposal.finished();
    if (timeoutMs !== undefined) this.disposal!.limit(timeoutMs);
    return outcome;
  }

  /** Disposes with nobody waiting. */
  end(onError?: (error: unknown) => void): void {
    if (this.disposersRunning > 0) void this.disposeAfterDisposer(undefined);
    else if (this.disposal === undefined) this.start()?.runDetached(onError);
  }

  /** A disposer that waited for the disposal that it is part of would wait for ever. */
  private disposeAfterDisposer(timeoutMs: number | undefined): Promise<void> {
    RESOLVED.then(() => this.dispose(timeoutMs)).catch((error: unknown) => this.report(error));
    return RESOLVED;
  }

  /** Disposes as far as needs no waiting, which is often all the way, and returns what is left. */
  private start(): Disposal | undefined {
    if (this.busy > 0 || this.newestNested !== undefined) return this.beginDisposal();
    for (let next = this.seal(); next !== undefined; next = next.next) {
      const outcome = callDisposer(this, next);
      if (outcome !== undefined) return this.beginDisposal().takeOver(outcome, next.next);
    }
    this.disposal = Disposal.OVER;
    this.ended();
    return undefined;
  }

  /** Disposes what exists without waiting for holds and creations. */
  abandon(): Promise<void> {
    if (this.disposal === undefined) this.beginDisposal().runDetached();
    this.disposal!.hurry(Patience.DisposersOnly);
    return this.disposal!.finished();
  }

  report(error: unknown): void {
    if (this.parent !== undefined) return this.parent.report(error);
    const onError = this.extras?.onError ?? console.error;
    new Promise((resolve) => resolve(onError(error))).catch((failure: unknown) =>
      console.error(error, failure),
    );
  }

  beginDisposal(): Disposal {
    if (this.busy > 0) this.link();
    return (this.disposal = new Disposal(this));
  }

  countDisposers(change: 1 | -1): void {
    this.disposersRunning += change;
    for (let at = this.parent; at !== undefined; at = at.parent) at.disposersRunning += change;
  }

  openNested(): Possession | undefined {
    if (this.newestNested === undefined) return undefined;
    return toList(this.nested().filter(({ source }) => source === undefined));
  }

  seal(): Possession | undefined {
    const newest = this.newest;
    this.sealed = true;
    this.newest = undefined;
    this.cache.clear();
    const lateUses = this.extras?.lateUses;
    if (this.newestNested === undefined && (lateUses === undefined || !newest?.next)) return newest;
    return toList(dependentsFirst(toArray(newest), this.nested(), lateUses ?? []));
  }

  ended(): void {
    this.unlink();
    const callbacks = this.extras?.onEnd;
    if (callbacks !== undefined) for (const callback of callbacks.splice(0)) callback();
  }

  asPossession(): Possession {
    return { instance: this, disposer: undefined, source: this.extras?.source, next: undefined };
  }

  /** Makes sure that the parent's disposal reaches this store. */
  link(): void {
    const parent = this.parent;
    if (this.linked || parent === undefined) return;
    this.linked = true;
    this.older = parent.newestNested;
    if (this.older !== undefined) this.older.newer = this;
    parent.newestNested = this;
    if (!parent.sealed) parent.link();
  }

  private unlink(): void {
    if (!this.linked) return;
    const parent = this.parent!;
    if (this.older !== undefined) this.older.newer = this.newer;
    if (this.newer !== undefined) this.newer.older = this.older;
    else parent.newestNested = this.older;
    this.linked = false;
    this.older = this.newer = undefined;
    if (parent.linked && parent.isEmpty()) parent.unlink();
  }

  private isEmpty(): boolean {
    return !this.newest && !this.newestNested && !this.disposal && !this.extras?.onEnd;
  }

  private nested(): Possession[] {
    const all: Possession[] = [];
    for (let at = this.newestNested; at !== undefined; at = at.older) all.push(at.asPossession());
    return all;
  }
}
