/** The place of one shared instance, from the moment that someone starts to make it. */
export interface Cell {
  readonly key: unknown;
  next: Cell | undefined;
  value: unknown;
  /** A promise while an async creation is suspended; `MAKING` while its code is on the stack. */
  state: typeof MAKING | typeof READY | Promise<Box>;
}

export const MAKING = 0;
export const READY = 1;

export function fill(cell: Cell, value: unknown): unknown {
  cell.state = READY;
  return (cell.value = value);
}

/** Carries a value through a promise, which would otherwise run a value that has a `then`. */
export interface Box {
  readonly value: unknown;
}

/** Up to this many cells, walking a list is faster than making and asking a Map. */
const LIST_LIMIT = 16;

/** Shared instances by key. Its cost depends on what it holds, not on what is registered. */
export class InstanceCache {
  private head: Cell | undefined = undefined;
  private listed = 0;
  private overflow: Map<unknown, Cell> | undefined = undefined;

  find(key: unknown): Cell | undefined {
    for (let cell = this.head; cell !== undefined; cell = cell.next) {
      if (cell.key === key) return cell;
    }
    return this.overflow?.get(key);
  }

  claim(key: unknown): Cell {
    if (this.listed === LIST_LIMIT) return this.claimInMap(key);
    this.listed++;
    return (this.head = { key, next: this.head, value: undefined, state: MAKING });
  }

  /** Whether the instance for `key` exists. */
  has(key: unknown): boolean {
    return this.find(key)?.state === READY;
  }

  includes(value: unknown): boolean {
    for (let cell = this.head; cell !== undefined; cell = cell.next)
      if (cell.value === value) return true;
    for (const cell of this.overflow?.values() ?? []) if (cell.value === value) return true;
    return false;
  }

  private claimInMap(key: unknown): Cell {
    const cell: Cell = { key, next: undefined, value: undefined, state: MAKING };
    (this.overflow ??= new Map()).set(key, cell);
    return cell;
  }

  /** Forgets a creation that failed, so that the next caller tries again. */
  drop(cell: Cell): void {
    if (this.overflow?.delete(cell.key)) return;
    let before: Cell | undefined;
    for (let at = this.head; at !== undefined; before = at, at = at.next) {
      if (at !== cell) continue;
      if (before === undefined) this.head = cell.next;
      else before.next = cell.next;
      this.listed--;
      return;
    }
  }

  clear(): void {
    this.head = this.overflow = undefined;
    this.listed = 0;
  }
}
