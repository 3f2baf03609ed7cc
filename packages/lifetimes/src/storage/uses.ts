import type { Source } from './source.js';

interface Use {
  readonly used: Source;
  isSure: boolean;
  /** The same consumer's use before this one. */
  readonly next: Use | undefined;
}

/**
 * What services took besides their `needs`. It grows with the plan, not with the calls.
 *
 * A `lazy`, `factory` or `owned` is sure of its consumer. A scope does not know who calls `get`. It is
 * likely to be a service that is being made, and possibly any taker: one that was given the scope.
 */
export class Uses {
  /** Whether something may be newer than a service that uses it. */
  mayReorder = false;
  hasLikely = false;
  /** Whether a singleton uses something here, as through `current`. */
  hasSingleton = false;
  /** The takers, numbered from the oldest. */
  takers: Map<Source, number> | undefined = undefined;
  /** For each service that was fetched, how many takers there were by then. */
  fetched: Map<Source, number> | undefined = undefined;
  private readonly byConsumer = new Map<Source, Use>();

  /** Returns whether that is news. */
  add(consumer: Source, used: Source, isSure: boolean): boolean {
    const next = this.byConsumer.get(consumer);
    let use = next;
    while (use !== undefined && use.used !== used) use = use.next;
    if (use === undefined) this.byConsumer.set(consumer, { used, isSure, next });
    else if (isSure && !use.isSure) use.isSure = true;
    else return false;
    if (isSure) this.mayReorder = true;
    else this.hasLikely = true;
    if (consumer.isSingleton) this.hasSingleton = true;
    return true;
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
    return (this.mayReorder = true);
  }

  /** What a consumer surely took, or what it is likely to have. */
  of(consumer: Source, isSure: boolean): Source[] {
    const all: Source[] = [];
    for (let use = this.byConsumer.get(consumer); use !== undefined; use = use.next) {
      if (use.isSure === isSure) all.push(use.used);
    }
    return all.reverse();
  }
}
