// Requests and jobs in tenants that are evicted under them, and then a shutdown with 2,000 open.
import { setTimeout as sleep } from 'node:timers/promises';
import { all, asyncFactory, ContainerBuilder, owned, scopedTo, scopeValue } from '@tenon-di/core';

const OPEN = 2000;
const CONCURRENCY = 200;
const FLUSH_MS = 20;
/** One after another, the tenants would take 40 s. */
const SHUTDOWN_MS = 10_000;

export async function soakTenants(total, random) {
  const counts = { made: 0, disposed: 0, usedAfterDisposal: 0, wrong: 0, errors: 0, failedJobs: 0 };
  class Resource {
    closed = false;
    constructor(tenant, ...below) {
      Object.assign(this, { tenant, below });
      counts.made++;
    }
    use() {
      if (this.closed) counts.usedAfterDisposal++;
      for (const each of this.below) each.use();
      return this.tenant;
    }
    dispose() {
      this.use();
      this.closed = true;
      counts.disposed++;
    }
  }
  const failure = new Error('The handler failed.');
  const Tenant = scopeValue('Tenant', { scope: 'tenant' });
  const lifetime = scopedTo('tenant');
  const resource = { deps: [Tenant, 'db'], useFactory: (...args) => new Resource(...args) };
  const container = new ContainerBuilder({ scopes: ['tenant'] })
    .add('pool', { lifetime: 'singleton', useFactory: () => new Resource() })
    .add('db', {
      lifetime,
      deps: [Tenant, 'pool'],
      useAsyncFactory: async (...args) => new Resource(...(await sleep(1, args))),
      dispose: (db) => sleep(FLUSH_MS).then(() => db.dispose()),
    })
    .add('work', { ...resource, lifetime: 'scoped' })
    .add('handler', { ...resource, lifetime: 'scoped', multi: true })
    .add('handler', {
      lifetime: 'scoped',
      multi: true,
      useAsyncFactory: () => (random() < 0.2 ? Promise.reject(failure) : {}),
    })
    .add('bus', {
      lifetime,
      deps: [asyncFactory(all(owned('handler'))), asyncFactory(owned('work')), 'db'],
      async useAsyncFactory(publish, open, _db) {
        const own = await open();
        return { publish, dispose: () => own.dispose() };
      },
    })
    .build({ pedantic: true, onError: () => counts.errors++, onWarning: () => counts.errors++ });
  const tenants = container.keyedScopes({
    name: 'tenant',
    max: OPEN,
    setup: (scope, key) => scope.set(Tenant, key),
  });

  /** The jobs outlast the request, and may outlast their tenant's retirement. */
  async function serve(key, evicts) {
    const request = tenants.createScope(key);
    const [work, bus] = await Promise.all([request.getAsync('work'), request.getAsync('bus')]);
    const jobs = await bus
      .publish()
      .catch((error) => (error === failure ? counts.failedJobs++ : counts.errors++, []));
    if (evicts) tenants.evict(key);
    if (work.use() !== key) counts.wrong++;
    await request.dispose();
    await sleep(1);
    if (jobs.length > 0 && jobs[0].value.use() !== key) counts.wrong++;
    await Promise.all(jobs.map((job) => job.dispose()));
  }
  async function load(count, request) {
    let sent = 0;
    const client = async () => {
      while (sent < count) await request(sent++);
    };
    await Promise.all(Array.from({ length: CONCURRENCY }, client));
  }

  await load(total, () => serve(Math.floor(random() * 2 * OPEN), random() < 0.1));
  await load(OPEN, (i) => serve(`last ${i}`, false));
  await sleep(10 * FLUSH_MS);
  // Each open tenant has its database and its own job. A retired one that was left open has more.
  const isRetiredClosed = tenants.size === OPEN && counts.made - counts.disposed === 2 * OPEN + 1;
  const start = performance.now();
  await container.dispose({ timeoutMs: SHUTDOWN_MS });
  const shutdownMs = Math.round(performance.now() - start);
  const isSound =
    isRetiredClosed &&
    counts.made === counts.disposed &&
    counts.failedJobs > 0 &&
    counts.usedAfterDisposal + counts.wrong + counts.errors === 0;
  return { isSound, counts: { ...counts, isRetiredClosed, shutdownMs } };
}
