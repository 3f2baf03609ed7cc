import type { Cache } from '../storage/cache.js';
import { has } from '../storage/holdings.js';
import type { Maker } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { Keeper } from './keeper.js';

/** What the caller of a factory supplied, each value at the index of its key. */
export interface Supplied {
  readonly keys: readonly unknown[];
  readonly values: readonly unknown[];
}

/** What one top-level resolution passes down. Most have nothing to pass, and pass `undefined`. */
export interface Resolution {
  /** The instances that are shared within it. */
  readonly cache: Cache | undefined;
  /** Present while a long-lived instance is made. */
  readonly keeper: Keeper | undefined;
  /** The innermost creation that has a record. */
  readonly creation: Creation | undefined;
  readonly supplied: Supplied | undefined;
}

export type Resolve<T = unknown> = (store: Store, resolution: Resolution | undefined) => T;

/** The origin for what a creation may hand back, but that does not fail with it. */
export const withoutKeeper = (creation: Creation | undefined): Resolution | undefined =>
  creation && { cache: undefined, keeper: undefined, creation, supplied: undefined };

let running: Creation | undefined;

/**
 * The record of one instance being made, and the resolution that its dependencies get. Plain
 * scoped and transient instances do without.
 */
export class Creation implements Resolution {
  readonly source: Maker;
  readonly store: Store;
  readonly cache: Cache | undefined;
  readonly keeper: Keeper | undefined;
  readonly creation: Creation = this;
  readonly supplied: Supplied | undefined;
  isOpen = true;
  /** Whether its code, or that of a dependency, is on the stack. */
  isRunning = false;
  private outer: Creation | undefined = undefined;
  /** The other scopes that it took things from, each with the `Owned` that it got for it. */
  private visited: Map<Store, unknown> | undefined = undefined;
  private sweepAt = 16;

  /** `within` is the resolution that it is a part of, unless it outlives that. */
  constructor(source: Maker, store: Store, keeper: Keeper | undefined, within?: Resolution) {
    this.source = source;
    this.store = store;
    this.cache = within?.cache;
    this.supplied = within?.supplied;
    this.keeper = keeper;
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

  visit(store: Store, handle?: unknown): void {
    if (!this.isOpen) return;
    const visited = (this.visited ??= new Map<Store, unknown>());
    if (visited.set(store, handle).size < this.sweepAt) return;
    // A long creation may run any number of jobs.
    for (const each of visited.keys()) if (each.sealed) visited.delete(each);
    this.sweepAt = 2 * visited.size;
  }

  /** Whether a scope that it visited has an object now. */
  foundElsewhere(value: object): boolean {
    for (const [store, handle] of this.visited ?? []) {
      if (handle === value || has(store, value)) return true;
    }
    return false;
  }
}
