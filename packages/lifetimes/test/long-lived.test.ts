// What holds for a singleton holds for each owner that outlives a request.
import { asyncFactory, factory, Inject, lazy, owned, Scope, scopedTo } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/ambient';
import { broken, retirable, workbench } from '../../../test/support/graphs';
import { gate, settle, sleep, thrownBy, until } from '../../../test/support/helpers';

const { log, build } = workbench();
afterEach(() => jest.useRealTimers());

/** The built-in lifetimes of another copy of Tenon. */
let other;
jest.isolateModules(() => (other = require('tenon-di/lifetimes')));

function keyed(container) {
  let home;
  const tenants = container.keyedScopes({ name: 'tenant', setup: (scope) => (home = scope) });
  return { request: tenants.createScope('acme'), home, retire: () => tenants.evict('acme') };
}
const named = (container, home = container.createScope({ name: 'tenant' })) => ({
  request: home.createScope(),
  home,
});
const plain = (container, { retire }) => ({ request: container.createScope(), retire });

const RETIRABLE = [
  ['a keyed scope', () => scopedTo('tenant'), keyed],
  ['a custom lifetime', () => retirable(), plain],
  ['a custom lifetime of a low rank', () => retirable(200), plain],
];
const OWNERS = [
  ['the container', () => 'singleton', plain],
  ['a named scope', () => scopedTo('tenant'), (container) => named(container)],
  ["another copy's named scope", () => other.scopedTo('tenant'), keyed],
  ...RETIRABLE,
];

/** `nodes` gets the lifetime under test. */
function setUp(makeLifetime, enter, nodes) {
  const lifetime = makeLifetime();
  const container = build(nodes(lifetime));
  return { container, ...enter(container, lifetime) };
}

