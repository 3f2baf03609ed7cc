/** The place of one shared instance or scope value. Only this package knows its layout. */
export interface Cell {
  readonly key: unknown;
  readonly next: Cell | undefined;
  value: unknown;
  state: State;
}

/** Nobody has made the instance, or the last attempt failed. */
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
const LIST_LIMIT = 16;

/**
 * Cells by key. Its cost depends on what it holds, not on what is registered. A cell is never
 * removed: V8 takes the longer to delete and set one key again, the larger the Map.
 */
export class Cache {
  head: Cell | undefined = undefined;
  size = 0;
  private overflow: Map<unknown, Cell> | undefined = undefined;

  find(key: unknown): Cell | undefined {
    for (let cell = this.head; cell !== undefined; cell = cell.next) {
      if (cell.key === key) return cell;
    }
    return this.overflow?.get(key);
  }

  /** A vacant cell for a key that has none. */
  add(key: unknown): Cell {
    if (this.size++ >= LIST_LIMIT) return this.addToMap(key);
    return (this.head = { key, next: this.head, value: undefined, state: VACANT });
  }

  *values(): Iterable<unknown> {
    for (let cell = this.head; cell !== undefined; cell = cell.next) yield cell.value;
    for (const cell of this.overflow?.values() ?? []) yield cell.value;
  }

  clear(): void {
    this.head = this.overflow = undefined;
    this.size = 0;
  }

  private addToMap(key: unknown): Cell {
    const cell: Cell = { key, next: undefined, value: undefined, state: VACANT };
    (this.overflow ??= new Map()).set(key, cell);
    return cell;
  }
}
