// What a store is still waiting for, for a caller whose time is up.
import { Patience, RESOLVED, Run, type Unfinished } from '../disposal/run.js';
import type { Source } from '../storage/source.js';
import { rootStateOf, type Store, type Wait } from '../storage/store.js';
import { AsyncCreation } from './async-creation.js';

interface Waiting {
  /** The async services whose own code is running. */
  readonly atWork: readonly Source[];
  /** Those that still wait for their dependencies. */
  readonly blocked: readonly Source[];
  readonly holds: number;
}

export interface GivenUp extends Waiting {
  readonly disposers: readonly Source[];
}

function isWithin(store: Store, outer: Store): boolean {
  let at: Store | undefined = store;
  while (at !== undefined && at !== outer) at = at.parent;
  return at !== undefined;
}

const distinct = (all: Iterable<{ readonly source: Source }>): Source[] => [
  ...new Set(Array.from(all, ({ source }) => source)),
];

/** What keeps a store busy. That may be a creation further out, which work in the store needs. */
export function unfinishedIn(store: Store): Waiting {
  const waits: Wait[] = [...rootStateOf(store).waits].filter((wait) => isWithin(wait.store, store));
  const needed = new Set(waits.flatMap(({ targets }) => targets));
  for (const source of needed) for (const need of source.needs) needed.add(need);
  const creations = AsyncCreation.openIn(store).filter(
    (each) =>
      isWithin(each.store, store) || (isWithin(store, each.store) && needed.has(each.source)),
  );
  return {
    atWork: distinct(creations.filter(({ isAtWork }) => isAtWork)),
    blocked: distinct(creations.filter(({ isAtWork }) => !isAtWork)),
    holds: store.busy - waits.length,
  };
}

/** Has a disposal wait for nothing more. Tells what it gave up on, before its caller hears of the end. */
export function cutShort(store: Store, tell: (givenUp: GivenUp) => void): void {
  const run = Run.of(store)!;
  const waiting = run.waitsForHolds ? unfinishedIn(store) : { atWork: [], blocked: [], holds: 0 };
  const unfinished: Unfinished = new Set();
  run.hurry(Patience.None, unfinished);
  // A turn later, when the async disposers that had nothing to wait for are through.
  void RESOLVED.then(() => tell({ ...waiting, disposers: distinct(unfinished) }));
}
