// The steps by which an instance is shared: claim its cell, and read that if it is ready, or else fill
// or vacate it.
import {
  addCell,
  findCell,
  MAKING,
  PROMISED,
  READY,
  VACANT,
  type Cache,
  type Cell,
} from '../storage/cache.js';
import { fill } from '../storage/holdings.js';
import { ELSEWHERE, FREE, placeOf, TAKEN } from '../storage/rows.js';
import type { Maker, Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { AsyncCreation } from './async-creation.js';
import { Fault, type FaultKind } from './fault.js';

export const isReady = (cell: Cell): boolean => cell.state === READY;

/** The async creation that a cell waits for. */
export const promisedBy = (cell: Cell | undefined): AsyncCreation | undefined =>
  cell?.state === PROMISED ? (cell.value as AsyncCreation) : undefined;

/** A service's cell. If it has a place in a row instead, a copy of that, which is only to be read. */
export function cellOf(cache: Cache, source: Maker): Cell | undefined {
  return findCell(cache, source) ?? (cache.newestRow && copyOfPlace(cache, source));
}

function copyOfPlace(cache: Cache, source: Maker): Cell | undefined {
  const place = placeOf(cache.newestRow, source);
  const value = place ? place[0][place[1]] : FREE;
  if (value === FREE) return undefined;
  return { key: source, next: undefined, value, state: value === TAKEN ? MAKING : READY };
}

/** A cell that is ready, or else is now the caller's to fill. */
export function claim(cache: Cache, source: Maker): Cell {
  cache.bits |= source.bit;
  const found = cellOf(cache, source);
  if (found !== undefined) return isReady(found) ? found : claimAgain(found);
  const place = cache.newestRow && placeOf(cache.newestRow, source);
  if (place !== undefined) place[0][place[1]] = ELSEWHERE;
  return addCell(cache, source);
}

function claimAgain(cell: Cell): Cell {
  if (cell.state !== VACANT) {
    refuse(promisedBy(cell)?.isRunning === false ? 'async' : 'circular', cell.key as Source);
  }
  cell.state = MAKING;
  return cell;
}

function refuse(kind: FaultKind, source: Source): never {
  throw new Fault(kind, source);
}

export function promise(cell: Cell, creation: AsyncCreation): Cell {
  cell.state = PROMISED;
  cell.value = creation;
  return cell;
}

/** Forgets a creation that failed, so that the next caller tries again. */
export function vacate(cell: Cell | undefined): void {
  if (cell === undefined) return;
  cell.state = VACANT;
  cell.value = null;
}

export const cells = {
  /** `claim`, for the scoped lifetime. */
  claim: (store: Store, source: Maker): Cell => {
    if (store.parent === undefined) refuse('no-owner', source);
    const { bits } = store;
    return (store.bits |= source.bit) === bits ? claim(store, source) : addCell(store, source);
  },
  isReady,
  read: (cell: Cell): unknown => cell.value,
  fill,
  vacate,
};
