// The records of a resolution that is under way, and of the instances that it is making.
import type { Cache, Row } from '../scope/cache.js';
import type { ServiceNode } from '../scope/graph.js';
import { isKnown } from '../scope/ownership-index.js';
import { isDisposed, type AsyncWork, type Store } from '../scope/store.js';
import { asyncWorkOf } from '../scope/tree.js';
import { isObject } from '../values.js';
import { Fault, type Rollback } from './failure.js';

/** What the caller of a factory supplied, each value at the index of its key. */
export interface Supplied {
  readonly keys: readonly unknown[];
  readonly values: readonly unknown[];
}

/** What one top-level resolution passes down. Most have nothing to pass, and pass `undefined`. */
export interface ResolutionContext {
  /** Its `perResolution` instances. */
  readonly cache: Cache | undefined;
  /** Present while a long-lived instance is made: disposes what was made for it, if it fails. */
  readonly rollback: Rollback | undefined;
  /** The innermost creation that has a record. */
  readonly creation: Creation | undefined;
  /** The arguments of the factory call that began it. */
  readonly supplied: Supplied | undefined;
  /** Present if the call opens several jobs: those so far. If it fails, its caller can end none of them. */
  readonly jobs?: Store[];
}

export type Resolve<T = unknown> = (store: Store, context: ResolutionContext | undefined) => T;

/** A context for instances that a creation may return as its own, but that outlive its failure. */
export const withoutRollback = (creation: Creation | undefined): ResolutionContext | undefined =>
  creation && { cache: undefined, rollback: undefined, creation, supplied: undefined };

let running: Creation | undefined;

/**
 * The record of one instance being made, and the context that its dependencies get. Plain
 * scoped and transient instances do without.
 */
export class Creation implements ResolutionContext {
  readonly service: ServiceNode;
  readonly store: Store;
  readonly cache: Cache | undefined;
  readonly rollback: Rollback | undefined;
  readonly creation: Creation = this;
  readonly supplied: Supplied | undefined;
  /** False once it has succeeded or failed. */
  isOpen = true;
  /** Whether its code, or that of a dependency, is on the stack. */
  isRunning = false;
  private outer: Creation | undefined = undefined;
  /** The other scopes that it took things from, each with the `Owned` that it got for it. */
  private visited: Map<Store, unknown> | undefined = undefined;
  private sweepAt = 16;

  /** `within` is the resolution that it is a part of, unless it outlives that. */
  constructor(
    service: ServiceNode,
    store: Store,
    rollback: Rollback | undefined,
    within?: ResolutionContext,
  ) {
    this.service = service;
    this.store = store;
    this.cache = within?.cache;
    this.supplied = within?.supplied;
    this.rollback = rollback;
  }

  /** The innermost creation that is running. */
  static get current(): Creation | undefined {
    return running;
  }

  enter(): void {
    this.outer = running;
    this.isRunning = true;
    running = this.creation;
  }

  leave(): void {
    running = this.outer;
    this.outer = undefined;
    this.isRunning = false;
  }

  close(): void {
    this.isOpen = false;
    this.visited = undefined;
  }

  /** Notes a scope whose objects it may return, and then does not own. */
  visit(store: Store, handle?: unknown): void {
    if (!this.isOpen) return;
    const visited = (this.visited ??= new Map<Store, unknown>());
    if (visited.set(store, handle).size < this.sweepAt) return;
    // A long creation may run any number of jobs.
    for (const each of visited.keys()) if (each.isClosed) visited.delete(each);
    this.sweepAt = 2 * visited.size;
  }

  /** Whether a scope that it visited has an object now. */
  foundElsewhere(value: object): boolean {
    for (const [store, handle] of this.visited ?? []) {
      if (handle === value || isKnown(store, value)) return true;
    }
    return false;
  }
}

/** Carries a value through a promise, which would otherwise run a value that has a `then`. */
export interface Box {
  readonly value: unknown;
}

/** A creation that others wait for. It knows which, since waits that go round would never end. */
export class AsyncCreation extends Creation {
  /** Whether its own code has begun, and has not finished. */
  isAtWork = false;
  promise: Promise<Box> | undefined = undefined;
  /** The row that has its slot, and its hold on its store. */
  row: Row | undefined = undefined;
  work: AsyncWork | undefined = undefined;
  /** The creations that wait for it. The one that started it comes first. */
  #waiters: AsyncCreation[] | undefined = undefined;

  /** Unlike `instanceof`, this calls no trap of a user's proxy. */
  static is(value: unknown): value is AsyncCreation {
    return isObject(value) && #waiters in value;
  }

  /** Those of a container that have not finished, oldest first. */
  static openIn(container: Store): AsyncCreation[] {
    return asyncWorkOf(container).flatMap(({ creation }) =>
      creation instanceof AsyncCreation && creation.isOpen ? [creation] : [],
    );
  }

  /** Has the async creation that is running, if there is one, wait for this new one. */
  start(): void {
    const starter = asker();
    let reentries = 0;
    for (let at = starter; at?.isOpen; at = at.#waiters?.[0]) {
      if (at.service === this.service) reentries++;
    }
    if (reentries >= Fault.MAX_REENTRIES) throw new Fault('circular', this.service);
    if (starter !== undefined) this.#waiters = [starter];
  }

  /** As `start`, for one that is under way. */
  join(): Promise<Box> {
    const waiter = asker();
    if (this.isRunning || (waiter !== undefined && this.waitsFor(waiter))) {
      throw new Fault('circular', this.service);
    }
    if (waiter !== undefined) (this.#waiters ??= []).push(waiter);
    return this.promise!;
  }

  /** Its dependencies have arrived, and its own code is about to use them. */
  beginWork(): void {
    if (isDisposed(this.store)) throw new Fault('disposed', this.service);
    this.isAtWork = true;
  }

  /** Runs a synchronous stretch of it. */
  run<A, B, C>(stretch: (a: A, b: B, c: C) => unknown, a: A, b: B, c: C): unknown {
    this.enter();
    try {
      return stretch(a, b, c);
    } finally {
      this.leave();
    }
  }

  override close(): void {
    super.close();
    this.isAtWork = false;
    this.#waiters = undefined;
  }

  private waitsFor(other: AsyncCreation): boolean {
    const above = new Set([other]);
    for (const each of above) for (const waiter of each.#waiters ?? []) above.add(waiter);
    return above.has(this);
  }
}

/** Synchronous code cannot wait, so it takes no part in such a cycle. */
function asker(): AsyncCreation | undefined {
  const { current } = Creation;
  return current instanceof AsyncCreation ? current : undefined;
}
