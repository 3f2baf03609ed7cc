import type { Source } from '../storage/source.js';
import { isDisposed, rootStateOf, type Store, type Wait } from '../storage/store.js';
import { Creation } from './creation.js';
import { Fault } from './fault.js';

/** Carries a value through a promise, which would otherwise run a value that has a `then`. */
export interface Box {
  readonly value: unknown;
}

/** A creation that others wait for. It knows which, since waits that go round would never end. */
export class AsyncCreation extends Creation implements Wait {
  /** Whether its own code has begun, and has not finished. */
  isAtWork = false;
  promise: Promise<Box> | undefined = undefined;
  /** The one that started it comes first. */
  private waiters: AsyncCreation[] = [];

  /** Those of a container that have not finished, oldest first. */
  static openIn(container: Store): AsyncCreation[] {
    return [...rootStateOf(container).waits].filter(
      (wait): wait is AsyncCreation => wait instanceof AsyncCreation && wait.isOpen,
    );
  }

  get targets(): readonly Source[] {
    return [this.source];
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
    this.isAtWork = true;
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
    this.isAtWork = false;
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
