// Finds the spans that set a phase's total, by walking back from its end.
import { endOf, type Span } from './profile.js';

export type Timing = Omit<Span, 'critical'>;

/** `awaits` tells whether the first service has to wait for the second. */
export function chainOf(
  spans: readonly Timing[],
  totalMs: number,
  awaits: (service: string, other: string) => boolean,
): Set<Timing> {
  /** What ends this close together may have ended in either order. */
  const slack = Math.max(2, totalMs / 50);
  const byEnd = spans.filter(({ status }) => status === 'done').sort((a, b) => endOf(a) - endOf(b));
  const blockers = byEnd.filter(({ blocking, ms }) => blocking && ms > slack);

  /** One that ends soon after another stops blocking the thread was, for all we know, ready before. */
  const holdingUp = (span: Timing): Timing | undefined =>
    span.blocking || span.status !== 'done'
      ? undefined
      : blockers.find(
          (other) =>
            other.startMs >= span.startMs &&
            other.ms > span.ms / 2 &&
            endOf(other) <= endOf(span) &&
            endOf(span) - endOf(other) < other.ms / 4,
        );

  /** A span begins when the last thing that it waits for ends, be that a dependency or its turn. */
  let ended = byEnd.length;
  const before = (span: Timing): Timing | undefined => {
    while (ended > 0 && (byEnd[ended - 1] === span || endOf(byEnd[ended - 1]!) > span.startMs))
      ended--;
    const last = byEnd[ended - 1];
    // What blocked the thread held it up, related or not.
    if (last === undefined || (last.blocking && last.ms > slack)) return last;
    for (let i = ended - 1; i >= 0 && span.startMs - endOf(byEnd[i]!) < slack; i--)
      if (awaits(span.service, byEnd[i]!.service)) return byEnd[i];
    return last;
  };

  const chain = new Set<Timing>();
  const unfinished = spans.filter(({ status }) => status === 'unfinished');
  let at =
    spans.filter(({ status }) => status === 'failed').sort((a, b) => endOf(a) - endOf(b))[0] ??
    unfinished.find(({ blocking }) => blocking) ??
    unfinished[0] ??
    byEnd.at(-1);
  while (at !== undefined && !chain.has(at)) {
    at = holdingUp(at) ?? at;
    chain.add(at);
    at = before(at);
  }
  return chain;
}
