import { isObject } from './source.js';

/** Counts objects by identity, without keeping them alive. */
export class Tally {
  /** Whether it counts all that its store has, so that the store's lists need no search. */
  isComplete = false;
  private readonly counts = new WeakMap<object, number>();

  change(value: unknown, by: 1 | -1): void {
    if (!isObject(value)) return;
    const count = (this.counts.get(value) ?? 0) + by;
    if (count > 0) this.counts.set(value, count);
    else this.counts.delete(value);
  }

  has(value: object): boolean {
    return this.counts.has(value);
  }
}
