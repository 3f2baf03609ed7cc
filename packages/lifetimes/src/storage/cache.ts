import { valuesInRows, type Row } from './rows.js';

/** The place of one shared instance or scope value. Only this package knows its layout. */
export interface Cell {
  readonly key: unknown;
  readonly next: Cell | undefined;
  value: unknown;
  state: State;
}

/** The last attempt to make the instance failed. */
export const VACANT = 0;
/** A synchronous creation is on the stack. */
export const MAKING = 1;
export const READY = 2;
/** `value` is what will give the instance: an async creation, or the maker of a scope value. */
export const PROMISED = 3;
type State = typeof VACANT | typeof MAKING | typeof READY | typeof PROMISED;

export function settle(cell: Cell, value: unknown): unknown {
  cell.state = READY;
  return (cell.value = value);
}

/** Up to this many cells, walking a list is faster than making and asking a Map. */
export const LIST_LIMIT = 16;

/**
 * Cells by key: those of a store, or of one resolution. Its cost depends on what it holds, not on what
 * is registered. A cell is never removed: V8 takes the longer to delete and set one key again, the
 * larger the Map.
 */
export interface Cache {
  newestCell: Cell | undefined;
  cellCount: number;
  /** The bits of the services that have cells or places. One whose bit is not among them needs no search. */
  bits: number;
  moreCells: Map<unknown, Cell> | undefined;
  newestRow: Row | undefined;
}

export const newCache = (): Cache => ({
  newestCell: undefined,
  cellCount: 0,
  bits: 0,
  moreCells: undefined,
  newestRow: undefined,
});

export function findCell(cache: Cache, key: unknown): Cell | undefined {
  if (cache.moreCells !== undefined) return cache.moreCells.get(key);
  let cell = cache.newestCell;
  while (cell !== undefined && cell.key !== key) cell = cell.next;
  return cell;
}

/** A cell for a key that has none, which is the caller's to fill. */
export function addCell(cache: Cache, key: unknown): Cell {
  if (cache.cellCount++ >= LIST_LIMIT) return addToMap(cache, key);
  return (cache.newestCell = { key, next: cache.newestCell, value: null, state: MAKING });
}

function addToMap(cache: Cache, key: unknown): Cell {
  // A literal of its own: V8 would learn from these that all cells live long, and put them in old space.
  const cell: Cell = { key, next: undefined, value: null, state: MAKING };
  (cache.moreCells ??= toMap(cache.newestCell)).set(key, cell);
  cache.newestCell = undefined;
  return cell;
}

/** Cells with no key are only there for their values, so each goes by itself. */
function toMap(newest: Cell | undefined): Map<unknown, Cell> {
  const map = new Map<unknown, Cell>();
  for (let cell = newest; cell !== undefined; cell = cell.next) map.set(cell.key ?? cell, cell);
  return map;
}

export function* cachedValues(cache: Cache): Iterable<unknown> {
  for (let cell = cache.newestCell; cell !== undefined; cell = cell.next) yield cell.value;
  for (const cell of cache.moreCells?.values() ?? []) yield cell.value;
  yield* valuesInRows(cache.newestRow);
}

export function clearCache(cache: Cache): void {
  cache.newestCell = cache.moreCells = cache.newestRow = undefined;
  cache.cellCount = 0;
}
