// What a store has: the values in its cells and rows, its possessions, and what it was told to spare.
// A small store is searched. A larger one gets a tally when it is first asked, since counting an
// object costs as much as a whole request.
import { addCell, cachedValues, clearCache, LIST_LIMIT, settle, type Cell } from './cache.js';
import { rowsHave } from './rows.js';
import type { Disposer, Source } from './source.js';
import { extrasOf, possessionOf, type Possession, type Store } from './store.js';
import { Tally } from './tally.js';
import { link } from './tree.js';

/** How many cells and possessions are searched: as many as a cache keeps in its list. */
const SEARCH_LIMIT = LIST_LIMIT;

const tallyOf = (store: Store): Tally => (extrasOf(store).tally ??= new Tally());

/** The store that callers know in place of a private owner or a part. */
function homeOf(store: Store): Store | undefined {
  const home = store.extras?.tenure?.home;
  return home === store ? undefined : home;
}

function count(store: Store, value: unknown, by: 1 | -1): void {
  const { tally } = store.extras!;
  if (tally?.isComplete) tally.change(value, by);
  const home = homeOf(store);
  if (home !== undefined) tallyOf(home).change(value, by);
}

function* valuesOf(store: Store): Iterable<unknown> {
  yield* cachedValues(store);
  for (let at = store.newest; at !== undefined; at = at.next) yield at.instance;
}

function completeTally(store: Store): Tally {
  const tally = tallyOf(store);
  if (!tally.isComplete) for (const value of valuesOf(store)) tally.change(value, 1);
  tally.isComplete = true;
  return tally;
}

/** Whether a store, or one around it, has an object now. */
export function has(store: Store, value: object): boolean {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    const tally = at.extras?.tally;
    if (at.handle === value || tally?.has(value)) return true;
    // A tally does not hear of what is put in a row.
    if (at.newestRow !== undefined && rowsHave(at.newestRow, value)) return true;
    if (tally?.isComplete) continue;
    // Most stores that are asked have a few cells and nothing else.
    if ((at.newest ?? at.moreCells) !== undefined && hasAmongMore(at, value)) return true;
    for (let cell = at.newestCell; cell !== undefined; cell = cell.next) {
      if (cell.value === value) return true;
    }
  }
  return false;
}

function hasAmongMore(store: Store, value: object): boolean {
  let left = SEARCH_LIMIT - store.cellCount;
  for (let at = store.newest; at !== undefined && left >= 0; at = at.next, left--) {
    if (at.instance === value) return true;
  }
  return left < 0 && completeTally(store).has(value);
}

/** Puts a value in one of a store's cells. */
export function fill(store: Store, cell: Cell, value: unknown): unknown {
  if (store.extras !== undefined) count(store, value, 1);
  return settle(cell, value);
}

export function own(
  store: Store,
  instance: unknown,
  disposer: Disposer,
  source: Source,
): Possession {
  if (!store.linked) link(store);
  if (store.extras !== undefined) count(store, instance, 1);
  const possession = possessionOf(instance, disposer, source);
  const next = (possession.next = store.newest);
  if (next !== undefined) next.previous = possession;
  return (store.newest = possession);
}

/** Takes a possession back from a store that is not sealed. */
export function disown(store: Store, { instance, next, previous }: Possession): void {
  if (next !== undefined) next.previous = previous;
  if (previous !== undefined) previous.next = next;
  else store.newest = next;
  count(store, instance, -1);
}

/** Has a store know an object that it does not dispose. That keeps few alive, and none for long. */
export function spare(store: Store, value: unknown): void {
  if (store.extras?.tenure?.home === store || store.cellCount >= SEARCH_LIMIT) {
    tallyOf(homeOf(store) ?? store).mark(value);
  } else {
    fill(store, addCell(store, undefined), value);
  }
}

/** Whether a store ends, by itself or with one around it, while work there is still going on. */
function isCutShort(store: Store): boolean {
  let at = store;
  while (at.parent?.disposal !== undefined) at = at.parent;
  return at.busy > 0;
}

function forget(store: Store): void {
  store.extras!.tally = undefined;
  const home = homeOf(store);
  if (home !== undefined) for (const value of valuesOf(store)) tallyOf(home).change(value, -1);
}

/** Empties a store that ends, and returns its possessions, newest first. */
export function giveUp(store: Store): Possession | undefined {
  const { newest } = store;
  // A creation that was not waited for may still hand one of them back.
  if (isCutShort(store)) completeTally(store);
  else if (store.extras !== undefined) forget(store);
  store.newest = undefined;
  clearCache(store);
  return newest;
}
