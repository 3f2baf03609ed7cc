import type { Source } from './source.js';

/**
 * How sure it is that a consumer uses something that the plan does not show. A `lazy`, `factory` or
 * `owned` knows its consumer. A scope does not know who calls `get`: it is likely to be a service
 * that is being made, and possibly any that was given the scope before.
 */
export const Certainty = { Possible: 0, Likely: 1, Sure: 2 } as const;
export type Certainty = (typeof Certainty)[keyof typeof Certainty];

/** What services took besides their `needs`. It grows with the plan, not with the calls. */
export class Uses {
  private readonly byConsumer = new Map<Source, Map<Source, Certainty>>();
  private readonly kinds = [false, false, false];

  /** Returns whether that is news. */
  add(consumer: Source, used: Source, certainty: Certainty): boolean {
    let known = this.byConsumer.get(consumer);
    if (known === undefined) this.byConsumer.set(consumer, (known = new Map<Source, Certainty>()));
    if ((known.get(used) ?? -1) >= certainty) return false;
    known.set(used, certainty);
    return (this.kinds[certainty] = true);
  }

  has(certainty: Certainty): boolean {
    return this.kinds[certainty]!;
  }

  /** With no `certainty`, all that it may have taken. */
  of(consumer: Source, certainty?: Certainty): Source[] {
    const used: Source[] = [];
    this.byConsumer.get(consumer)?.forEach((each, source) => {
      if (each === (certainty ?? each)) used.push(source);
    });
    return used;
  }
}
