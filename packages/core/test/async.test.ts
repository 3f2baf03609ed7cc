import {
  all,
  asyncFactory,
  ContainerBuilder,
  factory,
  Init,
  Inject,
  Injectable,
  owned,
} from 'tenon-di';
import { gate, logged, settle, thrownBy } from '../../../test/support/helpers';

const builder = () => new ContainerBuilder();
const list = (lifetime, ...deps) => ({ lifetime, deps, useFactory: (...args) => args });
/** An async service that arrives when `arrival` does, and logs its disposal. */
const arriving = (log, name, lifetime, arrival, deps = []) => ({
  lifetime,
  deps,
  useAsyncFactory: async () => {
    await arrival;
    return { dispose: () => log.push(name) };
  },
});

test('a thousand racing callers open one connection, and one that failed is tried again', async () => {
  const connect = jest.fn().mockRejectedValueOnce(new Error('refused')).mockResolvedValue({});
  const container = builder()
    .add('db', { useAsyncFactory: connect, lifetime: 'singleton' })
    .add('repo', list('scoped', 'db'))
    .build();
  const race = () =>
    Promise.allSettled(
      Array.from({ length: 1000 }, () => container.createScope().getAsync('repo')),
    );
  expect(new Set((await race()).map(({ reason }) => reason.message))).toEqual(new Set(['refused']));
  expect(new Set((await race()).map(({ value }) => value[0])).size).toBe(1);
  expect(connect).toHaveBeenCalledTimes(2);
});

test('get works once every async service below exists, and not before', async () => {
  const opened = gate();
  const scope = builder()
    .add('db', arriving([], 'db', 'scoped', opened))
    .add('repo', list('scoped', 'db'))
    .add('top', list('scoped', 'repo'))
    .build()
    .createScope();
  expect(thrownBy(() => scope.get('top'))).toMatchObject({
    code: 'ASYNC_REQUIRED',
    path: ['top', 'repo', 'db'],
  });
  const db = scope.getAsync('db');
  const top = scope.getAsync('top');
  expect(thrownBy(() => scope.get('top')).code).toBe('ASYNC_REQUIRED');
  opened.open();
  await db;
  expect(scope.get('top')).toBe(await top);
});

test.each(['singleton', 'scoped', 'perResolution', 'transient'])(
  'an async %s passes through aliases, all, decorators, properties and owned',
  async (lifetime) => {
    @Injectable()
    class Consumer {
      @Inject('alias') property;
      constructor(
        @Inject(all('alias')) readonly items,
        @Inject(owned('db')) readonly own,
        @Inject(asyncFactory('db')) readonly make,
      ) {}
    }
    const container = builder()
      .add('db', { useAsyncFactory: async () => 'db', lifetime })
      .decorate('db', { useFactory: (db) => `[${db}]` })
      .add('alias', { useExisting: 'db' })
      .build();
    const { property, items, own, make } = await container.createScope().getAsync(Consumer);
    expect([property, ...items, own.value, await make()]).toEqual(Array(4).fill('[db]'));
  },
);

test('a query builder with a then method is injected, not run', async () => {
  const then = jest.fn();
  class Query {
    then = then;
    @Init() prepare() {}
  }
  const container = builder()
    .add('value', { useValue: { then } })
    .add('made', {
      useFactory: () => ({ then }),
      deps: [Query],
      lifetime: 'singleton',
      eager: true,
    })
    .add(Query, { lifetime: 'singleton' })
    .add('fresh', { useClass: Query })
    .add('user', list('transient', 'value', 'made', Query, 'fresh'))
    .build();
  await container.start();
  expect((await container.getAsync('user')).map((query) => query.then)).toEqual(
    Array(4).fill(then),
  );
  expect(then).not.toHaveBeenCalled();
});

test('a scope that ends during a creation waits for it, and disposes the result', async () => {
  const [log, opened] = [[], gate()];
  const container = builder()
    .add('db', arriving(log, 'db', 'scoped', opened))
    .build();
  const scope = container.createScope();
  const alive = scope.getAsync('db').then(() => log.length === 0);
  const ending = container.dispose();
  await settle();
  expect(scope.disposed).toBe(false);
  opened.open();
  await ending;
  expect([await alive, log]).toEqual([true, ['db']]);
});

test('an instance that arrives after its scope ended is disposed, and its getAsync rejects', async () => {
  const [log, opened, consumer] = [[], gate(), jest.fn()];
  const scope = builder()
    .add('db', arriving(log, 'db', 'scoped', opened))
    .add('repo', { useFactory: consumer, deps: ['db'] })
    .build()
    .createScope();
  const repo = scope.getAsync('repo');
  await scope.dispose({ timeoutMs: 1 });
  opened.open();
  await expect(repo).rejects.toMatchObject({ code: 'SCOPE_DISPOSED' });
  expect(log).toEqual(['db']);
  expect(consumer).not.toHaveBeenCalled();
});

