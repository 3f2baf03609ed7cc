// Tenants and their jobs always close.
import {
  all,
  asyncFactory,
  ContainerBuilder,
  factory,
  owned,
  record,
  Scope,
  scopedTo,
  SHUTDOWN_SIGNAL,
} from 'tenon-di';
import { gate, logged, settle, sleep, thrownBy, until } from '../../../test/support/helpers';

const lifetime = scopedTo('tenant');
let log, warnings;
beforeEach(() => void ([log, warnings] = [[], []]));

function setUp(services, builder = new ContainerBuilder()) {
  for (const [key, options] of Object.entries(services)) builder.add(key, options);
  const container = builder.build({ onWarning: ({ message }) => warnings.push(message) });
  const tenants = container.keyedScopes({ name: 'tenant' });
  const visit = async (key, use) => {
    const request = tenants.createScope(key);
    try {
      return await use(request);
    } finally {
      await request.dispose();
    }
  };
  return { container, tenants, visit };
}

describe('at a shutdown', () => {
  async function withBuffers(count, flush) {
    let made = 0;
    const { container, visit } = setUp({
      pool: logged(log, 'pool', 'singleton'),
      work: logged(log, 'work', 'scoped'),
      buffer: { lifetime, deps: ['pool'], useFactory: (_) => made++, dispose: flush },
    });
    for (let key = 0; key < count; key++) {
      await visit(key, (request) => request.get('buffer'));
      if (key === 0) container.createScope().get('work');
    }
    return container;
  }

  test('they close 64 at a time, after other scopes and before the singletons', async () => {
    let [running, most] = [0, 0];
    const container = await withBuffers(200, async () => {
      most = Math.max(most, ++running);
      await sleep(1);
      log.push('buffer');
      running--;
    });
    await container.dispose();
    expect([most, log]).toEqual([64, ['work', ...Array(200).fill('buffer'), 'pool']]);
  });

  test('one that hangs or fails holds up no other', async () => {
    const flush = async (n) => (n === 99 ? gate() : n === 98 ? JSON.parse('') : log.push('buffer'));
    const container = await withBuffers(100, flush);
    const first = container.dispose().catch((error) => error);
    await until(() => log.length === 99);
    expect(log).not.toContain('pool');
    await container.dispose({ timeoutMs: 1 });
    expect([(await first).errors.length, log.at(-1), warnings]).toEqual([
      1,
      'pool',
      [expect.stringContaining('the disposal of buffer')],
    ]);
  });
});

const closing = (job) => ({ dispose: () => job.dispose() });
test.each([
  ['a factory', { deps: [factory(owned('job'))], useFactory: (open) => closing(open()) }],
  [
    'an async factory',
    {
      deps: [asyncFactory(owned('job'))],
      useAsyncFactory: async (open) => closing(await sleep(1).then(open)),
    },
  ],
  ['a helper', { deps: ['helper'], useFactory: ([open]) => closing(open()) }],
  ["the tenant's helper", { deps: ['jobs'], useFactory: ([open]) => closing(open()) }],
  [
    "a helper's Scope",
    {
      deps: ['scopes'],
      useFactory: ([scope]) => {
        const job = scope.createScope();
        job.get('job');
        return closing(job);
      },
    },
  ],
  ['get', { deps: [Scope], useFactory: (scope) => closing(scope.get(owned('job'))) }],
  [
    'createScope',
    {
      deps: [Scope],
      useAsyncFactory: async (scope) => {
        const job = (await sleep(1, scope)).createScope();
        job.get('job');
        return closing(job);
      },
    },
  ],
])('a job that a service opens by %s as it is made keeps no tenant alive', async (_, mailbox) => {
  const { tenants, visit } = setUp({
    job: logged(log, 'job', 'scoped'),
    helper: { deps: [factory(owned('job'))], useFactory: (open) => [open] },
    jobs: { lifetime, deps: [factory(owned('job'))], useFactory: (open) => [open] },
    scopes: { lifetime, deps: [Scope], useFactory: (scope) => [scope] },
    mailbox: { lifetime, ...mailbox },
  });
  await visit('acme', (request) => request.getAsync('mailbox'));
  expect(log).toEqual([]);
  tenants.evict('acme');
  await settle();
  expect(log).toEqual(['job']);
});

