import { all, ContainerBuilder, factory, lazy, owned, Scope, scopeValue } from 'tenon-di';
import { gate, logged, settle, sleep, thrownBy } from '../../../test/support/helpers';

let log, reported;
beforeEach(() => ([log, reported] = [[], []]));
const build = (nodes) =>
  Object.entries(nodes)
    .reduce(
      (builder, [key, options]) =>
        builder.add(
          key,
          Array.isArray(options) ? logged(log, key, options[0], options.slice(1)) : options,
        ),
      new ContainerBuilder(),
    )
    .build({ onError: (error) => reported.push(...error.errors) });
const disposing = (dispose, ...deps) => ({
  lifetime: 'scoped',
  deps,
  useFactory: (...args) => args,
  dispose,
});
const broken = (lifetime, ...deps) => ({
  lifetime,
  deps,
  useFactory: () => {
    throw new Error('broken');
  },
});

describe('what is disposed, and how', () => {
  test('the first match wins: the option, asyncDispose, dispose symbol, dispose method', async () => {
    class Method {
      dispose = () => log.push('method');
    }
    class Sync extends Method {
      [Symbol.dispose]() {
        log.push('symbol');
      }
    }
    class Async extends Sync {
      async [Symbol.asyncDispose]() {
        log.push('async');
      }
    }
    const nodes = {
      a: { useClass: Method },
      b: { useClass: Sync },
      c: { useClass: Async },
      d: { useClass: Async, dispose: () => log.push('option') },
      e: { useClass: Async, dispose: false },
    };
    await build(nodes).withScope((scope) => Object.keys(nodes).forEach((key) => scope.get(key)));
    expect(log).toEqual(['option', 'async', 'symbol', 'method']);
  });

  test('a value is not owned unless it is given a dispose function', async () => {
    const Given = scopeValue('Given');
    const thing = { dispose: () => log.push('borrowed') };
    const container = build({
      borrowed: { useValue: thing },
      given: { useValue: 'given', dispose: (value) => log.push(value) },
    });
    await container.withScope((scope) => [
      scope.set(Given, thing),
      scope.get(Given),
      scope.get('borrowed'),
    ]);
    await container.dispose();
    expect(log).toEqual(['given']);
  });

  test.each([
    ['itself', 'pool', (pool) => pool],
    ['from all', all('pool'), (pools) => pools.pop()],
    ['from lazy', lazy('pool'), (pool) => pool.value],
    ['from factory', factory('pool'), (pool) => pool()],
    ['from its scope', Scope, (scope) => scope.get('pool')],
    ['from owned', owned('pool'), (pool) => pool.value],
  ])(
    'a dependency that a factory hands back (%s) keeps its one owner',
    async (_, dependency, useFactory) => {
      const container = build({ pool: ['singleton'], handle: { useFactory, deps: [dependency] } });
      await container.withScope((scope) => scope.get('handle'));
      expect(log).toEqual([]);
      await container.dispose();
      expect(log).toEqual(['pool']);
    },
  );

  test('a factory that takes its scope owns what it makes, and nothing that it finds there', async () => {
    const via = (key) => ({ deps: [Scope], useFactory: (scope) => scope.get(key) });
    const container = build({
      value: { useValue: { dispose: () => log.push('value') } },
      part: ['transient'],
      own: ['transient', Scope],
      viaValue: via('value'),
      viaPart: via('part'),
    });
    await container.withScope((scope) =>
      ['viaValue', 'viaPart', 'own'].map((key) => scope.get(key)),
    );
    expect(log).toEqual(['own', 'part']);
  });

  test("a factory's result that throws for unknown members is left alone", () => {
    const strict = new Proxy({}, { get: (_, name) => thrownBy(() => name) });
    expect(build({ env: { useFactory: () => strict } }).get('env') === strict).toBe(true);
  });
});