test('an instance whose @Init() rejects is disposed at once, before the transients of its singleton', async () => {
  const log = [];
  @Injectable({ lifetime: 'singleton', deps: ['socket'] })
  class Client {
    @Init() async connect() {
      throw new Error('refused');
    }
    dispose() {
      log.push('client');
    }
  }
  const container = builder()
    .add('socket', logged(log, 'socket', 'transient'))
    .build();
  await expect(container.getAsync(Client)).rejects.toThrow('refused');
  expect(log).toEqual(['client', 'socket']);
  await container.dispose();
  expect(log).toHaveLength(2);
});

test("a failed singleton's transient that is still on its way is disposed on arrival", async () => {
  const [log, opened] = [[], gate()];
  const container = builder()
    .add('slow', arriving(log, 'slow', 'transient', opened))
    .add('broken', { useAsyncFactory: () => Promise.reject(new Error('broken')) })
    .add('both', list('singleton', 'slow', 'broken'))
    .build();
  await expect(container.getAsync('both')).rejects.toThrow('broken');
  opened.open();
  await settle();
  expect(log).toEqual(['slow']);
});

test('an async factory that asks for itself before it awaits is a cycle, not a hang', async () => {
  for (const lifetime of ['singleton', 'transient']) {
    const container = builder()
      .add('other', { useAsyncFactory: async () => 1, lifetime })
      .add('first', { useAsyncFactory: (self) => self(), deps: [asyncFactory('first')], lifetime })
      .add('later', {
        useAsyncFactory: (self) => self(),
        deps: [asyncFactory('later'), 'other'],
        lifetime: 'singleton',
      })
      .build();
    await expect(container.getAsync('first')).rejects.toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
    });
    await expect(container.getAsync('later')).rejects.toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
    });
  }
});

test('getAsync rejects, and never throws', async () => {
  await expect(builder().build().getAsync('gone')).rejects.toMatchObject({
    code: 'MISSING_DEPENDENCY',
  });
});

describe('start()', () => {
  test('creates eager and async singletons, independent ones concurrently, and nothing else', async () => {
    const [started, opened] = [[], gate()];
    const slow = (name) => ({
      lifetime: 'singleton',
      useAsyncFactory: () => (started.push(name), opened),
    });
    const container = builder()
      .add('a', slow('a'))
      .add('b', slow('b'))
      .add('eager', { ...list('singleton', 'a'), eager: true })
      .add('idle', list('singleton'))
      .add('job', list('scoped', 'b'))
      .add('worker', list('singleton', factory(owned('job'))))
      .build();
    const starting = container.start();
    await settle();
    expect(started).toEqual(['a', 'b']);
    opened.open('open');
    await Promise.all([starting, container.start()]);
    expect(['a', 'b', 'eager', 'idle'].map((key) => container.isCreated(key))).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect(container.get('worker')[0]().value).toEqual(['open']);
  });

  test('on failure disposes what exists and rethrows; the rest is disposed on arrival', async () => {
    const [log, late, broken] = [[], gate(), gate()];
    const container = builder()
      .add('quick', arriving(log, 'quick', 'singleton'))
      .add('late', arriving(log, 'late', 'singleton', late))
      .add('broken', arriving(log, 'broken', 'singleton', broken))
      .build();
    const starting = container.start();
    await settle();
    broken.fail(new Error('refused'));
    await expect(starting).rejects.toThrow('refused');
    expect(log).toEqual(['quick']);
    late.open();
    await settle();
    expect(log).toEqual(['quick', 'late']);
  });
});

test.each([
  ['a synchronous consumer', { useFactory: jest.fn(), deps: ['db'] }],
  ['an async consumer', { useAsyncFactory: jest.fn(), deps: ['db'] }],
  ['nothing but a collection', undefined],
])('what outlives the scope that asked does not reach %s there', async (_, consumer) => {
  const opened = gate();
  const scope = builder()
    .add('db', arriving([], 'db', 'singleton', opened))
    .add('repo', consumer ?? { useValue: 1 })
    .build()
    .createScope();
  const result = scope.getAsync(consumer ? 'repo' : all('db'));
  await scope.dispose({ timeoutMs: 0 });
  opened.open();
  await expect(result).rejects.toMatchObject({ code: 'SCOPE_DISPOSED' });
  expect((consumer?.useFactory ?? consumer?.useAsyncFactory)?.mock.calls ?? []).toEqual([]);
  expect(scope.isCreated('db')).toBe(false);
});

test('no owned scope is opened in one that a sibling has just ended', () => {
  const made = jest.fn();
  const scope = builder()
    .add('ender', { useFactory: () => void scope.dispose() })
    .add('job', { useFactory: made })
    .add('both', list('transient', 'ender', owned('job')))
    .build()
    .createScope();
  expect([thrownBy(() => scope.get('both')).code, made.mock.calls]).toEqual(['SCOPE_DISPOSED', []]);
});
