import { rootOf } from '../lifetime.js';
import { isDisposed, type Store } from '../storage/store.js';
import { Creation } from './creation.js';
import { Fault } from './fault.js';

/** Carries a value through a promise, which would otherwise run a value that has a `then`. */
export interface Box {
  readonly value: unknown;
}

/** By container: the async creations whose own code has begun, and has not finished. */
const atWork = new WeakMap<Store, Set<AsyncCreation>>();

function atWorkIn(store: Store): Set<AsyncCreation> {
  const container = rootOf(store);
  if (!atWork.has(container)) atWork.set(container, new Set());
  return atWork.get(container)!;
}

/** A creation that others wait for. It knows which, since waits that go round would never end. */
export class AsyncCreation extends Creation {
  promise: Promise<Box> | undefined = undefined;
  /** The one that started it comes first. */
  private waiters: AsyncCreation[] = [];

  static atWorkIn(container: Store): AsyncCreation[] {
    return [...atWorkIn(container)];
  }

  /** Has the async creation that is running, if there is one, wait for this new one. */
  start(): void {
    const starter = asker();
    let reentries = 0;
    for (let at = starter; at?.isOpen; at = at.waiters[0]) {
      if (at.source === this.source) reentries++;
    }
    if (reentries >= Fault.MAX_REENTRIES) throw new Fault('circular', this.source);
    if (starter !== undefined) this.waiters.push(starter);
  }

  /** As `start`, for one that is under way. */
  join(): Promise<Box> {
    const waiter = asker();
    if (this.isRunning || (waiter !== undefined && this.waitsFor(waiter))) {
      throw new Fault('circular', this.source);
    }
    if (waiter !== undefined) this.waiters.push(waiter);
    return this.promise!;
  }

  /** Its dependencies have arrived, and its own code is about to use them. */
  beginWork(): void {
    if (isDisposed(this.store)) throw new Fault('disposed', this.source);
    atWorkIn(this.store).add(this);
  }

  /** Runs a synchronous stretch of it. */
  run<T>(stretch: () => T): T {
    this.enter();
    try {
      return stretch();
    } finally {
      this.leave();
    }
  }

  override close(): void {
    super.close();
    atWorkIn(this.store).delete(this);
    this.waiters = [];
  }

  private waitsFor(other: AsyncCreation): boolean {
    const above = new Set([other]);
    for (const { waiters } of above) for (const waiter of waiters) above.add(waiter);
    return above.has(this);
  }
}

/** Synchronous code cannot wait, so it takes no part in such a cycle. */
function asker(): AsyncCreation | undefined {
  const { current } = Creation;
  return current instanceof AsyncCreation ? current : undefined;
}