describe('order', () => {
  test('is nested scopes first, then instances one at a time, newest first', async () => {
    const slow = (name) =>
      disposing(async () => [log.push(`${name} starts`), await sleep(2), log.push(`${name} ends`)]);
    const scope = build({ a: slow('a'), b: slow('b'), inner: ['scoped'] }).createScope();
    scope.createScope().createScope().get('inner');
    scope.get('a');
    scope.get('b');
    await scope.dispose();
    expect(log).toEqual(['inner', 'b starts', 'b ends', 'a starts', 'a ends']);
  });

  test('a writer that flushes in its disposer still has the connection that it got through lazy', async () => {
    await build({
      writer: disposing(
        ([connection]) => log.push(`flush to ${connection.value.name}`),
        lazy('connection'),
      ),
      connection: ['scoped'],
    }).withScope((scope) => scope.get('writer')[0].value);
    expect(log).toEqual(['flush to connection', 'connection']);
  });

  test('so do its own consumers, across services that have nothing to dispose; the rest keeps its place', async () => {
    const container = build({
      top: ['scoped', 'plain'],
      plain: disposing(false, factory('late')),
      late: ['scoped', 'between'],
      between: ['scoped'],
      last: ['scoped'],
    });
    await container.withScope((scope) => [
      scope.get('top'),
      scope.get('between'),
      scope.get('plain')[0](),
      scope.get('last'),
    ]);
    expect(log).toEqual(['last', 'top', 'late', 'between']);
  });

  test('a worker goes before its open jobs, and they before a pool that is newer than both', async () => {
    const container = build({
      worker: ['singleton', factory(owned('job'))],
      job: ['transient', lazy('pool')],
      pool: ['singleton'],
    });
    void container.get('worker').args[0]().value.args[0].value;
    await container.dispose();
    expect(log).toEqual(['worker', 'job', 'pool']);
  });

  test('a cycle is disposed once, before what it depends on', async () => {
    await build({ a: ['scoped', lazy('b')], b: ['scoped', 'a', 'c'], c: ['scoped'] }).withScope(
      (scope) => scope.get('a').args[0].value,
    );
    expect(log).toEqual(['b', 'a', 'c']);
  });
});

describe('waiting', () => {
  test('a hold anywhere below keeps all working, and its release is safe to call twice', async () => {
    const container = build({ pool: ['singleton'], work: ['scoped', 'pool'] });
    const [held, other] = [container.createScope().createScope(), container.createScope()];
    const [first, second] = [held.hold(), held.hold()];
    const ending = container.dispose();
    first();
    first();
    await settle();
    other.get('work');
    expect([log, container.disposed]).toEqual([[], false]);
    second();
    await ending;
    expect(log).toEqual(['work', 'pool']);
  });

  test('a disposed scope, and each scope in it, refuses everything', async () => {
    const container = build({ pool: ['singleton'] });
    const empty = container.createScope();
    empty.get('pool');
    await container.dispose();
    for (const use of [
      (s) => s.get('pool'),
      (s) => s.getAsync('pool'),
      (s) => s.createScope(),
      (s) => s.hold(),
      (s) => s.set(scopeValue('v'), 1),
      (s) => s.withScope(() => {}),
    ]) {
      for (const scope of [container, empty])
        await expect((async () => use(scope))()).rejects.toMatchObject({ code: 'SCOPE_DISPOSED' });
    }
    expect(empty.disposed).toBe(true);
  });

  test("a parent waits for a nested scope's disposal that is under way", async () => {
    const closing = gate();
    const container = build({ pool: ['singleton'], work: disposing(() => closing, 'pool') });
    const scope = container.createScope();
    scope.get('work');
    const endings = [scope.dispose(), container.dispose()];
    await settle();
    expect(log).toEqual([]);
    closing.open();
    await Promise.all(endings);
    expect(log).toEqual(['pool']);
  });

  test('timeoutMs, from any call, ends all waiting, and the remaining disposers are called', async () => {
    const stuck = gate();
    const container = build({
      pool: ['singleton'],
      first: ['scoped'],
      stuck: disposing(() => stuck, 'first', 'pool'),
    });
    const [hanging, held] = [container.createScope(), container.createScope()];
    hanging.get('stuck');
    held.hold();
    await Promise.all([
      hanging.dispose(),
      held.dispose(),
      container.dispose(),
      container.dispose({ timeoutMs: 5 }),
    ]);
    expect(log).toEqual(['first', 'pool']);
    stuck.fail('late');
    await settle();
    expect(reported).toEqual(['late']);
  });

  test('a disposer that starts by disposing its scope, or the container, does not deadlock', async () => {
    const container = build({
      a: ['scoped'],
      own: disposing(([scope]) => scope.dispose(), Scope, 'a'),
      root: disposing(() => container.dispose()),
    });
    await container.withScope((scope) => [scope.get('own'), scope.get('root')]);
    await container.dispose();
    expect(log).toEqual(['a']);
  });

  test('await using disposes, and withScope holds its scope and returns the result', async () => {
    const container = build({ a: ['scoped'] });
    {
      await using scope = container.createScope();
      scope.get('a');
    }
    expect(log).toEqual(['a']);
    const result = container.withScope(
      async (scope) => [await sleep(5), scope.get('a').name, scope.name].slice(1),
      { name: 'job' },
    );
    await container.dispose();
    expect(await result).toEqual(['a', 'job']);
  });
});

