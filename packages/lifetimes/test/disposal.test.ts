import { asyncFactory, ContainerBuilder, factory, lazy, owned, Scope, scopeValue } from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { broken, workbench } from '../../../test/support/graphs';
import { gate, settle, sleep, thrownBy, until } from '../../../test/support/helpers';

const { log, reported, build } = workbench();
const disposing = (dispose, ...deps) => ({
  lifetime: 'scoped',
  deps,
  useFactory: (...args) => args,
  dispose,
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

  test.each([
    ['lazy', 'singleton', lazy('job'), (job) => job.value],
    ['owned', 'scoped', factory(owned('job')), (job) => job()],
  ])(
    'what a factory fetched from its scope outlasts it, also behind %s',
    async (_, lifetime, form, use) => {
      const container = build({
        pool: ['singleton', Scope],
        job: {
          lifetime,
          deps: [Scope],
          useFactory: (scope) => scope.get('pool'),
          dispose: () => log.push('job'),
        },
        runner: ['singleton', form],
      });
      container.get('pool');
      use(container.get('runner').args[0]);
      await container.dispose();
      expect(log).toEqual(['runner', 'job', 'pool']);
    },
  );

  test('so does what an async factory fetched after an await', async () => {
    const container = build({
      pool: ['singleton', Scope],
      job: {
        lifetime: 'singleton',
        deps: [Scope],
        useAsyncFactory: async (scope) => [await sleep(1), scope.get('pool')],
        dispose: () => log.push('job'),
      },
      runner: ['singleton', asyncFactory('job')],
    });
    container.get('pool');
    await container.get('runner').args[0]();
    await container.dispose();
    expect(log).toEqual(['runner', 'job', 'pool']);
  });

  test.each([
    ['get', (scope) => scope.get('mailer')],
    ['getAsync', (scope) => scope.getAsync('mailer')],
    ['lazy', (scope) => scope.get(lazy('mailer')).value],
    ['owned', (scope) => scope.get(owned('mailer'))],
  ])('and what a method fetches later, by %s', async (_, fetch) => {
    const container = build({
      first: ['scoped', Scope],
      dispatcher: ['scoped', Scope],
      app: ['scoped', 'dispatcher'],
      socket: ['scoped'],
      mailer: ['scoped', 'socket'],
    });
    await container.withScope(async (scope) => {
      scope.get('first');
      await fetch(scope.get('app').args[0].args[0]);
    });
    expect(log).toEqual(['first', 'app', 'dispatcher', 'mailer', 'socket']);
  });

  test('also if the method is that of an open job, and the pool is newer than its runner', async () => {
    const container = build({
      pool: ['singleton'],
      job: ['scoped', Scope],
      runner: ['singleton', factory(owned('job'))],
    });
    container.get('runner').args[0]().value.args[0].get('pool');
    await container.dispose();
    expect(log).toEqual(['runner', 'job', 'pool']);
  });

  test('a service is not taken to use what was fetched before it had the scope', async () => {
    await build({
      first: ['scoped', Scope],
      early: ['scoped'],
      second: ['scoped', Scope],
      holder: ['scoped', lazy('second')],
    }).withScope((scope) => {
      const [later] = scope.get('holder').args;
      void [scope.get('first'), scope.get('early'), later.value];
    });
    expect(log).toEqual(['first', 'early', 'holder', 'second']);
  });

  test('but what depends on a service that has the scope still goes before it', async () => {
    const container = build({
      locator: ['singleton', Scope],
      declared: ['singleton', 'locator'],
      captured: {
        lifetime: 'singleton',
        useFactory: () => ({
          locator: container.get('locator'),
          dispose: () => log.push('captured'),
        }),
      },
    });
    ['locator', 'declared', 'captured'].forEach((key) => container.get(key));
    await container.dispose();
    expect(log).toEqual(['captured', 'declared', 'locator']);
  });

  test('a method may fetch while another service that has the scope is being made', async () => {
    await build({
      repo: ['scoped', Scope],
      db: ['scoped'],
      top: { deps: ['repo', Scope], useFactory: (repo) => void repo.args[0].get('db') },
    }).withScope((scope) => scope.get('top'));
    expect(log).toEqual(['repo', 'db']);
  });

  test('a factory may keep the promise of what it fetched', async () => {
    await build({
      db: { lifetime: 'scoped', useAsyncFactory: () => sleep(1), dispose: () => log.push('db') },
      repo: {
        ...disposing(() => log.push('repo'), Scope),
        useFactory: (scope) => [scope.getAsync('db')],
      },
    }).withScope((scope) => scope.get('repo')[0]);
    expect(log).toEqual(['repo', 'db']);
  });

  test('what is fetched may need a service that has the scope, and still outlasts the others', async () => {
    await build({
      older: ['scoped', Scope],
      logger: ['scoped', Scope],
      newer: ['scoped', Scope],
      app: ['scoped', 'older', 'logger', 'newer'],
      mailer: ['scoped', 'logger'],
      socket: ['scoped'],
    }).withScope((scope) => ['app', 'mailer', 'socket'].map((key) => scope.get(key)));
    expect([log.slice(0, 3).sort(), log.slice(3)]).toEqual([
      ['app', 'newer', 'older'],
      ['mailer', 'logger', 'socket'],
    ]);
  });

  test("a request's service goes before what a singleton below it takes from the request", async () => {
    await build({
      work: ['scoped'],
      audit: ['singleton', current('work')],
      logger: ['singleton', 'audit'],
      orders: ['scoped', 'logger'],
    }).withScope((scope) => runInScope(scope, scope.get('orders').args[0].args[0].args[0]));
    expect(log).toEqual(['orders', 'work']);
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

  test.each([
    ['a synchronous disposer', (notify) => void notify()],
    ['an async one that is through', async (notify) => void notify()],
    ['one that then fails', (notify) => (notify(), Promise.reject('failed'))],
  ])(
    'dispose() from a listener that %s calls resolves when all is disposed',
    async (_, dispose) => {
      let atExit;
      const container = build({
        pool: { ...disposing(() => sleep(5).then(() => log.push('pool'))), lifetime: 'singleton' },
        job: disposing(
          () => dispose(() => (atExit = container.dispose().then(() => [...log]))),
          'pool',
        ),
      });
      await container.withScope((scope) => scope.get('job')).catch(() => {});
      expect(await atExit).toEqual(['pool']);
    },
  );

  test("a disposer's call keeps its timeout, and its errors go to onError", async () => {
    const container = build({
      pool: { ...disposing(() => Promise.reject('pool')), lifetime: 'singleton' },
      job: disposing(
        async () => [await container.dispose({ timeoutMs: 1 }), log.push('job')],
        'pool',
      ),
    });
    container.hold();
    await container.withScope((scope) => scope.get('job'));
    await until(() => reported.length > 0);
    expect([log, reported]).toEqual([['job'], ['pool']]);
  });

  test('a disposal that has stopped waiting passes over a scope that ended meanwhile', async () => {
    const container = build({
      pool: ['singleton'],
      part: ['scoped'],
      owner: disposing(([part]) => part.dispose(), owned('part'), 'pool'),
    });
    container.createScope().get('owner');
    container.hold();
    await container.dispose({ timeoutMs: 0 });
    expect(log).toEqual(['part', 'pool']);
  });

  test('a disposer waits for an owned scope that it disposes', async () => {
    await build({
      slow: disposing(() => sleep(5).then(() => log.push('slow'))),
      owner: disposing(async ([job]) => [await job.dispose(), log.push('owner')], owned('slow')),
    }).withScope((scope) => scope.get('owner'));
    expect(log).toEqual(['slow', 'owner']);
  });

  test.each([
    ['synchronous disposers', ['scoped'], (container) => container.dispose()],
    [
      'async disposers',
      disposing(async () => log.push('step')),
      (container) => container.dispose(),
    ],
    [
      'a hold and a timeout',
      ['scoped'],
      (container, last) => (last.hold(), container.dispose({ timeoutMs: 0 })),
    ],
  ])('scopes nest to any depth, with %s', async (_, step, dispose) => {
    const container = build({ step });
    let scope = container;
    for (let i = 0; i < 6000; i++) (scope = scope.createScope()).get('step');
    await dispose(container, scope);
    expect(log).toHaveLength(6000);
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
