import { readFile } from 'node:fs/promises';
import {
  ContainerBuilder,
  Init,
  Inject,
  Injectable,
  lazy,
  owned,
  Scope,
  scopeValue,
} from 'tenon-di';
import { gate, logged, settle, thrownBy } from '../../../test/support/helpers';

function build(nodes, options = {}) {
  const [warnings, reported] = [[], []];
  const container = Object.entries(nodes)
    .reduce((builder, [key, given]) => builder.add(key, given), new ContainerBuilder())
    .build({
      onWarning: (warning) => warnings.push(warning),
      onError: (error) => reported.push(error),
      ...options,
    });
  return { container, warnings, reported };
}
const using = (lifetime, ...deps) => logged([], '', lifetime, deps);
const never = () => new Promise(() => {});
const raise = (error) => () => {
  throw error;
};
const signaturesOf = ({ stack }) =>
  stack
    .split('\n')
    .filter((line) => line.includes('Tenon was'))
    .map((line) => line.trim());
const rejectionOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It resolved.')),
    (error) => error,
  );

describe('what users’ code throws stays itself, and its stack names the service and its path', () => {
  class Setter {
    @Inject('ok') set ok(_) {
      throw new Error('broken');
    }
  }
  class Initialised {
    @Init() async init() {
      throw new Error('broken');
    }
  }
  class Db {
    constructor() {
      throw new Error('broken');
    }
  }
  const providers = {
    Db: { useClass: Db, deps: ['ok'] },
    db: { useFactory: () => raise(new Error('broken'))(), deps: ['ok'] },
    Setter: { useClass: Setter },
    Initialised: { useClass: Initialised },
  };

  describe.each(['transient', 'scoped', 'singleton', 'perResolution'])('%s', (lifetime) => {
    test.each(Object.keys(providers))('%s', async (name) => {
      const { container } = build({
        ok: { useValue: 1 },
        other: using('transient'),
        db: { ...providers[name], lifetime },
        repo: using('transient', 'other', 'db'),
        app: using('transient', 'other', 'repo'),
      });
      for (let i = 0; i < 2; i++) {
        const error = await rejectionOf(container.createScope().getAsync('app'));
        expect(error.message).toBe('broken');
        expect(signaturesOf(error)).toEqual([`while Tenon was making ${name} (app -> repo -> db)`]);
      }
    });
  });

  test('an ENOENT from start() has the way from the service that needs it', async () => {
    const { container } = build({
      certificate: { useAsyncFactory: () => readFile('/no/such/file'), lifetime: 'singleton' },
      tls: using('singleton', 'certificate'),
      server: { ...using('singleton', 'tls'), eager: true },
    });
    const error = await rejectionOf(container.start());
    expect(error.code).toBe('ENOENT');
    expect(signaturesOf(error)).toEqual([
      'while Tenon was making certificate (server -> tls -> certificate)',
    ]);
  });

  test('it gains one line, however often it is thrown and through however many calls', () => {
    const error = new Error('broken');
    const before = error.stack;
    const { container } = build({
      'two\nlines': { useFactory: raise(error) },
      inner: { useFactory: (later) => later.value, deps: [lazy('two\nlines')] },
      outer: { useFactory: (scope) => scope.get('inner'), deps: [Scope] },
    });
    for (let i = 0; i < 2; i++) expect(thrownBy(() => container.get('outer'))).toBe(error);
    expect(error.stack).toBe(
      `${before}\n    while Tenon was making two lines (inner -> two lines)`,
    );
  });

  test.each([
    Object.freeze(new Error('frozen')),
    Object.defineProperty(new Error('fixed'), 'stack', { value: 'fixed', writable: false }),
    { stack: 'no error' },
    'text',
    undefined,
  ])('%p is left as it is', (error) => {
    const before = error?.stack;
    expect(thrownBy(() => build({ db: { useFactory: raise(error) } }).container.get('db'))).toBe(
      error,
    );
    expect(error?.stack).toBe(before);
  });

  test('a lifetime’s own error is blamed on no service', () => {
    const lifetime = {
      name: 'odd',
      rank: 0,
      sharing: 'none',
      manage: () => ({ ownerFor: raise(new Error('odd')) }),
    };
    const { container } = build({
      ok: using('transient'),
      odd: using(lifetime),
      app: using('transient', 'ok', 'odd'),
    });
    expect(signaturesOf(thrownBy(() => container.createScope().get('app')))).toEqual([]);
  });

  test('a failed disposal names each service', async () => {
    const failing = (name, ...deps) => ({
      ...using('scoped', ...deps),
      dispose:
        name < 'c'
          ? raise(new Error(name.toUpperCase()))
          : () => Promise.reject(new Error(name.toUpperCase())),
    });
    const nodes = {
      a: failing('a', 'b'),
      b: failing('b', 'c'),
      c: failing('c', 'd'),
      d: failing('d', 'e'),
      e: failing('e'),
    };
    const { container } = build(nodes);
    container.createScope().get('a');
    const { message, errors } = await rejectionOf(container.dispose());
    expect(message).toBe('5 disposers failed: A (in a); B (in b); C (in c); more in d, e');
    expect(errors.slice(0, 3).flatMap(signaturesOf)).toEqual([
      'while Tenon was disposing a',
      'while Tenon was disposing b (a -> b)',
      'while Tenon was disposing c (a -> b -> c)',
    ]);
  });
});