describe('failures', () => {
  const failing = {
    a: ['scoped'],
    sync: disposing(() => {
      throw 'sync';
    }),
    async: disposing(() => Promise.reject('async')),
  };

  test('stop no other disposer, and reach the first caller only', async () => {
    const scope = build(failing).createScope();
    scope.createScope().get('async');
    ['a', 'sync', 'async'].forEach((key) => scope.get(key));
    const [first, second] = await Promise.allSettled([scope.dispose(), scope.dispose()]);
    expect(first.reason).toBeInstanceOf(AggregateError);
    expect([first.reason.errors, second.status, log, reported]).toEqual([
      ['async', 'async', 'sync'],
      'fulfilled',
      ['a'],
      [],
    ]);
  });

  test('give way to an error that is already on its way, and go to onError', async () => {
    await expect(
      build({ ...failing, work: broken('scoped', 'sync') }).withScope((scope) => scope.get('work')),
    ).rejects.toThrow('broken');
    expect(reported).toEqual(['sync']);
  });

  test('go to console.error by default, as does a failure of onError itself', async () => {
    const printed = jest.spyOn(console, 'error').mockImplementation(() => {});
    for (const options of [{}, { onError: () => Promise.reject('worse') }]) {
      const container = new ContainerBuilder()
        .add('sync', failing.sync)
        .add('work', broken('scoped', 'sync'))
        .build(options);
      expect(() => container.get(owned('work'))).toThrow('broken');
    }
    await settle();
    expect(printed.mock.calls.map(([error]) => error.errors)).toEqual([['sync'], ['sync']]);
    printed.mockRestore();
  });

  test('what a failed get had made waits for its scope; a failed owned or singleton does not', async () => {
    const container = build({
      part: ['transient'],
      pool: ['singleton'],
      work: broken('scoped', 'part'),
      cache: broken('singleton', 'pool', 'part', owned('part')),
    });
    const scope = container.createScope();
    const counts = ['work', owned('work'), 'cache'].map(
      (dependency) => thrownBy(() => scope.get(dependency)) && log.length,
    );
    expect(counts).toEqual([0, 1, 3]);
    await container.dispose();
    expect(log.slice(3)).toEqual(['part', 'pool']);
  });

  test('an instance whose constructor ended its scope is disposed', () => {
    const scope = build({
      odd: {
        deps: [Scope],
        useFactory: (own) => (own.dispose(), { dispose: () => log.push('odd') }),
      },
    }).createScope();
    expect(thrownBy(() => scope.get('odd')).code).toBe('SCOPE_DISPOSED');
    expect(log).toEqual(['odd']);
  });
});

describe('the container and transients', () => {
  test('it owns those that a singleton is built with, or takes lazily', async () => {
    const container = build({ part: ['transient'], cache: ['singleton', 'part', lazy('part')] });
    await container.withScope((scope) => scope.get('cache').args[1].value);
    expect(log).toEqual([]);
    await container.dispose();
    expect(log).toEqual(['cache', 'part', 'part']);
  });

  test('it refuses any other: unmade if the class tells, disposed if only the result does', async () => {
    class File {
      made = log.push('made');
      dispose() {}
    }
    const container = build({
      file: { useClass: File },
      part: ['transient'],
      slow: { useAsyncFactory: async () => ({ dispose: () => log.push('slow') }) },
    });
    for (const use of [
      () => container.get('file'),
      () => container.get('part'),
      () => container.get(lazy('part')).value,
      () => container.getAsync('slow'),
    ]) {
      await expect((async () => use())()).rejects.toMatchObject({
        code: 'SCOPE_REQUIRED',
        message: expect.stringContaining('owned('),
      });
    }
    expect(log).toEqual(['part', 'part', 'slow']);
  });
});