describe.each(OWNERS)('in %s', (_, makeLifetime, enter) => {
  const open = (nodes) => setUp(makeLifetime, enter, nodes);
  const list = (lifetime, ...deps) => ({ lifetime, deps, useFactory: (...args) => args });

  test("nothing that a service is made with keeps the first caller's ambient scope", async () => {
    const { request, home } = open((lifetime) => ({
      probe: { useFactory: () => sleep(1).then(currentScope) },
      slow: { useAsyncFactory: () => sleep(1).then(() => [currentScope()]) },
      middle: list('scoped', lazy('probe')),
      direct: list(lifetime, 'probe', lazy('probe'), lazy(lazy('probe')), owned('middle')),
      async: list(lifetime, 'slow'),
    }));
    await runInScope(request, async () => {
      const [now, later, last, part] = request.get('direct');
      const [[slow]] = await request.getAsync('async');
      const scopes = await Promise.all([
        now,
        later.value,
        last.value.value,
        part.value[0].value,
        slow,
      ]);
      expect(scopes.map((scope) => scope === home)).toEqual(Array(5).fill(true));
    });
  });

  test('what a service that fails was made with is disposed at once, dependents first', async () => {
    const { request, container } = open((lifetime) => ({
      ...Object.fromEntries(
        ['given', 'owned', 'lazy', 'job', 'late'].map((key) => [key, ['transient']]),
      ),
      older: ['transient', lazy('late')],
      pool: ['singleton'],
      client: {
        lifetime,
        deps: ['given', 'pool', owned('owned'), lazy('lazy'), factory(owned('job')), 'older'],
        useFactory(_given, _pool, _owned, later, newJob, older) {
          void [later.value, newJob(), older.args[0].value];
          throw new Error('down');
        },
      },
    }));
    for (let i = 0; i < 2; i++) {
      expect(() => request.get('client')).toThrow('down');
      expect(log.indexOf('older')).toBeLessThan(log.indexOf('late'));
      expect(log.splice(0).sort()).toEqual(['given', 'job', 'late', 'lazy', 'older', 'owned']);
    }
    await container.dispose();
    expect(log).toEqual(['pool']);
  });

  test('so is what a lazy that fails was made with, and the rest stays until the end', async () => {
    const { request, container } = open((lifetime) => ({
      before: ['transient'],
      part: ['transient'],
      after: ['transient'],
      fails: broken('transient', 'part'),
      client: [lifetime, 'before', lazy('fails'), lazy('after')],
    }));
    const [, fails, after] = request.get('client').args;
    expect(() => fails.value).toThrow('broken');
    void after.value;
    await settle();
    expect(log).toEqual(['part']);
    await container.dispose();
    expect(log).toEqual(['part', 'client', 'after', 'before']);
  });

  test('but not while a sibling is still being made with it, nor before that sibling', async () => {
    const arrival = gate();
    const { request } = open((lifetime) => ({
      connection: ['transient'],
      migrator: {
        deps: ['connection'],
        useAsyncFactory: () => arrival.then(() => log.push('migrated')),
        dispose: () => log.push('migrator'),
      },
      broker: { useAsyncFactory: () => Promise.reject(new Error('down')) },
      app: list(lifetime, 'migrator', 'broker'),
    }));
    await expect(request.getAsync('app')).rejects.toThrow('down');
    await settle();
    expect(log).toEqual([]);
    arrival.open();
    await settle();
    expect(log).toEqual(['migrated', 'migrator', 'connection']);
  });

  test('nor while the disposer of the instance that failed is at work', async () => {
    class Client {
      @Inject('connection') set connection(_) {
        throw new Error('down');
      }
      dispose = () => sleep(1).then(() => log.push('client'));
    }
    const { request } = open((lifetime) => ({
      connection: ['transient'],
      client: { lifetime, useClass: Client },
    }));
    expect(() => request.get('client')).toThrow('down');
    await until(() => log.length === 2);
    expect(log).toEqual(['client', 'connection']);
  });

  test('a service is made in the same ambient scope if its first caller has none', () => {
    const { request, home } = open((lifetime) => ({
      probe: { lifetime, useFactory: () => [currentScope()] },
    }));
    runInScope(request, () => {});
    expect(request.get('probe')[0] === home).toBe(true);
  });

  test('a sibling that is made only after the failure is disposed whole', async () => {
    const arrival = gate();
    const { request } = open((lifetime) => ({
      pool: { lifetime: 'singleton', useAsyncFactory: () => arrival },
      connection: ['transient'],
      repository: {
        deps: ['connection', 'pool'],
        useFactory: () => log.push('made'),
        dispose: () => log.push('repository'),
      },
      broker: { useAsyncFactory: () => Promise.reject(new Error('down')) },
      app: list(lifetime, 'repository', 'broker'),
    }));
    await expect(request.getAsync('app')).rejects.toThrow('down');
    arrival.open();
    await settle();
    expect(log).toEqual(['made', 'repository', 'connection']);
  });
});

describe.each(RETIRABLE)('%s that is retired', (_, makeLifetime, enter) => {
  const open = (dependency) =>
    setUp(makeLifetime, enter, (lifetime) => ({
      job: ['scoped'],
      worker: ['transient', factory(owned('job'))],
      exporter: [lifetime, dependency],
    }));

  test.each([
    ['factory(owned)', factory(owned('job')), (newJob) => newJob()],
    ['asyncFactory(owned)', asyncFactory(owned('job')), (newJob) => newJob()],
    ['Scope', Scope, (scope) => scope.get(owned('job'))],
    ['createScope', Scope, (scope, job = scope.createScope()) => (job.get('job'), job)],
    ['a part of it', owned('worker'), (worker) => worker.value.args[0]()],
  ])('stays until a job ends that its service opened by %s', async (_, dependency, start) => {
    const { request, retire } = open(dependency);
    const job = await start(request.get('exporter').args[0]);
    await request.dispose();
    retire();
    await settle();
    expect(log).toEqual([]);
    await job.dispose();
    expect(log.slice(0, 2)).toEqual(['job', 'exporter']);
  });

  test.each([
    ['owned', owned('job'), () => {}],
    ['lazy(owned)', lazy(owned('job')), (job) => job.value],
    ['owned(owned)', owned(owned('job')), () => {}],
  ])('does not wait for the %s that its service lives with', async (_, dependency, use) => {
    const { request, retire } = open(dependency);
    use(request.get('exporter').args[0]);
    await request.dispose();
    retire();
    expect(log).toEqual(['exporter', 'job']);
  });

  test('stays for a job that is opened under a hold', async () => {
    const { request, retire } = open(Scope);
    const [scope] = request.get('exporter').args;
    const release = scope.hold();
    await request.dispose();
    retire();
    const job = scope.get(owned('job'));
    release();
    await settle();
    expect(log).toEqual([]);
    const again = scope.hold();
    await job.dispose();
    expect(log).toEqual(['job']);
    again();
    await settle();
    expect(log).toEqual(['job', 'exporter']);
  });

  test('is not disposed in the ambient scope of whoever retires it', async () => {
    const { container, request, retire, home } = setUp(makeLifetime, enter, (lifetime) => ({
      cache: { lifetime, useFactory: () => 1, dispose: () => log.push(currentScope() === home) },
    }));
    request.get('cache');
    await request.dispose();
    runInScope(container.createScope(), retire);
    expect(log).toEqual([true]);
  });

  test('does not wait for a job that ended with the scope around it', async () => {
    const { request, retire } = open(owned(Scope));
    const part = request.get('exporter').args[0];
    part.value.createScope();
    await Promise.all([request.dispose(), part.dispose()]);
    retire();
    expect(log).toEqual(['exporter']);
  });
});