describe('dispose({ timeoutMs })', () => {
  test('warns of the disposers that it gave up on, even under strict, before it settles', async () => {
    const disposing = (dispose, ...deps) => ({ ...using('scoped', ...deps), dispose });
    const { container, warnings } = build(
      {
        next: disposing(never),
        quick: disposing(async () => {}, 'next'),
        stuck: disposing(never, 'quick'),
      },
      { strict: true },
    );
    container.createScope().get('stuck');
    await container.dispose({ timeoutMs: 5 });
    expect(warnings).toEqual([
      {
        code: 'TIMED_OUT',
        path: ['stuck'],
        message: expect.stringContaining('5 ms, and gave up on the disposal of stuck, next.'),
      },
    ]);
  });

  test('names the creations and counts the holds of its own scope, and those further out that it needs', async () => {
    const hanging = (lifetime) => ({ useAsyncFactory: never, lifetime });
    const { container, warnings } = build({
      pool: hanging('singleton'),
      unrelated: hanging('singleton'),
      session: hanging('scoped'),
      elsewhere: hanging('scoped'),
      job: { useAsyncFactory: never, deps: ['session', 'pool'] },
    });
    const [scope, other] = [container.createScope(), container.createScope()];
    for (const each of [scope, scope.createScope(), other]) each.hold();
    void Promise.allSettled([
      scope.getAsync('job'),
      other.getAsync('elsewhere'),
      other.getAsync('unrelated'),
    ]);
    await scope.dispose({ timeoutMs: 5 });
    expect(warnings).toMatchObject([
      { message: expect.stringContaining('the creation of session, pool, job; 2 holds.') },
    ]);
  });

  test('says nothing if it ends in time, and settles as before if onWarning throws', async () => {
    const error = new Error('listener');
    const { container, reported } = build(
      { db: { ...using('scoped'), dispose: settle } },
      { onWarning: raise(error) },
    );
    const scope = container.createScope();
    scope.get('db');
    await scope.dispose({ timeoutMs: 60_000 });
    expect(reported).toEqual([]);
    container.hold();
    await container.dispose({ timeoutMs: 0 });
    expect(reported).toEqual([error]);
  });
});

describe('start({ timeoutMs })', () => {
  test('fails as a start does, naming the unfinished services; a late arrival is disposed', async () => {
    const [log, arrival] = [[], gate()];
    const { container, reported } = build({
      ready: { ...logged(log, 'ready', 'singleton'), eager: true },
      slow: {
        useAsyncFactory: () => arrival,
        lifetime: 'singleton',
        dispose: () => log.push('slow'),
      },
      app: { useAsyncFactory: never, deps: ['slow'], lifetime: 'singleton' },
    });
    expect(await rejectionOf(container.start({ timeoutMs: 5 }))).toMatchObject({
      code: 'TIMED_OUT',
      path: ['app', 'slow'],
      message: expect.stringContaining('Unfinished: slow. Waiting for that: app.'),
    });
    expect([container.disposed, log]).toEqual([true, ['ready']]);
    arrival.open({});
    await settle();
    expect([log, reported]).toEqual([['ready', 'slow'], []]);
  });

  test('leaves no timer if it ends in time', async () => {
    jest.useFakeTimers();
    try {
      await build({
        db: { useAsyncFactory: async () => 1, lifetime: 'singleton' },
      }).container.start({ timeoutMs: 5 });
      expect(jest.getTimerCount()).toBe(0);
    } finally {
      jest.useRealTimers();
    }
  });

  test('refuses a bad duration, and leaves the container as it was', async () => {
    const { container } = build({});
    await expect(container.start({ timeoutMs: '5' })).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
    });
    expect(container.disposed).toBe(false);
  });
});

