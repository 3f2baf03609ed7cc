import type { Source } from './source.js';

/**
 * How sure it is that a consumer uses something that the plan does not show. A `lazy`, `factory` or
 * `owned` knows its consumer. A scope does not know who calls `get`: it is likely to be a service
 * that is being made, and possibly any that was given the scope before.
 */
export const Certainty = { Possible: 0, Likely: 1, Sure: 2 } as const;
export type Certainty = (typeof Certainty)[keyof typeof Certainty];

interface Use {
  readonly used: Source;
  certainty: Certainty;
  /** The same consumer's use before this one. */
  readonly next: Use | undefined;
}

/** What services took besides their `needs`. It grows with the plan, not with the calls. */
export class Uses {
  private readonly byConsumer = new Map<Source, Use>();
  private readonly kinds = [false, false, false];
  // Each service that has the scope possibly uses all that is fetched from then on. Those pairs may
  // be millions, so they are not listed.
  /** The services that have the scope, numbered from the oldest. */
  private takers: Map<Source, number> | undefined = undefined;
  /** For each service that was fetched, how many takers there were by then. */
  private fetched: Map<Source, number> | undefined = undefined;

  /** Returns whether that is news. */
  add(consumer: Source, used: Source, certainty: Certainty): boolean {
    const next = this.byConsumer.get(consumer);
    let use = next;
    while (use !== undefined && use.used !== used) use = use.next;
    if (use === undefined) this.byConsumer.set(consumer, { used, certainty, next });
    else if (use.certainty < certainty) use.certainty = certainty;
    else return false;
    return (this.kinds[certainty] = true);
  }

  addTaker(taker: Source): void {
    const takers = (this.takers ??= new Map<Source, number>());
    if (!takers.has(taker)) takers.set(taker, takers.size);
  }

  /** Notes a fetch by one of the takers, or by none. Returns whether that is news. */
  addFetch(used: Source): boolean {
    const count = this.takers?.size ?? 0;
    if ((this.fetched?.get(used) ?? 0) === count) return false;
    (this.fetched ??= new Map()).set(used, count);
    return (this.kinds[Certainty.Possible] = true);
  }

  allTakers(): Iterable<Source> {
    return this.takers?.keys() ?? [];
  }

  has(certainty: Certainty): boolean {
    return this.kinds[certainty]!;
  }

  /** With no `certainty`, all that it may have taken. */
  of(consumer: Source, certainty?: Certainty): Source[] {
    const all: Source[] = [];
    for (let use = this.byConsumer.get(consumer); use !== undefined; use = use.next) {
      if (use.certainty === (certainty ?? use.certainty)) all.push(use.used);
    }
    all.reverse();
    const number =
      (certainty ?? Certainty.Possible) === Certainty.Possible
        ? this.takers?.get(consumer)
        : undefined;
    if (number !== undefined)
      this.fetched?.forEach((count, used) => count > number && all.push(used));
    return all;
  }
}
