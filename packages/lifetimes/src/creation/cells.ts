// The steps by which an instance is shared: find its cell and read it, or else claim it, and then
// fill or vacate it. They are small, so that V8 inlines them all in generated code.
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

export const isReady = (cell: Cell | undefined): cell is Cell & { state: typeof READY } =>
  cell?.state === READY;

/** The async creation that a cell waits for. */
export const promisedBy = (cell: Cell | undefined): AsyncCreation | undefined =>
  cell?.state === PROMISED ? (cell.value as AsyncCreation) : undefined;

/** The cell that is now the caller's to fill. `found` is what `find` gave, and is not ready. */
export function claim(cache: Cache, source: Source, found: Cell | undefined): Cell {
  return found === undefined ? addCell(cache, source) : claimAgain(found);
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

function inScope(store: Store, source: Source): Store {
  return store.parent === undefined ? refuse('no-owner', source) : store;
}

export function promise(cell: Cell, creation: AsyncCreation): Cell {
  cell.state = PROMISED;
  cell.value = creation;
  return cell;
}

export const cells = {
  find: findCell,
  isReady,
  /** `claim`, for the scoped lifetime. */
  claimScoped: (store: Store, source: Source, found: Cell | undefined): Cell =>
    claim(inScope(store, source), source, found),
  read: (cell: Cell): unknown => cell.value,
  fill,
  /** Forgets a creation that failed, so that the next caller tries again. */
  vacate: (cell: Cell): void => {
    cell.state = VACANT;
    cell.value = null;
  },
};
