// No failure hangs, is lost or is blamed on the wrong thing.
import { asyncFactory, ContainerBuilder, factory, Init, lazy, owned, Scope } from 'tenon-di';
import { workbench } from '../../../test/support/graphs';
import { gate, settle, sleep, thrownBy } from '../../../test/support/helpers';

const { log, reported, build } = workbench();
afterEach(() => jest.useRealTimers());

const singleton = (useAsyncFactory, ...deps) => ({ lifetime: 'singleton', deps, useAsyncFactory });
const down = () => Promise.reject(new Error('down'));
const codeOf = (promise) =>
  promise.then(
    () => 'resolved',
    (error) => error.code,
  );

describe('a cycle among async factories', () => {
  const CONFIGS = [
    ['a value', { useValue: {} }],
    ['an async singleton', singleton(() => sleep(1))],
    ['an async transient', { useAsyncFactory: () => sleep(1) }],
  ];

  test.each(CONFIGS)('is reported when they also take %s', async (_, config) => {
    const viaScope = (key) => singleton((scope) => scope.getAsync(key), Scope, 'config');
    const asking = (key) => singleton((get) => get(), asyncFactory(key), 'config');
    const taking = (key) => singleton(async () => ({}), key);
    const plain = (key) => ({ deps: [key], useFactory: () => ({}) });
    for (const nodes of [
      { a: asking('b'), b: taking('a') },
      { b: taking('a'), a: viaScope('b') },
      { a: asking('b'), b: asking('a') },
      { a: asking('b'), b: asking('c'), c: taking('d'), d: plain('a') },
    ]) {
      expect(await codeOf(build({ config, ...nodes }).start())).toBe('CIRCULAR_DEPENDENCY');
    }
    const again = { ...asking('again'), lifetime: 'transient' };
    expect(await codeOf(build({ config, again }).getAsync('again'))).toBe('CIRCULAR_DEPENDENCY');
  });

  test('is reported from an @Init() method, and to a get', async () => {
    class Bus {
      constructor(readonly getCache) {}
      @Init() init() {
        return this.getCache();
      }
    }
    const container = build({
      config: singleton(() => sleep(1)),
      bus: { useClass: Bus, lifetime: 'singleton', deps: [asyncFactory('cache'), 'config'] },
      cache: singleton(async () => ({}), 'bus'),
      self: singleton(async (self) => self.value, lazy('self')),
    });
    expect(await codeOf(container.getAsync('cache'))).toBe('CIRCULAR_DEPENDENCY');
    expect(await codeOf(container.getAsync('self'))).toBe('CIRCULAR_DEPENDENCY');
  });

  test('is reported of a plain factory whose async dependency exists', async () => {
    const scope = build({
      db: { lifetime: 'scoped', useAsyncFactory: async () => ({}) },
      self: { deps: [asyncFactory('self'), 'db'], useFactory: (self) => self() },
    }).createScope();
    await scope.getAsync('db');
    expect(await codeOf(scope.getAsync('self'))).toBe('CIRCULAR_DEPENDENCY');
  });

  test('is not two that wait for a third, a recursion that ends, or a call that is made later', async () => {
    let depth = 0;
    const container = build({
      config: singleton(() => sleep(1)),
      a: singleton((get) => get(), asyncFactory('config')),
      b: singleton((get) => get(), asyncFactory('a'), 'config'),
      tree: {
        deps: [asyncFactory('tree')],
        useAsyncFactory: async (child) => (++depth < 150 ? (await child()) + 1 : 1),
      },
      early: singleton(async (get) => ({ later: sleep(1).then(get) }), asyncFactory('late')),
      late: singleton(async () => 'late', 'early'),
    });
    await container.start();
    expect([await container.getAsync('tree'), await container.get('early').later]).toEqual([
      150,
      'late',
    ]);
  });
});