test('a misspelt option of start or dispose is warned of, and the call goes on', async () => {
  const { container, warnings } = build({}, { strict: true });
  await container.start({ timeout: 5 });
  await container.start(5000);
  await container.dispose({ timeoutMS: 5 });
  expect(warnings.map(({ code, message }) => `${code} ${message.split(':')[0]}`)).toEqual([
    "INVALID_ARGUMENT start() ignores 'timeout'",
    'INVALID_ARGUMENT start() ignores 5000',
    "INVALID_ARGUMENT dispose() ignores 'timeoutMS'",
  ]);
  expect(container.disposed).toBe(true);
});

describe('observe', () => {
  function observed(nodes) {
    const [log, events] = [[], []];
    const observe = (event) => {
      events.push(event);
      log.push(`${event.type} ${event.service}`);
      return ({ failed, error }) =>
        log.push(failed ? `failed ${event.service}: ${error.message}` : `end ${event.service}`);
    };
    return { ...build(nodes(log), { observe }), log, events };
  }

  test('is told before a service’s own code runs, and after all of it', async () => {
    const User = scopeValue('User');
    const { container, log, events } = observed((log) => {
      @Injectable()
      class Work {
        @Inject('alias') pool;
        constructor(@Inject(User) _user) {
          log.push('constructor');
        }
        @Init() async init() {
          await settle();
          log.push('init');
        }
        async dispose() {
          await settle();
          log.push('disposer');
        }
      }
      return {
        url: { useValue: 'db', dispose() {} },
        pool: logged(log, 'closed', 'singleton', ['url']),
        alias: { useExisting: 'pool' },
        work: { useClass: Work, lifetime: 'scoped' },
      };
    });
    const scope = container.createScope();
    scope.set(User, 'ada');
    await scope.getAsync('work');
    scope.get('work');
    await container.dispose();
    expect(log).toEqual([
      'create pool',
      'end pool',
      'create work',
      'constructor',
      'init',
      'end work',
      'dispose work',
      'disposer',
      'end work',
      'dispose pool',
      'closed',
      'end pool',
      'dispose url',
      'end url',
    ]);
    expect(
      events.map(({ lifetime, scope: owner }) => [lifetime, [container, scope].indexOf(owner)]),
    ).toEqual([
      ['singleton', 0],
      ['scoped', 1],
      ['scoped', 1],
      ['singleton', 0],
      ['singleton', 0],
    ]);
  });

  test('goes on when a service is hot, and gives the ids of describe() to namesakes found later', () => {
    const { container, events } = observed(() => ({ Part: using('transient', owned(Scope)) }));
    @Injectable()
    class Part {}
    const scope = container.createScope();
    scope.get('Part');
    for (let i = 0; i < 3000; i++) scope.get(Part);
    expect(events.filter(({ service }) => service === 'Part#2')).toHaveLength(3000);
    expect(container.describe().services.map(({ id }) => id)).toEqual(['Part', 'Part#2']);
  });

  test('hears of failures', async () => {
    const { container, log } = observed(() => ({
      now: { useFactory: raise(new Error('a')) },
      later: { useAsyncFactory: () => Promise.reject(new Error('b')) },
      first: { ...using('scoped'), dispose: () => Promise.reject(new Error('d')) },
      second: { ...using('scoped', 'first'), dispose: raise(new Error('c')) },
    }));
    const scope = container.createScope();
    await Promise.allSettled(['now', 'later', 'second'].map((key) => scope.getAsync(key)));
    expect((await rejectionOf(scope.dispose())).errors).toHaveLength(2);
    expect(log.filter((line) => line.startsWith('failed'))).toEqual([
      'failed now: a',
      'failed later: b',
      'failed second: c',
      'failed first: d',
    ]);
  });

  test.each([
    ['at the start', raise],
    ['at the end', (error) => () => raise(error)],
    ['in a promise', (error) => () => Promise.reject(error)],
  ])('what it throws %s goes to onError, and changes nothing', async (_, observer) => {
    const [log, error] = [[], new Error('observer')];
    const { container, reported } = build(
      { db: logged(log, 'db', 'singleton') },
      { observe: observer(error) },
    );
    expect(container.get('db').name).toBe('db');
    await container.dispose();
    await settle();
    expect([log, reported]).toEqual([['db'], [error, error]]);
  });
});
