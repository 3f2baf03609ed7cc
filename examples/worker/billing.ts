import { setTimeout as sleep } from 'node:timers/promises';
import { Init, Inject, Injectable, scopedTo, scopeValue } from 'tenon-di';

export interface Job {
  id: number;
  tenant: string;
  durationMs: number;
}

export const Tenant = scopeValue<string>('Tenant', { scope: 'tenant' });
export const CurrentJob = scopeValue<Job>('CurrentJob');

/** Stands for a tenant's own database: opened by its first job, closed after its last. */
@Injectable({ lifetime: scopedTo('tenant') })
export class Ledger {
  private readonly entries: number[] = [];

  constructor(@Inject(Tenant) private readonly tenant: string) {}

  @Init()
  async open(): Promise<void> {
    await sleep(5);
    console.log(`${this.tenant}: ledger opened`);
  }

  write(entries: number[]): void {
    this.entries.push(...entries);
  }

  dispose(): void {
    console.log(`${this.tenant}: ledger closed with ${this.entries.length} entries`);
  }
}

/** Collects a job's entries, and writes them when the job's scope ends: before the ledger closes. */
@Injectable({ lifetime: 'scoped' })
export class Batch {
  readonly entries: number[] = [];

  constructor(private readonly ledger: Ledger) {}

  dispose(): void {
    this.ledger.write(this.entries);
  }
}

@Injectable()
export class Billing {
  constructor(
    @Inject(CurrentJob) private readonly job: Job,
    private readonly batch: Batch,
  ) {}

  async run(): Promise<void> {
    const { id, tenant, durationMs } = this.job;
    console.log(`${tenant}: job ${id} started`);
    await sleep(durationMs);
    this.batch.entries.push(id);
    console.log(`${tenant}: job ${id} done`);
  }
}
