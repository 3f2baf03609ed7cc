// The steps by which an instance is shared: claim its cell, and read that if it is ready, or else fill
// or vacate it. They are few, since generated code takes them for each scoped service.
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
import type { Maker, Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { AsyncCreation } from './async-creation.js';
import { Fault, type FaultKind } from './fault.js';

export const isReady = (cell: Cell): boolean => cell.state === READY;

/** The async creation that a cell waits for. */
export const promisedBy = (cell: Cell | undefined): AsyncCreation | undefined =>
  cell?.state === PROMISED ? (cell.value as AsyncCreation) : undefined;

/** A cell that is ready, or else is now the caller's to fill. */
export function claim(cache: Cache, source: Maker): Cell {
  const { bits } = cache;
  return (cache.bits |= source.bit) === bits ? claimKnown(cache, source) : addCell(cache, source);
}

function claimKnown(cache: Cache, source: Source): Cell {
  const found = findCell(cache, source);
  if (found === undefined) return addCell(cache, source);
  return isReady(found) ? found : claimAgain(found);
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
  claim: (store: Store, source: Maker): Cell =>
    store.parent === undefined ? refuse('no-owner', source) : claim(store, source),
  isReady,
  read: (cell: Cell): unknown => cell.value,
  fill,
  /** `vacate`, for a cell that was claimed in a scope. That may have ended since. */
  vacate: (store: Store, source: Source): void => vacate(findCell(store, source)),
};