describe('a stack overflow', () => {
  const runaway = () => runaway() + 1;

  test.each([0, 3, 100])(
    "in a constructor's own code is its own, %d levels down a tree",
    (levels) => {
      let level = 0;
      const container = build({
        tree: {
          deps: [factory('tree')],
          useFactory: (child) => (level++ < levels ? child() : runaway()),
        },
      });
      const error = thrownBy(() => container.get('tree'));
      expect([error.name, error.stack]).toEqual(['RangeError', expect.stringContaining('runaway')]);
    },
  );

  test('that comes of a cycle is its cause', () => {
    const dig = (depth, then) => (depth === 0 ? then() : dig(depth - 1, then) + 1);
    const container = build({
      self: { deps: [factory('self')], useFactory: (self) => dig(500, self) },
    });
    for (let i = 0; i < 2; i++) {
      const { code, cause } = thrownBy(() => container.get('self'));
      expect([code, cause.name]).toEqual(['CIRCULAR_DEPENDENCY', 'RangeError']);
    }
  });
});

test('an owned graph that fails does not keep its caller, and is disposed when its creations are through', async () => {
  const arrival = gate();
  const container = build({
    connection: ['scoped'],
    slow: { deps: ['connection'], useAsyncFactory: () => arrival, dispose: () => log.push('slow') },
    quick: { deps: ['connection'], useAsyncFactory: down },
    job: ['scoped', 'slow', 'quick'],
  });
  await expect(container.getAsync(owned('job'))).rejects.toThrow('down');
  expect(log).toEqual([]);
  arrival.open();
  await settle();
  expect(log).toEqual(['slow', 'connection']);
});

describe('the disposal of what a failure left', () => {
  class Client {
    @Init() connect() {
      return down();
    }
  }
  const CASES = [
    [
      'start()',
      (dispose) => ({ queue: { useValue: 1, dispose }, db: singleton(down) }),
      (c) => c.start(),
    ],
    [
      'a singleton',
      (dispose) => ({ part: { useFactory: () => 1, dispose }, db: singleton(down, 'part') }),
      (c) => c.getAsync('db'),
    ],
    [
      'an @Init()',
      (dispose) => ({ db: { useClass: Client, dispose } }),
      (c) => c.createScope().getAsync('db'),
    ],
    [
      'an owned',
      (dispose) => ({
        part: { useFactory: () => 1, dispose },
        db: { deps: ['part'], useAsyncFactory: down },
      }),
      (c) => c.getAsync(owned('db')),
    ],
  ];

  test.each(CASES)('of %s is waited for', async (_, nodes, fail) => {
    jest.useFakeTimers();
    const closing = gate();
    const outcome = fail(build(nodes(() => closing))).catch((error) => log.push(error.message));
    await jest.advanceTimersByTimeAsync(499);
    expect(log).toEqual([]);
    closing.open();
    await outcome;
    expect([log, reported, jest.getTimerCount()]).toEqual([['down'], [], 0]);
  });

  test.each(CASES)('of %s cannot hide it by hanging', async (_, nodes, fail) => {
    jest.useFakeTimers();
    void fail(build(nodes(gate))).catch((error) => log.push(error.message));
    await jest.advanceTimersByTimeAsync(500);
    expect([log, reported.map(({ message }) => message)]).toEqual([[], ['down']]);
    await jest.advanceTimersByTimeAsync(4500);
    expect(log).toEqual(['down']);
  });

  test('is told of once and waited for once, though it hangs at several levels', async () => {
    jest.useFakeTimers();
    const container = build({ db: { useClass: Client, lifetime: 'singleton', dispose: gate } });
    void container.start().catch((error) => log.push(error.message));
    await jest.advanceTimersByTimeAsync(5000);
    expect([log, reported.length]).toEqual([['down'], 1]);
  });

  test('is waited for when the container refuses a transient, which onError does not hear of', async () => {
    jest.useFakeTimers();
    const closing = gate();
    const container = build({
      file: { useAsyncFactory: async () => ({ dispose: () => closing }) },
    });
    const outcome = container.getAsync('file').catch((error) => log.push(error.code));
    await jest.advanceTimersByTimeAsync(1000);
    expect([log, reported]).toEqual([[], []]);
    closing.open();
    await outcome;
    expect(log).toEqual(['SCOPE_REQUIRED']);
  });
});

