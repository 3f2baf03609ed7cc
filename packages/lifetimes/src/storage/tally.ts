import { isObject } from './source.js';

/** Knows objects by identity. */
export class Tally {
  /** Whether it counts all that its store has, so that the store's lists need no search. */
  isComplete = false;
  /** What a store keeps alive anyway. A WeakMap would slow each garbage collection as it grows. */
  private readonly counts = new Map<object, number>();
  private marked: WeakSet<object> | undefined = undefined;

  change(value: unknown, by: 1 | -1): void {
    if (!isObject(value)) return;
    const count = (this.counts.get(value) ?? 0) + by;
    if (count > 0) this.counts.set(value, count);
    else this.counts.delete(value);
  }

  /** Knows an object for as long as something else keeps it alive. */
  mark(value: unknown): void {
    if (isObject(value)) (this.marked ??= new WeakSet()).add(value);
  }

  has(value: object): boolean {
    return this.counts.has(value) || this.marked?.has(value) === true;
  }
}
