// The steps by which an instance is shared: claim its cell, then read it, or fill or vacate it.
import { MAKING, PROMISED, READY, VACANT, type Cache, type Cell } from '../storage/cache.js';
import { fill } from '../storage/holdings.js';
import type { Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { AsyncCreation } from './async-creation.js';
import { Fault } from './fault.js';

/** The async creation that a cell waits for. */
export const promisedBy = (cell: Cell | undefined): AsyncCreation | undefined =>
  cell?.state === PROMISED ? (cell.value as AsyncCreation) : undefined;

/** A cell that is ready, or else is now the caller's to fill. */
export function claim(cache: Cache, source: Source): Cell {
  const cell = cache.find(source) ?? cache.add(source);
  if (cell.state === VACANT) cell.state = MAKING;
  else if (cell.state !== READY) throw whyTaken(cell, source);
  return cell;
}

function whyTaken(cell: Cell, source: Source): Fault {
  return new Fault(promisedBy(cell)?.isRunning === false ? 'async' : 'circular', source);
}

export function promise(cell: Cell, creation: AsyncCreation): Cell {
  cell.state = PROMISED;
  cell.value = creation;
  return cell;
}

export const cells = {
  /** `claim`, for the scoped lifetime. */
  claimScoped(store: Store, source: Source): Cell {
    if (store.parent === undefined) throw new Fault('no-owner', source);
    return claim(store.cache, source);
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
