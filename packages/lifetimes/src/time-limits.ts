// Time limits, and what is still unfinished when one runs out.
import { AsyncCreation } from './creation/creation.js';
import { disposal } from './disposal/disposal.js';
import { Patience, RESOLVED, Run, type Unfinished } from './disposal/run.js';
import type { GraphNode } from './scope/graph.js';
import type { Store } from './scope/store.js';
import { asyncWorkOf, holdsUp, isWithin } from './scope/tree.js';

/** One time limit, with as many marks along the way as its user needs. */
export class Deadline {
  private readonly timeoutMs: number | undefined;
  private readonly timers: ReturnType<typeof setTimeout>[] = [];

  /** With `undefined`, no mark is ever reached. */
  constructor(timeoutMs: number | undefined) {
    this.timeoutMs = timeoutMs;
  }

  /** Calls back when this part of the time has passed. */
  at(part: number, callback: () => void): void {
    if (this.timeoutMs !== undefined) this.timers.push(setTimeout(callback, this.timeoutMs * part));
  }

  readonly cancel = (): void => this.timers.forEach((timer) => clearTimeout(timer));
}

/** What keeps a scope from ending. */
export interface Pending {
  /** The async services whose own code is running. */
  readonly atWork: readonly GraphNode[];
  /** Those that still wait for their dependencies. */
  readonly blocked: readonly GraphNode[];
  readonly holds: number;
  /** The services whose disposers were given up on. */
  readonly disposers: readonly GraphNode[];
}

const distinct = (all: Iterable<{ readonly service: GraphNode }>): GraphNode[] => [
  ...new Set(Array.from(all, ({ service }) => service)),
];

/** That includes a creation further out, if work in the store needs it. */
export function pendingIn(store: Store): Pending {
  const work = asyncWorkOf(store).filter((each) => holdsUp(each.store, store));
  const needed = new Set(work.flatMap(({ targets }) => targets));
  for (const service of needed) for (const need of service.needs) needed.add(need);
  const creations = AsyncCreation.openIn(store).filter(
    (each) =>
      holdsUp(each.store, store) || (isWithin(store, each.store) && needed.has(each.service)),
  );
  return {
    atWork: distinct(creations.filter(({ isAtWork }) => isAtWork)),
    blocked: distinct(creations.filter(({ isAtWork }) => !isAtWork)),
    holds: store.holds - work.length,
    disposers: [],
  };
}

/**
 * Ends a disposal that has begun: the remaining disposers are called, and none is awaited. `tell` gets
 * what was given up on, before the caller of `dispose()` hears of the end.
 */
export function stopWaiting(store: Store, tell: (givenUp: Pending) => void): void {
  const pending = pendingIn(store);
  const unfinished: Unfinished = new Set();
  Run.of(store)!.hurry(Patience.None, unfinished);
  // A microtask later, when the async disposers that had nothing to wait for are through.
  void RESOLVED.then(() => {
    // After a failed start, the wait for a creation stands in the queue as a disposer does.
    const disposers = distinct(unfinished).filter((service) => !pending.atWork.includes(service));
    tell({ ...pending, disposers });
  });
}

export interface TimeLimit {
  readonly timeoutMs: number;
  readonly onTimeout: (pending: Pending) => void;
}

export function disposeWithin(store: Store, limit: TimeLimit | undefined): Promise<void> {
  const outcome = disposal.dispose(store);
  if (limit === undefined || Run.of(store)?.done) return outcome;
  const deadline = new Deadline(limit.timeoutMs);
  deadline.at(1, () => stopWaiting(store, limit.onTimeout));
  disposal.onEnd(store, deadline.cancel);
  // A microtask later, by when `onTimeout` has been told.
  return outcome.then();
}
