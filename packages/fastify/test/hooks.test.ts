import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import Fastify from 'fastify';
import { ContainerBuilder, scopeValue } from 'tenon-di';
import { action, inject, tenonFastify } from 'tenon-di/fastify';
import { logged, sleep, until } from '../../../test/support/helpers';

let app, log, warn;
const register = (options, builder = new ContainerBuilder()) =>
  app.register(tenonFastify, {
    container: builder
      .add('work', logged(log, 'work', 'scoped'))
      .add('slow', { lifetime: 'scoped', useAsyncFactory: () => sleep(1, 'slow') })
      .add('broken', { useAsyncFactory: () => Promise.reject(new Error('broken')) })
      .build({ onWarning: () => {} }),
    graceMs: 600_000,
    ...options,
  });
beforeEach(() => {
  log = [];
  app = Fastify();
  warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
});
afterEach(() => warn.mockRestore());

describe('a guard made with action', () => {
  function check(request, reply, done) {
    setTimeout(() => {
      if (request.query.as === 'nobody') reply.code(401).send();
      else done(request.query.as === 'error' ? new Error('no') : undefined);
    }, 5);
  }
  const passedOn = (_target, _key, descriptor) => {
    const { value } = descriptor;
    descriptor.value = (...args) => value(...args);
  };
  class WithDone {
    check(request, reply, done) {
      check(request, reply, done);
    }
  }
  class WithPromise {
    check(request, reply) {
      return new Promise((resolve, reject) => {
        check(request, reply, (error) => (error ? reject(error) : resolve()));
        reply.then(resolve);
      });
    }
  }
  class WithProperty {
    check = check;
  }
  class Decorated {
    @passedOn
    check(request, reply, done) {
      check(request, reply, done);
    }
  }

  describe.each([[['work']], [['work', 'slow']]])('that needs %p', (deps) => {
    test.each([
      ['takes done', WithDone, WithDone],
      ['is a property', WithProperty, WithProperty],
      ['is decorated', Decorated, Decorated],
      ['has a string for a key', 'guard', WithDone],
      ["takes done where its key's method does not", WithPromise, WithDone],
      ["does not where its key's method does", WithDone, WithPromise],
    ])('and %s is waited for', async (_, key, useClass) => {
      await register({}, new ContainerBuilder().add(key, { useClass, deps }));
      const handler = jest.fn(() => 'private');
      app.get('/', { preHandler: action(key, 'check') }, handler);
      const statuses = [];
      for (const as of ['nobody', 'error', 'ann'])
        statuses.push((await app.inject(`/?as=${as}`)).statusCode);
      expect([statuses, handler.mock.calls.length]).toEqual([[401, 500, 200], 1]);
      await until(() => log.length === 3);
    });
  });
});

describe.each([[['work']], [['work', 'slow']]])('a hook that needs %p', (deps) => {
  const needs = Object.fromEntries(deps.map((key) => [key, key]));
  const wrap =
    (fn) =>
    (...args) =>
      fn(...args);
  const decide = (request, reply, allow) =>
    void (request.query.deny ? reply.code(401).send('no') : allow?.());
  const later = (request, reply, done) => void setTimeout(decide, 5, request, reply, done);
  class Guard {
    returns(request, reply) {
      decide(request, reply);
    }
    async withSpare(request, reply, _role) {
      decide(request, reply);
    }
    async withDone(request, reply, done) {
      decide(request, reply, done);
    }
    wrapped = wrap(later);
  }
  async function answers(preHandler, options) {
    await register(options, new ContainerBuilder().add(Guard, { deps }));
    const handler = jest.fn(() => 'private');
    app.addHook('onSend', (_request, _reply, payload) => sleep(5, payload));
    app.get('/', { preHandler }, handler);
    const statuses = [];
    for (const url of ['/?deny=1', '/', '/?deny=1'])
      statuses.push((await app.inject(url)).statusCode);
    await until(() => log.length === 3);
    return [...statuses, handler.mock.calls.length];
  }

  test.each([
    ['replies and returns', () => inject(needs, (_, request, reply) => decide(request, reply))],
    [
      'takes done behind a wrapper',
      () =>
        inject(
          needs,
          wrap((_, ...args) => later(...args)),
        ),
    ],
    [
      'is a mock',
      () =>
        inject(
          needs,
          jest.fn().mockImplementation((_, ...args) => decide(args[0], args[1])),
        ),
    ],
    ...['returns', 'withSpare', 'withDone', 'wrapped'].map((name) => [
      `is the method ${name}`,
      () => action(Guard, name),
    ]),
  ])('and %s lets through only what it allows', async (_, make) => {
    expect([await answers(make()), warn.mock.calls]).toEqual([[401, 200, 401, 1], []]);
  });

  test('and takes no done behind a wrapper never lets a request through, and is named once', async () => {
    await register({ graceMs: 1, closeTimeoutMs: 1 });
    const handler = jest.fn(() => 'private');
    const check = wrap((_, request, reply) => decide(request, reply));
    const preHandler = inject(needs, Object.defineProperty(check, 'name', { value: 'check' }));
    app.get('/', { preHandler }, handler);
    for (let i = 0; i < 2; i++) app.inject('/', () => {});
    await until(() => warn.mock.calls.length > 0);
    await sleep(50);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/hook check has not called done[^]*Fix/)],
    ]);
    expect(handler).not.toHaveBeenCalled();
  });
});

