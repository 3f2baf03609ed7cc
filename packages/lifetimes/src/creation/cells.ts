// The steps by which an instance is shared: claim its cell, then read it, or fill or vacate it.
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
import type { Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { AsyncCreation } from './async-creation.js';
import { Fault, type FaultKind } from './fault.js';

/** The async creation that a cell waits for. */
export const promisedBy = (cell: Cell | undefined): AsyncCreation | undefined =>
  cell?.state === PROMISED ? (cell.value as AsyncCreation) : undefined;

/** A cell that is ready, or else is now the caller's to fill. */
export function claim(cache: Cache, source: Source): Cell {
  const cell = findCell(cache, source);
  return cell === undefined ? addCell(cache, source) : claimAgain(cell);
}

function claimAgain(cell: Cell): Cell {
  if (cell.state === VACANT) cell.state = MAKING;
  else if (cell.state !== READY)
    refuse(promisedBy(cell)?.isRunning === false ? 'async' : 'circular', cell.key as Source);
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

export const cells = {
  /** `claim`, for the scoped lifetime. */
  claimScoped(store: Store, source: Source): Cell {
    if (store.parent === undefined) refuse('no-owner', source);
    return claim(store, source);
  },
  isReady: (cell: Cell): boolean => cell.state === READY,
  read: (cell: Cell): unknown => cell.value,
  fill,
  /** Forgets a creation that failed, so that the next caller tries again. */
  vacate: (cell: Cell): void => {
    cell.state = VACANT;
    cell.value = undefined;
  },
};
