import { Inject, Injectable, OnStart, OnStop, Scope, token } from 'tenon-di';
import type { Container, KeyedScopes } from 'tenon-di';
import { Billing, CurrentJob, Tenant, type Job } from './billing.js';

const CONCURRENCY = 4;

export type Queue = Iterator<Job>;
export const Queue = token<Queue>('Queue');

/** Takes jobs from `start()` until `dispose()`, and runs each in a scope inside its tenant's. */
@Injectable({ lifetime: 'singleton' })
export class Consumer {
  /** Settles when no job is running, and no more will be taken. */
  idle: Promise<unknown> = Promise.resolve();
  private isStopping = false;
  private readonly tenants: KeyedScopes;

  constructor(
    @Inject(Queue) private readonly queue: Queue,
    root: Scope,
  ) {
    // A singleton's scope is the container.
    this.tenants = (root as Container).keyedScopes({
      name: 'tenant',
      idleMs: 60_000,
      setup: (scope, tenant) => scope.set(Tenant, tenant),
    });
  }

  @OnStart()
  subscribe(): void {
    this.idle = Promise.all(Array.from({ length: CONCURRENCY }, () => this.work()));
  }

  /** Nothing is closed before this returns, so the jobs in flight keep their ledgers. */
  @OnStop()
  async drain(): Promise<void> {
    this.isStopping = true;
    await this.idle;
  }

  private async work(): Promise<void> {
    while (!this.isStopping) {
      const next = this.queue.next();
      if (next.done) return;
      const { id } = next.value;
      await this.run(next.value).catch((error: unknown) =>
        console.error(`Job ${id} failed:`, error),
      );
    }
  }

  private async run(job: Job): Promise<void> {
    await using scope = this.tenants.createScope(job.tenant, { name: 'job' });
    scope.set(CurrentJob, job);
    const billing = await scope.getAsync(Billing);
    await billing.run();
  }
}