test.each([
  ['all', factory(all(owned('handler')))],
  ['a record', factory(record({ first: owned('first'), second: owned('broken') }))],
  [
    'a record with a slow job',
    asyncFactory(record({ first: owned('slow'), second: owned('broken') })),
  ],
  [
    'a record with a plain service',
    factory(record({ first: owned('first'), second: 'brokenPart' })),
  ],
])('the jobs of %s are ended if the call fails part-way', async (_, dependency) => {
  const broken = { lifetime: 'scoped', useFactory: () => JSON.parse('') };
  const builder = new ContainerBuilder()
    .add('handler', { useExisting: 'first', multi: true })
    .add('handler', { useExisting: 'broken', multi: true });
  const { tenants, visit } = setUp(
    {
      first: logged(log, 'first', 'scoped'),
      slow: {
        lifetime: 'scoped',
        useAsyncFactory: () => sleep(5, {}),
        dispose: () => log.push('first'),
      },
      broken,
      brokenPart: { useFactory: broken.useFactory },
      bus: logged(log, 'bus', lifetime, [dependency]),
    },
    builder,
  );
  await expect(visit('acme', (request) => request.get('bus').args[0]())).rejects.toThrow('JSON');
  tenants.evict('acme');
  await until(() => log.length === 2);
  expect(log).toEqual(['first', 'bus']);
});

test('a hold that a timeout gave up on blocks no scope around it, and its late release frees no other', async () => {
  const { container, tenants } = setUp({
    db: logged(log, 'db', lifetime),
    pool: logged(log, 'pool', 'singleton'),
  });
  container.get('pool');
  const job = tenants.createScope('acme');
  job.get('db');
  const [late, other] = [job.createScope().hold(), container.hold()];
  await job.dispose({ timeoutMs: 1 });
  tenants.evict('acme');
  await until(() => log.length === 1);
  late();
  const ending = container.dispose();
  await settle();
  expect(log).toEqual(['db']);
  other();
  await ending;
  expect(log).toEqual(['db', 'pool']);
});

test("a tenant's SHUTDOWN_SIGNAL aborts before its disposers, and no other does", async () => {
  const poller = {
    lifetime,
    deps: [SHUTDOWN_SIGNAL],
    useFactory: (it) => it,
    dispose: (it) => log.push(it.aborted),
  };
  const { container, tenants, visit } = setUp({ poller });
  const [other, ofRequest] = await visit('other', (request) => [
    request.get('poller'),
    request.get(SHUTDOWN_SIGNAL),
  ]);
  const request = tenants.createScope('acme');
  const signal = request.get('poller');
  tenants.evict('acme');
  expect(signal.aborted).toBe(false);
  await request.dispose();
  expect([log, other.aborted, ofRequest.aborted, container.get(SHUTDOWN_SIGNAL).aborted]).toEqual([
    [true],
    false,
    false,
    false,
  ]);
});

test.each([
  [Promise.resolve('acme'), 'a promise'],
  [{ then() {} }, 'a promise'],
  [NaN, 'NaN'],
  [new Error('not found'), 'an error'],
])('%p is no key', (key, shown) => {
  const { tenants } = setUp({});
  expect(thrownBy(() => tenants.createScope(key))).toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(() => tenants.createScope(key)).toThrow(`is ${shown}; `);
  for (const sound of [0, false, {}, Symbol()]) tenants.createScope(sound);
  expect(tenants.size).toBe(4);
});

test('a loop that a service began as it was made is told of the eviction, and awaited', async () => {
  const useFactory = (scope, signal) =>
    void scope.withScope(async () => {
      await until(() => signal.aborted);
      log.push('loop');
    });
  const { tenants, visit } = setUp({
    poller: {
      lifetime,
      deps: [Scope, SHUTDOWN_SIGNAL],
      useFactory,
      dispose: () => log.push('poller'),
    },
  });
  await visit('acme', (request) => request.get('poller'));
  tenants.evict('acme');
  await until(() => log.length === 2);
  expect(log).toEqual(['loop', 'poller']);
});

test('loops whose jobs overlap are told of the eviction once the jobs that ran then are over', async () => {
  const { tenants, visit } = setUp({
    consumer: {
      lifetime,
      deps: [Scope, SHUTDOWN_SIGNAL],
      useFactory: (...both) => both,
      dispose: () => log.push('consumer'),
    },
  });
  const [scope, signal] = await visit('acme', (request) => request.get('consumer'));
  const earlier = scope.createScope();
  tenants.evict('acme');
  const later = scope.createScope();
  expect(signal.aborted).toBe(false);
  await earlier.dispose();
  expect([signal.aborted, log]).toEqual([true, []]);
  await later.dispose();
  expect(log).toEqual(['consumer']);
});

test('after a failed start, a dispose() that runs out of time names the creation that hangs', async () => {
  const { container } = setUp({
    slow: { lifetime: 'singleton', useAsyncFactory: () => gate() },
    broken: { lifetime: 'singleton', useAsyncFactory: async () => JSON.parse('') },
  });
  await expect(container.start()).rejects.toThrow('JSON');
  await container.dispose({ timeoutMs: 1 });
  expect(warnings).toEqual([expect.stringContaining('gave up on the creation of slow.')]);
});
