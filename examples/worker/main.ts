// A job runner with no HTTP: a scope for each job, inside a scope for each tenant.
import { SHUTDOWN_SIGNAL } from 'tenon-di';
import services, { Billing, CurrentJob, Tenant, type Job } from './services.js';

const CONCURRENCY = 4;
const TENANTS = ['acme', 'globex', 'initech'];

const container = services.build({ strict: true });
const shutdown = container.get(SHUTDOWN_SIGNAL);
const tenants = container.keyedScopes({
  name: 'tenant',
  idleMs: 60_000,
  setup: (scope, tenant) => scope.set(Tenant, tenant),
});

/** Stands for a message queue. */
function* queue(count: number): Generator<Job> {
  for (let id = 1; id <= count; id++)
    yield { id, tenant: TENANTS[id % TENANTS.length], durationMs: 100 + (id % 5) * 40 };
}

async function runJob(job: Job): Promise<void> {
  await using scope = tenants.createScope(job.tenant, { name: 'job' });
  // The hold is what makes a shutdown wait for this job.
  const release = scope.hold();
  try {
    scope.set(CurrentJob, job);
    const billing = await scope.getAsync(Billing);
    await billing.run();
  } finally {
    release();
  }
}

let stopping: Promise<void> | undefined;
const stop = (): Promise<void> => (stopping ??= container.dispose({ timeoutMs: 30_000 }));

async function work(jobs: Iterator<Job>): Promise<void> {
  for (let next = jobs.next(); !next.done && !shutdown.aborted; next = jobs.next()) {
    const { id } = next.value;
    await runJob(next.value).catch((error: unknown) => console.error(`Job ${id} failed:`, error));
  }
}

async function main(): Promise<void> {
  // Whatever goes wrong in the disposal is thrown by the `await` below.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stop().catch(() => {}));
  const jobs = queue(Number(process.argv[2] ?? 24));
  await Promise.all(Array.from({ length: CONCURRENCY }, () => work(jobs)));
  await stop();
  console.log('Stopped');
}

void main();