test('what a failing service fetched is disposed with it only if no other can have asked for it', () => {
  const fetching = (fetch, ...deps) => ({
    lifetime: scopedTo('tenant'),
    deps: [Scope, ...deps],
    useFactory: (...args) => (fetch(...args), broken().useFactory()),
  });
  const container = build({
    socket: ['transient'],
    repo: [scopedTo('tenant'), Scope],
    alone: fetching((scope) => scope.get('socket')),
    report: fetching((_, repo) => repo.args[0].get('socket'), 'repo'),
    root: { ...fetching((scope) => scope.get('socket')), lifetime: 'singleton' },
  });
  const tenant = container.createScope({ name: 'tenant' });
  const counts = ['alone', 'alone', 'report'].map(
    (key) => thrownBy(() => tenant.get(key)) && log.length,
  );
  expect(counts).toEqual([1, 2, 2]);
  expect(thrownBy(() => tenant.get('root')).code).toBe('SCOPE_REQUIRED');
});

test('a tenant is idle only from the end of its last job', async () => {
  jest.useFakeTimers();
  const tenants = build({
    job: ['scoped'],
    exporter: [scopedTo('tenant'), factory(owned('job'))],
  }).keyedScopes({ name: 'tenant', idleMs: 100 });
  const request = tenants.createScope('acme');
  const [newJob] = request.get('exporter').args;
  await request.dispose();
  jest.advanceTimersByTime(99);
  const job = newJob();
  jest.advanceTimersByTime(500);
  await job.dispose();
  jest.advanceTimersByTime(99);
  expect([log, tenants.size]).toEqual([['job'], 1]);
  jest.advanceTimersByTime(1);
  expect(log).toEqual(['job', 'exporter']);
});

test('an owner is not kept alive by a part of its own that asks for its service', () => {
  const lifetime = retirable();
  const container = build({ self: [lifetime, owned(lazy('self'))] });
  void container.get('self').args[0].value.value;
  lifetime.retire();
  expect(log).toEqual(['self']);
});

test.each([['scoped'], [scopedTo('request')]])(
  "a request is not long-lived: what its %p service fails with waits, and it has the caller's ambient scope",
  (lifetime) => {
    const request = build({
      part: ['transient'],
      fails: broken(lifetime, 'part', Scope),
      probe: { lifetime, useFactory: () => currentScope(), dispose: false },
    }).createScope({ name: 'request' });
    thrownBy(() => request.get('fails'));
    const nested = request.createScope();
    expect([log, runInScope(nested, () => request.get('probe')) === nested]).toEqual([[], true]);
  },
);

test("what a singleton's factory makes at a later call has the caller's ambient scope", () => {
  const container = build({
    probe: { useFactory: () => [currentScope()] },
    holder: { useFactory: (probe) => probe, deps: [lazy('probe')] },
    maker: { useFactory: (make) => make, deps: [factory('holder')], lifetime: 'singleton' },
  });
  const request = container.createScope();
  expect(runInScope(request, () => container.get('maker')().value[0]) === request).toBe(true);
});
