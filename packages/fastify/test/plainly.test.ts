// What an app does with Tenon, where it does so without.
import { EventEmitter, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import websocket from '@fastify/websocket';
import Fastify from 'fastify';
import { ContainerBuilder, Injectable } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { action, inject, REQUEST, tenonFastify } from 'tenon-di/fastify';
import { WebSocket } from 'ws';
import { overHttp1 } from '../../../test/support/clients';
import { crossing, withNeeds } from '../../../test/support/guards';
import { gate, sleep, until } from '../../../test/support/helpers';

const raise = () => {
  throw new Error('denied');
};
let app, hints, connection;
const register = (builder = new ContainerBuilder(), options = {}) =>
  app.register(tenonFastify, {
    container: withNeeds(builder)
      .add('db', { useAsyncFactory: () => connection })
      .build({ strict: true, onWarning: ({ message }) => hints.push(message) }),
    closeTimeoutMs: 1,
    ...options,
  });
beforeEach(() => {
  app = Fastify({ forceCloseConnections: true });
  [hints, connection] = [[], gate()];
});

describe("a hook's end", () => {
  const noop = () => {};
  const logged: MethodDecorator = (_target, _key, descriptor) => {
    const method = descriptor.value;
    descriptor.value = function (...args) {
      return method.apply(this, args);
    };
  };
  const kept = [];
  const keep = (done) => void kept.push(done);
  @Injectable()
  class Hooks {
    constructor() {
      this.bound = this.bound.bind(this);
      this.boundWrapper = this.boundWrapper.bind(this);
    }
    spare(_request, _reply, _tag) {}
    spareBesideReply(_request, reply, _tag) {
      reply.header('a', 'b');
    }
    literal(_request, reply, tag = 'none') {
      reply.header('tag', typeof tag);
    }
    destructured(_request, reply, { tag }) {
      reply.header('tag', String(tag));
    }
    @logged
    typed(_request, reply, tag?: string) {
      reply.header('tag', typeof tag);
    }
    @logged
    decorated(_request, _reply) {}
    stored(_request, _reply, done) {
      kept[0] = done;
    }
    bound(_request, _reply) {}
    boundWrapper(...args) {
      keep(args[2]);
    }
    async calls(_request, _reply, done) {
      kept.push(() => done?.());
    }
    async passes(_request, _reply, done) {
      noop(done);
    }
  }
  const method = (name) => [`the method ${name}`, action(Hooks, name)];
  const hook = (fn) => [String(fn), inject({}, fn)];

  async function serve(preHandler, hint) {
    kept.length = 0;
    await register();
    await app.get('/', { preHandler }, () => 'in').ready();
    expect(hints).toEqual(hint ? [expect.stringMatching(`${hint}[^]*\nFix: `)] : []);
    return { response: app.inject('/').then(({ body }) => body) };
  }

  test.each([
    ...['spare', 'literal', 'destructured', 'typed', 'decorated', 'bound'].map(method),
    hook(() => {}),
    hook((_, ...[_request, _reply]) => {}),
    [...method('passes'), 'is async, and passes on'],
    [...hook(((_, _request, _reply) => {}).bind(null)), 'counts as over when it returns'],
  ])('is the return of %s', async (_, preHandler, hint = undefined) => {
    expect(await (await serve(preHandler, hint)).response).toBe('in');
  });

  test.each([
    ...['boundWrapper', 'calls'].map(method),
    hook((_, _request, _reply, done = noop) => keep(done)),
    hook((_, ...args /* of Fastify */) => keep(args[2])),
    hook((_, ...[, , done]) => keep(done)),
    hook(function (_) {
      // eslint-disable-next-line prefer-rest-params -- as compilers emit a rest parameter
      keep(arguments[3]);
    }),
    [...method('stored'), 'does not seem to call that'],
    [...hook(new Proxy((_, ...args) => keep(args[2]), {})), 'is waited for'],
  ])('is the done of %s', async (_, preHandler, hint = undefined) => {
    const { response } = await serve(preHandler, hint);
    await until(() => kept.length > 0);
    expect(await Promise.race([response, sleep(20, 'waiting')])).toBe('waiting');
    kept[0]();
    expect(await response).toBe('in');
  });

  test('that never comes is hinted at before any request', async () => {
    await register();
    await app.addHook('preHandler', action(Hooks, 'spareBesideReply')).ready();
    expect(hints).toEqual([
      expect.stringContaining('preHandler hook Hooks.spareBesideReply has a'),
    ]);
  });
});

test('onRoute reads the properties of a handler', async () => {
  const marked = (fn) => Object.assign(fn, { roles: ['admin'] });
  class Orders {
    list() {}
  }
  marked(Orders.prototype.list);
  await register();
  const seen = [];
  app.addHook('onRoute', ({ handler }) => void seen.push(handler.roles));
  [
    marked(() => {}),
    inject(
      {},
      marked(() => {}),
    ),
    action(Orders, 'list'),
  ].forEach((handler, i) => app.post(`/${i}`, handler));
  expect(seen).toEqual(Array(3).fill(['admin']));
});

test('a handler can await another, which returns nothing', async () => {
  await register();
  const note = inject({ it: 'async' }, (_, request) => void (request.noted = 'noted'));
  app.get('/', async (request, reply) => (await note(request, reply), request.noted));
  expect((await app.inject('/')).body).toBe('noted');
});

test('a handler that replies later does so behind a wrapper too', async () => {
  await register();
  const later = inject({ it: 'async' }, (_, _request, reply) => {
    setTimeout(() => reply.send('later'), 5);
  });
  app.get('/', (request, reply) => later(request, reply));
  expect((await app.inject('/')).body).toBe('later');
});

test.each(['preHandler', 'handler'])(
  'a %s does not run if a reply began while it waited',
  async (place) => {
    await register();
    const [sending, ran] = [gate(), jest.fn()];
    app.addHook(
      'onRequest',
      async (_request, reply) => void setTimeout(() => reply.code(503).send(), 5),
    );
    app.addHook('onSend', async () => (connection.open({}), await sending));
    app.get('/', { handler: ran, [place]: inject({ db: 'db' }, () => ran()) });
    const response = app.inject('/').then(({ statusCode }) => statusCode);
    await connection;
    await sleep(10);
    sending.open();
    expect([await response, ran.mock.calls]).toEqual([503, []]);
  },
);

test('a plain guard stops the request while an error handler waits for its dependencies', async () => {
  await register();
  const handler = jest.fn();
  app.setErrorHandler(
    inject({ it: 'async' }, (_, _error, _request, reply) => void reply.code(401).send()),
  );
  const onRequest = async (_request, reply) => void reply.send(new Error('no token'));
  app.get(
    '/',
    { onRequest, schema: { querystring: { type: 'object', required: ['id'] } } },
    handler,
  );
  expect([(await app.inject('/')).statusCode, handler.mock.calls]).toEqual([401, []]);
});

describe.each([
  [
    'an error handler',
    (reply) => reply.send(new Error()),
    () =>
      app.setErrorHandler(
        inject({ db: 'db' }, (_, _error, _request, reply) => void reply.code(401).send('no')),
      ),
  ],
  [
    'an onSend hook',
    (reply) => reply.code(401).send('no'),
    () =>
      app.addHook(
        'onSend',
        inject({ db: 'db' }, (_, _request, _reply, payload) => payload),
      ),
  ],
  [
    'the not-found handler',
    (reply) => reply.callNotFound(),
    () =>
      app.setNotFoundHandler(
        inject({ db: 'db' }, (_, _request, reply) => void reply.code(401).send('no')),
      ),
  ],
])('while a denial waits for the dependencies of %s', (_, deny, add) => {
  async function after(next) {
    await register();
    add();
    app.get('/', async (_request, reply) => {
      deny(reply);
      setTimeout(connection.open, 5, {});
      await next(reply);
    });
    const { statusCode, body, headers } = await app.inject('/');
    expect([statusCode, body]).toEqual([401, 'no']);
    return headers;
  }

  test('reply.sent is true, and awaiting the reply waits for its real end', async () => {
    const seen = [];
    await after(async (reply) => {
      seen.push(reply.sent, reply.raw.writableEnded);
      await reply;
      seen.push(reply.raw.writableEnded);
    });
    await until(() => seen.length === 3);
    expect(seen).toEqual([true, false, true]);
  });

  test('a second reply changes nothing', async () => {
    app.addHook('onRequest', async (_request, reply) => void reply.header('set-cookie', ['a=1']));
    const headers = await after((reply) => {
      reply.code(200).headers({ 'set-cookie': 'user=admin', location: '/admin' }).send('secret');
    });
    expect([headers['set-cookie'], headers.location]).toEqual([['a=1'], undefined]);
  });
});

test.each(['view', 'render', 'sendFile', 'download'])(
  'a hook with no done denies by reply.%s, which sends later',
  async (name) => {
    await register();
    app.decorateReply(name, function () {
      setTimeout(() => this.send('log in'), 5);
    });
    const handler = jest.fn(() => 'secret');
    app.get('/', { onRequest: inject({}, (_, _request, reply) => void reply[name]()) }, handler);
    expect([(await app.inject('/')).body, handler.mock.calls]).toEqual(['log in', []]);
  },
);

test.each(['destroy', 'end'])(
  'a hook with no done denies by the %s of its socket',
  async (drop) => {
    await register(undefined, { graceMs: 1 });
    const handler = jest.fn();
    app.get('/', { onRequest: inject({}, (_, request) => void request.socket[drop]()) }, handler);
    await app.listen({ port: 0, host: '127.0.0.1' });
    const { status } = await overHttp1(app.server.address().port, { path: '/' }).response;
    await app.close();
    expect([status, handler.mock.calls]).toEqual(['cut off', []]);
  },
);

test("reply.sent is true behind an app's wrapper too, which may still send the reply itself", async () => {
  await register();
  const audit = inject({ db: 'db' }, (_, _error, _request, _reply) => {});
  app.setErrorHandler((error, request, reply) => {
    audit(error, request, reply);
    setTimeout(() => reply.code(401).send('no'), 1);
  });
  let isSent;
  app.get('/', (_request, reply) => void (isSent = reply.send(new Error()).sent));
  expect([(await app.inject('/')).statusCode, isSent]).toEqual([401, true]);
  connection.open({});
});

function failSoon(stream) {
  setImmediate(() => stream.emit('error', new Error('no such file')));
  return stream;
}

describe.each(
  Object.entries({
    async: async (_, _request, _reply, payload) => payload,
    callback: (_, _request, _reply, payload, done) => done(null, payload),
  }),
)('behind an injected %s onSend hook', (_, hook) => {
  test.each(
    crossing(
      { sync: 'sync', async: 'async' },
      {
        'a payload that cannot be written': (reply) => reply.type('text/plain').send({}),
        'a stream that fails at once': (reply) =>
          reply.send(createReadStream(`${__filename}.absent`)),
        'a stream that only emits its error': (reply) => reply.send(failSoon(new PassThrough())),
        "a library's own kind of stream": (reply) =>
          reply.send(failSoon(Object.assign(new EventEmitter(), { pipe() {} }))),
      },
    ),
  )('%s gives a 500', async (_, it, answer) => {
    await register();
    app.get('/', { onSend: inject({ it }, hook) }, (_request, reply) => void answer(reply));
    await app.listen({ port: 0, host: '127.0.0.1' });
    const { status } = await overHttp1(app.server.address().port, { path: '/' }).response;
    await app.close();
    expect(status).toBe(500);
  });
});

test.each([
  [
    "the guard throws, and its callback is a promise's resolve",
    () => raise(),
    (guard) => async (request, reply) =>
      void (await new Promise((resolve) => guard(request, reply, resolve))),
  ],
  [
    'the callback of the guard throws',
    (done) => done(),
    (guard) => (request, reply, _done) => void guard(request, reply, () => raise()),
  ],
])('a request fails if %s', async (_, decide, around) => {
  await register();
  const guard = inject({ it: 'async' }, (_, _request, _reply, done) => decide(done));
  app.get('/', { onRequest: around(guard) }, () => 'secret');
  expect((await app.inject('/')).statusCode).toBe(500);
});

test('a guard that passes an error to its callback itself leaves the rest to that', async () => {
  await register();
  const identify = inject({ it: 'async' }, (_, _request, _reply, done) => done(new Error()));
  app.get(
    '/',
    { onRequest: (request, reply, done) => identify(request, reply, () => done()) },
    () => 'guest',
  );
  expect((await app.inject('/')).body).toBe('guest');
});

test('after an async dependency, a request whose client has left still goes through its hooks', async () => {
  await register(undefined, { graceMs: 600_000 });
  const [begun, sent] = [gate(), gate()];
  const preHandler = inject({ it: 'async' }, async (_, request, reply) => {
    begun.open(request.di);
    await once(reply.raw, 'close');
  });
  app.get(
    '/',
    { preHandler, onSend: async (_request, _reply, payload) => sent.open(payload) },
    async () => 'done',
  );
  await app.listen({ port: 0, host: '127.0.0.1' });
  const { hangUp } = overHttp1(app.server.address().port, { path: '/' });
  const scope = await begun;
  hangUp();
  expect(await sent).toBe('done');
  await until(() => scope.disposed);
  await app.close();
});

test("a plugin's callback may get the request in any place, as that of @fastify/basic-auth does", async () => {
  await register();
  const validate = inject({ it: 'async' }, async (_, user, _password, _request) => `hello ${user}`);
  app.get('/', (request) => validate('ann', 'secret', request));
  expect((await app.inject('/')).body).toBe('hello ann');
});

test('an app closes without waiting for a WebSocket of injectWS', async () => {
  await register(undefined, { closeTimeoutMs: 600_000 });
  await app.register(websocket);
  let scope;
  await app.get('/', { websocket: true }, (_socket, request) => void (scope = request.di)).ready();
  const client = await app.injectWS('/');
  client.close();
  const late = sleep(20_000, 'late', { ref: false });
  const servers = [...app.websocketServer.clients];
  expect(await Promise.race([app.close().then(() => scope.disposed), late])).toBe(true);
  for (const socket of [client, ...servers]) socket.terminate();
});

test("with ambient, a plain error handler sees its own request's scope", async () => {
  await register(undefined, { ambient: true });
  const batch = [];
  app.addHook('preHandler', (_request, _reply, done) => {
    if (batch.push(done) === 2) batch.forEach((each) => each(new Error('denied')));
  });
  app.setErrorHandler(() => currentScope().get(REQUEST).query.user).get('/', () => '');
  const responses = await Promise.all(['ann', 'bob'].map((user) => app.inject(`/?user=${user}`)));
  expect(responses.map(({ body }) => body)).toEqual(['ann', 'bob']);
});

test("a WebSocket's handler gets the messages that came while it waited", async () => {
  await register(undefined, { graceMs: 1 });
  await app.register(websocket);
  const events = [];
  const listen = (_, socket) =>
    void socket
      .on('message', (text) => events.push(`${text}`))
      .on('close', () => events.push('close'));
  app.get('/', { websocket: true }, inject({ db: 'db' }, listen));
  const client = new WebSocket(
    (await app.listen({ port: 0, host: '127.0.0.1' })).replace('http', 'ws'),
  );
  await once(client, 'open');
  client.send('first');
  client.send('second');
  client.close();
  await sleep(20);
  connection.open({});
  await until(() => events.includes('close'));
  expect(events).toEqual(['first', 'second', 'close']);
  await app.close();
});

test('an app of Fastify 4 is left alone, and refuses the plugin', async () => {
  const old = require('fastify4');
  expect(
    (
      await old()
        .get('/', async () => 'ok')
        .inject('/')
    ).body,
  ).toBe('ok');
  const container = new ContainerBuilder().build();
  await expect(old().register(tenonFastify, { container }).ready()).rejects.toThrow(/version/);
});

test('a scope ends under fake timers', async () => {
  const ended = gate();
  const work = { lifetime: 'scoped', useFactory: () => ({}), dispose: () => ended.open('ended') };
  await register(new ContainerBuilder().add('work', work));
  app.get(
    '/',
    inject({ work: 'work' }, async (_, _request, reply) => void (await reply.send('ok'))),
  );
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  jest.useFakeTimers();
  try {
    require('node:http').get(url, { agent: false }, (response) => response.resume());
    expect(await ended).toBe('ended');
  } finally {
    jest.useRealTimers();
  }
  await app.close();
});

test.each([
  ['plain', (hook) => hook],
  ['injected', (hook) => inject({}, (_, request, reply, done) => hook(request, reply, done))],
])('a %s hook that calls done is over, though its promise never settles', async (_, make) => {
  await register();
  let scope;
  const hook = (request, _reply, done) => {
    scope = request.di;
    return new Promise(() => setTimeout(done, 1, new Error('denied')));
  };
  app.get('/', { onRequest: make(hook) }, () => 'secret');
  expect((await app.inject('/')).statusCode).toBe(500);
  await until(() => scope.disposed);
});

test('apps of two copies of Fastify take turns', async () => {
  const apps = [];
  for (const version of ['fastify', 'fastify50']) {
    apps.push((app = require(version)()));
    await register();
    app.get(
      '/',
      inject(
        { it: 'async' },
        (_, _request, reply) => void setTimeout(() => reply.send('later'), 1),
      ),
    );
  }
  for (const each of [...apps, ...apps]) expect((await each.inject('/')).body).toBe('later');
});
