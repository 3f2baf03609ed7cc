// Turns what an observer hears of one phase into its spans.
import { explainError } from '../loading/thrown.js';
import { chainOf, type Timing } from './chain.js';
import type { Phase, Work } from './profile.js';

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

export const roundMs = (ms: number): number => Math.round(ms * 1000) / 1000;

export class Timeline {
  private readonly type: Work;
  private readonly origin = performance.now();
  private readonly runs: Run[] = [];
  private endedAt: number | undefined;
  private status: Phase['status'] = 'done';
  private readonly errors: unknown[] = [];

  constructor(type: Work) {
    this.type = type;
  }

  private get hasEnded(): boolean {
    return this.endedAt !== undefined;
  }

  /** The result is for `observe` to return. */
  begin({
    type,
    service,
    lifetime,
    hook,
  }: Pick<Run, 'type' | 'service' | 'lifetime' | 'hook'>): (
    outcome: Pick<Run, 'failed' | 'error'>,
  ) => void {
    const run: Run = { type, service, lifetime, hook, start: performance.now() };
    if (!this.hasEnded) this.runs.push(run);
    queueMicrotask(() => (run.hasYielded = run.end === undefined));
    return ({ failed, error }) => {
      if (!this.hasEnded) Object.assign(run, { end: performance.now(), failed, error });
    };
  }

  /** What is still running by now is unfinished. Only the first call counts. */
  end(): void {
    this.endedAt ??= performance.now();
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

  toPhase(awaits: (service: string, other: string) => boolean): Phase {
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
    const chain = chainOf(timings, endedAt - origin, awaits);
    const spans = timings.map((timing) => ({
      ...timing,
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
