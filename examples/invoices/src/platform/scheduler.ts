import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, marked, marker, OnStart, OnStop, Scope, type Marked } from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { Logger } from './logger.js';
import { Settings } from './settings.js';

type Pause = (settings: Settings) => number;
type Job = () => Promise<unknown>;

/** Marks a periodic job. Its value gives the milliseconds from the end of one run to the next. */
export const Every = marker<Pause, Job>('Every');

@Injectable({ lifetime: 'singleton' })
export class Scheduler {
  private readonly stopping = new AbortController();
  private loops: Promise<void>[] = [];

  constructor(
    @Inject(marked(Every)) private readonly jobs: Marked<Pause, Job>[],
    private readonly scope: Scope,
    @Inject(Settings) private readonly settings: Settings,
    @Inject(Logger) private readonly log: Logger,
  ) {}

  @OnStart()
  begin(): void {
    this.loops = this.jobs.map((job) => this.repeat(job, job.value(this.settings)));
  }

  /** Nothing is closed before this returns, so a run that has begun keeps its database. */
  @OnStop()
  async drain(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }

  private async repeat(job: Marked<Pause, Job>, pauseMs: number): Promise<void> {
    const { signal } = this.stopping;
    while (await sleep(pauseMs, true, { signal }).catch(() => false)) {
      await this.scope
        .withScope((scope) => runInScope(scope, async () => (await job.resolve(scope))()))
        .catch((err: unknown) => this.log.error({ err, job: job.class.name }, 'job failed'));
    }
  }
}
