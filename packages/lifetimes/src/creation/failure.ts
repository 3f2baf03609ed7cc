// What becomes of a creation that fails, and of the instances that were made for it.
import { afterOwnEnd, discard } from '../disposal/disposal.js';
import { dependentsFirst } from '../disposal/order.js';
import { RESOLVED } from '../disposal/run.js';
import { messageOf } from '../errors.js';
import type { GraphNode } from '../scope/graph.js';
import { disown } from '../scope/ownership-index.js';
import { report, type DisposableEntry, type Store } from '../scope/store.js';
import { asEntry } from '../scope/tree.js';

export type FaultKind =
  'async' | 'circular' | 'disposed' | 'no-owner' | 'unowned-transient' | 'value-missing';

/**
 * A failure deep in a resolution. It never reaches users: the call that began the resolution
 * turns it into a `TenonError` with a path, so that resolving keeps no path as it goes.
 */
export class Fault {
  /** A constructor may use its own factory, as a tree's does, but this deep it is taken for a cycle. */
  static readonly MAX_REENTRIES = 200;

  readonly kind: FaultKind;
  readonly service: GraphNode;
  /** The disposal of an instance that was refused, for a caller who can wait. */
  readonly cleanUp: Promise<void> | undefined;

  constructor(kind: FaultKind, service: GraphNode, cleanUp?: Promise<void>) {
    this.kind = kind;
    this.service = service;
    this.cleanUp = cleanUp;
  }
}

/**
 * Collects the parts of a long-lived instance: the transients and `owned` scopes that are made for it.
 * If the instance fails, they are disposed as soon as no other part is still being made. Their owner
 * would otherwise keep them until it ends, and each retry would add more.
 */
export class Rollback {
  readonly store: Store;
  /** False once the instance exists, or its parts have been disposed. */
  isOpen = true;
  /** Whether a part may be newer than its consumer. */
  hasLateParts = false;
  private parts: Set<DisposableEntry> | undefined = undefined;
  private hasFailed = false;
  /** The parts that are being made or disposed. */
  private running = 0;

  constructor(store: Store) {
    this.store = store;
  }

  add(part: DisposableEntry): void {
    if (!this.isOpen && !this.hasFailed) return;
    (this.parts ??= new Set()).add(part);
    // It came after the failure. Its consumer is made next, and has to be disposed first.
    if (!this.isOpen) void RESOLVED.then(() => this.disposeParts());
  }

  addScope(nested: Store): void {
    const part = asEntry(nested);
    this.add(part);
    afterOwnEnd(nested, () => this.parts?.delete(part));
  }

  /** The creation or the disposal of a part that takes its time starts (1) or ends (-1). */
  countRunning(change: 1 | -1): void {
    this.running += change;
    if (this.hasFailed) void this.disposeParts();
  }

  waitFor(cleanUp: Promise<void>): void {
    this.countRunning(1);
    void cleanUp.then(() => this.countRunning(-1));
  }

  /** The instance exists. If it is itself a part of `outer`, it shares the fate of that. */
  succeed(outer: Rollback | undefined): void {
    this.parts?.forEach((part) => outer?.add(part));
    this.parts = undefined;
    this.isOpen = false;
  }

  /** Returns a promise if disposers are at work. It does not stand for parts that are being made. */
  fail(): Promise<void> | undefined {
    this.hasFailed = true;
    return this.disposeParts();
  }

  private disposeParts(): Promise<void> | undefined {
    if (this.running > 0) return undefined;
    const { store, parts } = this;
    this.isOpen = false;
    this.parts = undefined;
    // A closed store has them in its own queue.
    if (parts === undefined || store.isClosed) return undefined;
    const newestFirst = [...parts].reverse();
    const instances = newestFirst.filter(({ disposer }) => disposer !== undefined);
    for (const instance of instances) disown(store, instance);
    if (!this.hasLateParts) return discard(store, newestFirst);
    const nested = newestFirst.filter(({ disposer }) => disposer === undefined);
    return discard(store, dependentsFirst(instances, nested, store));
  }
}

/** How long a failure waits for the disposal of what it left before `onError` hears of it. */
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
  tellsOnError = true,
): Promise<void> {
  const identity = Object(error) as object;
  if (cleanUp === undefined || givenUp.has(identity)) return;
  const tell = (): void => {
    if (!tellsOnError || error instanceof Fault || told.has(identity)) return;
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
