import { afterOwnEnd, discard } from '../disposal/disposal.js';
import { dependentsFirst } from '../disposal/order.js';
import { RESOLVED } from '../disposal/run.js';
import { disown } from '../storage/holdings.js';
import type { Possession, Store } from '../storage/store.js';
import { asPossession } from '../storage/tree.js';

/**
 * Collects what a long-lived instance is made with. If the instance fails, that is disposed as soon
 * as no other part of it is still being made, since its owner would keep it for too long.
 */
export class Keeper {
  readonly store: Store;
  /** False once the instance exists, or its parts have been cleared away. */
  isOpen = true;
  /** Whether a part may be newer than its consumer. */
  hasLateParts = false;
  private parts: Set<Possession> | undefined = undefined;
  private hasFailed = false;
  private running = 0;

  constructor(store: Store) {
    this.store = store;
  }

  keep(part: Possession): void {
    if (!this.isOpen && !this.hasFailed) return;
    (this.parts ??= new Set()).add(part);
    // Not at once: its consumer is made next.
    if (!this.isOpen) void RESOLVED.then(() => this.clearAway());
  }

  keepNested(nested: Store): void {
    const part = asPossession(nested);
    this.keep(part);
    afterOwnEnd(nested, () => this.parts?.delete(part));
  }

  /** The creation or the disposal of a part that takes its time starts (1) or ends (-1). */
  countRunning(change: 1 | -1): void {
    this.running += change;
    if (this.hasFailed) void this.clearAway();
  }

  waitFor(cleanUp: Promise<void>): void {
    this.countRunning(1);
    void cleanUp.then(() => this.countRunning(-1));
  }

  /** The instance exists. If it is itself a part of `outer`, it shares the fate of that. */
  succeed(outer: Keeper | undefined): void {
    this.parts?.forEach((part) => outer?.keep(part));
    this.parts = undefined;
    this.isOpen = false;
  }

  /** Returns a promise if disposers are at work. It does not stand for parts that are being made. */
  fail(): Promise<void> | undefined {
    this.hasFailed = true;
    return this.clearAway();
  }

  private clearAway(): Promise<void> | undefined {
    if (this.running > 0) return undefined;
    const { store, parts } = this;
    this.isOpen = false;
    this.parts = undefined;
    // A sealed store has them in its own queue.
    if (parts === undefined || store.sealed) return undefined;
    const newestFirst = [...parts].reverse();
    const instances = newestFirst.filter(({ disposer }) => disposer !== undefined);
    for (const instance of instances) disown(store, instance);
    if (!this.hasLateParts) return discard(store, newestFirst);
    const nested = newestFirst.filter(({ disposer }) => disposer === undefined);
    return discard(store, dependentsFirst(instances, nested, store));
  }
}
