// What `tenon profile` found, and what the terminal and the page both make of it.
import { count } from '../graph.js';

export type Work = 'create' | 'dispose';
export type Status = 'done' | 'failed' | 'unfinished';

/** One run of a service's own code: a creation, or a disposal. */
export interface Span {
  readonly type: Work;
  readonly service: string;
  /** The id with the class, where several services share a name. */
  readonly label?: string;
  readonly lifetime: string;
  /** Present for an `@OnStart` or an `@OnStop`. */
  readonly hook?: true;
  /** From the beginning of its phase. */
  readonly startMs: number;
  /** For an unfinished one, until the phase was given up. */
  readonly ms: number;
  /** For how long work that it left running held up others after its end, if it did. */
  readonly afterMs?: number;
  readonly status: Status;
  /** Whether it never yielded, so that nothing else could run meanwhile. */
  readonly blocking: boolean;
  /** Whether it is on the chain that set the phase's total. */
  readonly critical: boolean;
}

export interface Phase {
  /** That of its spans, unless a service uses a scope or a factory meanwhile. */
  readonly type: Work;
  readonly status: 'done' | 'failed' | 'timedOut';
  readonly ms: number;
  readonly error?: string;
  /** The services of the critical spans, in their order. */
  readonly chain: readonly string[];
  /** In the order of their beginning. */
  readonly spans: readonly Span[];
}

export interface Profile {
  /** Loading the module, and calling its export if that is a function. */
  readonly loadMs: number;
  readonly buildMs: number;
  readonly start: Phase;
  /** Absent if a service blocked the process before it. */
  readonly dispose?: Phase;
}

export const endOf = ({ startMs, ms }: Pick<Span, 'startMs' | 'ms'>): number => startMs + ms;

export const formatMs = (ms: number): string =>
  ms < 0.05
    ? '<0.1 ms'
    : ms >= 999.5
      ? `${(ms / 1000).toFixed(2)} s`
      : `${ms.toFixed(ms >= 9.95 ? 0 : 1)} ms`;

export const nameOf = ({ service, label = service, type, hook }: Span, phase: Phase): string =>
  hook
    ? `${label} @${type === 'create' ? 'OnStart' : 'OnStop'}`
    : type === phase.type
      ? label
      : `${type} ${label}`;

export function phasesOf({ start, dispose }: Profile): [name: string, phase: Phase][] {
  const phases: [string, Phase][] = [['Start', start]];
  return dispose?.spans.length || dispose?.error ? [...phases, ['Disposal', dispose]] : phases;
}

/** As in `Start timed out after 2.00 s`. */
export function headlineOf(name: string, { status, ms }: Phase): string {
  const verb = { done: 'took', failed: 'failed after', timedOut: 'timed out after' }[status];
  return `${name} ${verb} ${formatMs(ms)}`;
}

export const preludeOf = ({ loadMs, buildMs }: Profile): string =>
  `Before the start, loading took ${formatMs(loadMs)} and build() ${formatMs(buildMs)}.`;

export const NOTHING_STARTED =
  'No service was made: start() makes only eager and async singletons.';

/** Whether it explains a hundredth of its phase, or how that ended. */
const matters = (span: Span, { ms }: Phase): boolean =>
  span.status !== 'done' || span.ms + (span.afterMs ?? 0) >= ms / 100;

const FEW = 12;
const MANY = 40;

/** The spans that are worth a row: all of a few, and else those that say most. */
export function rowsOf(phase: Phase): Span[] {
  if (phase.spans.length <= FEW) return [...phase.spans];
  const rank = ({ status, critical }: Span): number =>
    status === 'failed' ? 3 : critical ? 2 : Number(status === 'unfinished');
  const weighty = phase.spans.filter((span) => matters(span, phase));
  const chosen = new Set(
    weighty.length > 0
      ? weighty.sort((a, b) => rank(b) - rank(a) || b.ms - a.ms).slice(0, MANY)
      : [...phase.spans].sort((a, b) => b.ms - a.ms).slice(0, FEW),
  );
  return phase.spans.filter((span) => chosen.has(span));
}

/** As in `280 more (the longest: 0.4 ms)`; empty if every span has a row. */
export function restOf(phase: Phase, rows: readonly Span[]): string {
  const shown = new Set(rows);
  const rest = phase.spans.filter((span) => !shown.has(span));
  const longest = rest.reduce((most, { ms }) => Math.max(most, ms), 0);
  return rest.length === 0 ? '' : `${rest.length} more (the longest: ${formatMs(longest)})`;
}

/** The chain as steps of text, with each stretch of quick services as one step. */
export function stepsOf(phase: Phase): string[] {
  const steps: Span[][] = [];
  for (const span of phase.spans.filter(({ critical }) => critical)) {
    const last = steps.at(-1);
    if (last && !matters(span, phase) && !matters(last[0]!, phase)) last.push(span);
    else steps.push([span]);
  }
  return steps.map((spans) => {
    const name =
      spans.length === 1 ? nameOf(spans[0]!, phase) : count(spans.length, 'quick service');
    const { afterMs } = spans[0]!;
    const after = afterMs ? `, and left ${formatMs(afterMs)} of work running` : '';
    return `${name} (${formatMs(spans.reduce((sum, { ms }) => sum + ms, 0))}${after})`;
  });
}

export const chainTitleOf = ({ status }: Phase): string =>
  status === 'done' ? 'What set the total' : 'What led there';
