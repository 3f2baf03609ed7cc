// Turns what an observer hears of one phase into its spans.
import { explainError } from '../loading/thrown.js';
import { chainOf, type Evidence, type Timing } from './chain.js';
import type { Phase, Work } from './profile.js';
import { Thread } from './thread.js';

interface Run {
  readonly type: Work;
  readonly service: string;
  readonly lifetime: string;
  readonly hook?: true | undefined;
  readonly start: number;
  end?: number;
  failed?: boolean;
  error?: unknown;
  hasYielded?: boolean;
}

type Event = Pick<Run, 'type' | 'service' | 'lifetime' | 'hook'>;
type Outcome = Pick<Run, 'failed' | 'error'>;

export const roundMs = (ms: number): number => Math.round(ms * 1000) / 1000;

export class Timeline {
  private readonly type: Work;
  private readonly origin = performance.now();
  private readonly runs: Run[] = [];
  private readonly thread = new Thread<Run>();
  /** The run whose code was running at the end. */
  private stuck: Run | undefined;
  private endedAt: number | undefined;
  private status: Phase['status'] = 'done';
  private readonly errors: unknown[] = [];

  constructor(type: Work) {
    this.type = type;
  }

  get hasEnded(): boolean {
    return this.endedAt !== undefined;
  }

  /** The result is for `observe` to return. */
  begin({ type, service, lifetime, hook }: Event): (outcome: Outcome) => void {
    const run: Run = { type, service, lifetime, hook, start: performance.now() };
    if (this.hasEnded) return () => {};
    this.runs.push(run);
    queueMicrotask(() => (run.hasYielded = run.end === undefined));
    const leaveThread = this.thread.begin(run);
    return ({ failed, error }) => {
      leaveThread();
      if (!this.hasEnded) Object.assign(run, { end: performance.now(), failed, error });
    };
  }

  /** What is still running by now is unfinished. Only the first call counts. */
  end(at = performance.now()): void {
    if (this.hasEnded) return;
    this.endedAt = at;
    this.stuck = this.thread.current;
    this.thread.stop();
  }

  /** Ends it on a thread that does not come free. */
  interrupt(): void {
    if (this.hasEnded) return;
    this.end();
    this.stuck = this.thread.latest;
  }

  /** Notes a run of an earlier phase, which has gone on until now. */
  carryOver(event: Event, outcome: Outcome): void {
    const { type, service, lifetime, hook } = event;
    const times = { start: this.origin, end: performance.now(), hasYielded: true };
    if (!this.hasEnded) this.runs.unshift({ type, service, lifetime, hook, ...times, ...outcome });
  }

  get isEmpty(): boolean {
    return this.runs.length === 0 && this.errors.length === 0;
  }

  /** When its last run ended; `undefined` while one is under way. */
  get idleSince(): number | undefined {
    const latest = this.runs.reduce((time, { end = Infinity }) => Math.max(time, end), this.origin);
    return latest === Infinity ? undefined : latest;
  }

  /** What its own kind of work has thrown. */
  get thrown(): unknown[] {
    return this.runs.flatMap(({ type, failed, error }) =>
      failed && type === this.type ? [error] : [],
    );
  }

  /** For a phase that was abandoned, if its own error never comes. */
  abandon(): void {
    const culprit = this.runs.filter(({ failed }) => failed).at(-1);
    if (culprit) this.fault('failed', culprit.error);
    else this.fault('timedOut', 'It did not finish in time.');
  }

  fault(status: 'failed' | 'timedOut', error: unknown): void {
    if (this.status !== 'timedOut') this.status = status;
    if (!this.errors.includes(error)) this.errors.push(error);
  }

  toPhase(awaitedBy: Evidence['awaitedBy']): Phase {
    const { origin, endedAt = performance.now(), status, errors } = this;
    const timings = this.runs.map(
      ({ type, service, lifetime, hook, start, end, failed, hasYielded }): Timing => ({
        type,
        service,
        lifetime,
        ...(hook && { hook }),
        startMs: start - origin,
        ms: (end ?? endedAt) - start,
        status: end === undefined ? 'unfinished' : failed ? 'failed' : 'done',
        blocking: !hasYielded,
      }),
    );
    const timingOf = new Map(this.runs.map((run, i) => [run, timings[i]!]));
    const runOf = new Map(this.runs.map((run, i) => [timings[i]!, run]));
    const chain = chainOf(timings, endedAt - origin, {
      awaitedBy,
      stallsIn: (span) =>
        (this.thread.heldUp.get(runOf.get(span)!) ?? []).map(({ by, start, end }) => ({
          by: timingOf.get(by)!,
          ms: end - start,
        })),
      stuck: this.stuck && timingOf.get(this.stuck),
    });
    const after = new Map<Timing | undefined, number>();
    for (const { by, start, end } of new Set([...this.thread.heldUp.values()].flat())) {
      const [timing, ms] = [timingOf.get(by), end - Math.max(start, by.end ?? end)];
      if (ms >= 1) after.set(timing, (after.get(timing) ?? 0) + ms);
    }
    const spans = timings.map((timing) => ({
      ...timing,
      ...(after.has(timing) && { afterMs: roundMs(after.get(timing)!) }),
      startMs: roundMs(timing.startMs),
      ms: roundMs(timing.ms),
      critical: chain.has(timing),
    }));
    return {
      type: this.type,
      status,
      ms: roundMs(endedAt - origin),
      ...(errors.length > 0 && { error: errors.map(explainError).join('\n') }),
      chain: spans.filter(({ critical }) => critical).map(({ service }) => service),
      spans,
    };
  }
}