describe('a failed start()', () => {
  const migrating = (arrival, lifetime, use, ...deps) => ({
    lifetime,
    deps,
    useAsyncFactory: async (...args) => [use(...args), await arrival, log.push('migrated')],
    dispose: () => log.push('migrator'),
  });
  const ALL_LATER = [];

  test.each([
    [
      'is given',
      (arrival) => ({ migrator: migrating(arrival, 'singleton', () => {}, 'pool') }),
      ['idle'],
    ],
    [
      'took lazily',
      (arrival) => ({
        migrator: migrating(arrival, 'singleton', (pool) => pool.value, lazy('pool')),
      }),
      ['idle'],
    ],
    [
      'may have fetched',
      (arrival) => ({
        migrator: migrating(
          arrival,
          'singleton',
          (scope) => scope.createScope().get('pool'),
          Scope,
        ),
      }),
      ALL_LATER,
    ],
    [
      'has in a scope of its own',
      (arrival) => ({
        migrator: migrating(arrival, 'scoped', () => {}, 'pool'),
        app: singleton(async () => {}, owned('migrator')),
      }),
      ALL_LATER,
    ],
  ])('keeps what a running creation %s until that is through', async (_, nodes, atOnce) => {
    const arrival = gate();
    const container = build({
      socket: ['transient'],
      pool: ['singleton', 'socket'],
      idle: ['singleton'],
      ...nodes(arrival),
      broker: singleton(() => sleep(1).then(down), 'idle'),
    });
    await expect(container.start()).rejects.toThrow('down');
    expect([log.splice(0), container.disposed]).toEqual([atOnce, true]);
    void sleep(5).then(arrival.open);
    await container.dispose();
    expect(log.filter((name) => name !== 'idle')).toEqual([
      'migrated',
      'migrator',
      'pool',
      'socket',
    ]);
  });

  test('waits for no hold, and each caller waits for the disposers', async () => {
    const container = build({
      pool: { useValue: 1, dispose: () => sleep(5).then(() => log.push('pool')) },
      work: ['scoped'],
      db: singleton(down),
    });
    const request = container.createScope();
    request.get('work');
    request.hold();
    const calls = [1, 2].map(() => container.start().catch(() => [...log]));
    expect(await Promise.all(calls)).toEqual(Array(2).fill(['work', 'pool']));
  });
});

test('start() that dispose() overtakes is SCOPE_DISPOSED, and does not hurry the disposal', async () => {
  const container = build({ db: { ...singleton(() => sleep(1)), dispose: () => log.push('db') } });
  const release = container.hold();
  const [starting, ending] = [container.start(), container.dispose()];
  expect([await codeOf(starting), await codeOf(container.start())]).toEqual(
    Array(2).fill('SCOPE_DISPOSED'),
  );
  expect(log).toEqual([]);
  release();
  await ending;
  expect(log).toEqual(['db']);
});

test('start() on a disposed container makes nothing', async () => {
  const container = build({ db: singleton(async () => log.push('made')) });
  container.hold();
  void container.dispose();
  expect([await codeOf(container.start()), log]).toEqual(['SCOPE_DISPOSED', []]);
});

test('a scope works on after the only service that took it has failed', () => {
  const useFactory = () => {
    throw new Error('broken');
  };
  const scope = new ContainerBuilder()
    .add('taker', { lifetime: 'scoped', deps: [Scope], useFactory })
    .add('port', { useValue: 80 })
    .build()
    .createScope();
  expect(() => scope.get('taker')).toThrow('broken');
  expect(scope.get(factory('port'))()).toBe(80);
});