test('a request that is refused gets its 503 past the hooks of inject', async () => {
  const container = new ContainerBuilder().build();
  await app.register(tenonFastify, { container });
  app.addHook(
    'onSend',
    inject({}, async () => 'changed'),
  );
  await app.get('/', () => 'ok').ready();
  await container.dispose();
  expect((await app.inject('/')).json()).toMatchObject({
    statusCode: 503,
    message: 'Service Unavailable',
  });
});

describe('after a hook that came before the plugin has failed', () => {
  beforeEach(
    () =>
      void app.addHook('onRequest', () =>
        Promise.reject(Object.assign(new Error('Who?'), { statusCode: 401 })),
      ),
  );
  const answer = async () => {
    const { statusCode, body } = await app.get('/', () => 'ok').inject('/');
    return `${statusCode} ${body}`;
  };

  test('an error handler and later hooks get one scope, which is disposed after them', async () => {
    await register();
    app.setErrorHandler(
      inject({ work: 'work' }, ({ work }, error, _request, reply) =>
        reply.code(error.statusCode).send(work.name),
      ),
    );
    app.addHook(
      'onResponse',
      inject({ work: 'work' }, async () => log.push(await sleep(5, 'hook'))),
    );
    expect(await answer()).toBe('401 work');
    await until(() => log.includes('work'));
    expect(log).toEqual(['hook', 'work']);
  });

  test('an onResponse hook is the first to need a scope', async () => {
    await register();
    app.addHook(
      'onResponse',
      inject(
        { work: 'work' },
        (_, _request, _reply, done) => void setTimeout(() => done(void log.push('hook')), 5),
      ),
    );
    await answer();
    await until(() => log.includes('work'));
    expect(log).toEqual(['hook', 'work']);
  });

  test.each([
    ['no scope can be opened', 'work', { createScope: () => JSON.parse('{') }],
    ['a scope value was never set', scopeValue('User'), {}],
    ['an async dependency fails', 'broken', {}],
  ])('an error handler passes its error on if %s', async (_, key, options) => {
    await register(options);
    const error = jest.spyOn(app.log, 'error');
    app.setErrorHandler(inject({ key }, () => 'handled'));
    expect(await answer()).toMatch(/^401 .*Who\?/);
    expect(error).toHaveBeenCalledWith(
      { err: expect.anything() },
      expect.stringContaining('dependencies'),
    );
    error.mockRestore();
  });
});

describe('an onResponse hook that never calls done', () => {
  async function twoRequests(options, hook) {
    await register(options);
    app.addHook('onResponse', hook).get(
      '/',
      inject({ work: 'work' }, () => 'ok'),
    );
    await app.inject('/');
    await app.inject('/');
  }

  test('is warned of once, and keeps its scope only while it could still call it', async () => {
    const kept = [];
    await twoRequests({ graceMs: 1 }, function count(_request, _reply, done) {
      kept.push(done);
    });
    await until(() => warn.mock.calls.length > 0);
    setFlagsFromString('--expose-gc');
    const gc = runInNewContext('gc');
    kept.length = 1;
    await until(() => (gc(), log.length === 1));
    kept.pop()();
    await until(() => log.length === 2);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('hook count has not called done')]]);
  });

  test('holds up no close if nothing shows that it takes done', async () => {
    await twoRequests({ closeTimeoutMs: 600_000 }, (..._args) => {});
    await app.close();
    expect([log, warn.mock.calls]).toEqual([['work', 'work'], []]);
  });

  test.each([jest.fn(), () => {}, function count() {}, (_request, _reply) => {}])(
    'is not waited for if it cannot have taken it: %s',
    async (hook) => {
      await twoRequests({}, hook);
      await until(() => log.length === 2);
      expect(warn).not.toHaveBeenCalled();
    },
  );
});

test('handlers keep their names and lengths', async () => {
  class Orders {
    list(_request, _reply) {}
  }
  await register();
  const seen = [];
  app.addHook('onRoute', ({ handler }) => void seen.push(`${handler.name} ${handler.length}`));
  app.post('/a', function plain(_request) {});
  app.post(
    '/b',
    inject({}, function injected(_, _request, _reply) {}),
  );
  app.post('/c', action(Orders, 'list'));
  expect(seen).toEqual(['plain 1', 'injected 2', 'Orders.list 2']);
});
