// Finds the spans that set a phase's total, by walking back from its end.
import { endOf, type Span } from './profile.js';

export type Timing = Omit<Span, 'critical'>;

export interface Evidence {
  /** The services that one has to wait for, short of those behind one that has a span. */
  readonly awaitedBy: (service: string, hasSpan: (service: string) => boolean) => Iterable<string>;
  /** The spans that kept the thread from one, and for how long each did. */
  readonly stallsIn: (span: Timing) => { by: Timing; ms: number }[];
  /** The span whose code was running when the phase was given up. */
  readonly stuck: Timing | undefined;
}

export function chainOf(
  spans: readonly Timing[],
  totalMs: number,
  { awaitedBy, stallsIn, stuck }: Evidence,
): Set<Timing> {
  /** What ends this close together may have ended in either order. */
  const slack = Math.max(2, totalMs / 50);
  const byEnd = spans.filter(({ status }) => status === 'done').sort((a, b) => endOf(a) - endOf(b));
  /** By service, its spans that had ended when the walk's span began. */
  const ended = new Map<string, Timing[]>();
  for (const span of byEnd) {
    if (!ended.has(span.service)) ended.set(span.service, []);
    ended.get(span.service)!.push(span);
  }

  /** The span, with those that held it up. It is left out if it was, for all we know, ready before. */
  const toBlameFor = (span: Timing): Timing[] => {
    const stalls = span.status === 'done' ? stallsIn(span) : [];
    const held = stalls.reduce((sum, { ms }) => sum + ms, 0);
    const culprits = stalls.filter(({ ms }) => ms > slack).map(({ by }) => by);
    if (culprits.length === 0 || held < span.ms / 3) return [span];
    return span.ms - held < held / 4 ? culprits : [span, ...culprits];
  };

  /** A span begins when the last thing that it waits for ends, be that a dependency or its turn. */
  const before = (span: Timing): Timing | undefined => {
    while (byEnd.length > 0 && (byEnd.at(-1) === span || endOf(byEnd.at(-1)!) > span.startMs))
      ended.get(byEnd.pop()!.service)!.pop();
    const last = byEnd.at(-1);
    // What blocked the thread held it up, related or not.
    if (last === undefined || (last.blocking && last.ms > slack)) return last;
    const awaited = [...awaitedBy(span.service, (service) => ended.has(service))]
      .flatMap((service) => ended.get(service)?.at(-1) ?? [])
      .filter((other) => span.startMs - endOf(other) < slack);
    return awaited.sort((a, b) => endOf(b) - endOf(a))[0] ?? last;
  };

  const chain = new Set<Timing>();
  const unfinished = spans.filter(({ status }) => status === 'unfinished');
  let at =
    spans.filter(({ status }) => status === 'failed').sort((a, b) => endOf(a) - endOf(b))[0] ??
    unfinished.find((span) => span === stuck) ??
    unfinished[0] ??
    byEnd.at(-1);
  while (at !== undefined && !chain.has(at)) {
    const blamed = toBlameFor(at);
    for (const span of blamed) chain.add(span);
    at = before(blamed.reduce((a, b) => (b.startMs < a.startMs ? b : a)));
  }
  return chain;
}
