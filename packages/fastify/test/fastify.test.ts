import { once } from 'node:events';
import multipart from '@fastify/multipart';
import websocket from '@fastify/websocket';
import Fastify from 'fastify';
import { ContainerBuilder, Inject, Injectable } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { action, inject, REPLY, REQUEST, tenonFastify } from 'tenon-di/fastify';
import { WebSocket } from 'ws';
import { overHttp1 } from '../../../test/support/clients';
import { gate, logged, sleep, until } from '../../../test/support/helpers';

@Injectable({ lifetime: 'scoped' })
class Controller {
  constructor(
    @Inject(REQUEST) readonly request,
    @Inject(REPLY) readonly reply,
  ) {}
  show(request, reply) {
    return [this.request === request, this.reply === reply, request.params.id];
  }
}

let app, container, log;
beforeEach(() => {
  log = [];
  app = Fastify();
  container = new ContainerBuilder()
    .add('pool', {
      lifetime: 'singleton',
      useAsyncFactory: async () => ({ dispose: () => log.push('pool') }),
    })
    .add('work', logged(log, 'work', 'scoped', ['pool']))
    .add('slow', { lifetime: 'scoped', useAsyncFactory: () => sleep(2, 'slow') })
    .add('fragile', { useFactory: () => ({}), dispose: () => Promise.reject(new Error('fragile')) })
    .build();
});
afterEach(() => app.close());
const register = (options) => app.register(tenonFastify, { container, ...options });
const listen = async () => (
  await app.listen({ port: 0, host: '127.0.0.1' }),
  app.server.address().port
);

test('action calls a method of a controller that has the request and the reply', async () => {
  await register();
  app.get('/:id', action(Controller, 'show'));
  expect((await app.inject('/7')).json()).toEqual([true, true, '7']);
});

test('a forgotten adapter gives an error that says so', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await app.get('/', action(Controller, 'show')).ready();
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/route \/ needs.*\n.*tenonFastify/)]]);
  warn.mockRestore();
  expect((await app.inject('/')).json().message).toMatch(/app\.register\(tenonFastify/);
});

test('getting ready verifies every route, also where register was not awaited', async () => {
  void register();
  app.get(
    '/a',
    inject({ key: 'a' }, () => ''),
  );
  void app.register(async (child) =>
    child.get('/b', { preHandler: [inject({ key: 'b' }, () => {})] }, () => ''),
  );
  await expect(app.ready()).rejects.toMatchObject({
    code: 'INVALID_GRAPH',
    problems: [{ path: ['a'] }, { path: ['b'] }],
  });
  expect(container.isCreated('pool')).toBe(false);
});

test('a plain route from before the plugin loaded holds its scope', async () => {
  const proceed = gate();
  void register();
  app.get('/', async (request, reply) => (request.di.get('work'), void reply.send(), proceed));
  await app.inject('/');
  await sleep(20);
  expect(log).toEqual([]);
  proceed.open();
  await until(() => log.length === 1);
});

test.each([
  [true, ['pool']],
  [false, []],
])('ready starts the container, and close disposes it: %p', async (disposeOnClose, disposed) => {
  await register({ disposeOnClose }).ready();
  expect(container.isCreated('pool')).toBe(true);
  await app.close();
  expect(log).toEqual(disposed);
});

test.each([
  [30_000, ['handler', 'work', 'pool']],
  [5, ['work', 'pool']],
])('close waits %d ms for the handler of a client that is gone', async (closeTimeoutMs, order) => {
  const [entered, events] = [gate(), log];
  await register({ closeTimeoutMs });
  app.get(
    '/',
    inject(
      { work: 'work' },
      async () => (entered.open(), await sleep(200), events.push('handler')),
    ),
  );
  const client = overHttp1(await listen(), { path: '/' });
  await entered;
  client.hangUp();
  await app.close();
  expect(log).toEqual(order);
});

test('inject works as a hook, with a promise, with done, or with neither', async () => {
  await register();
  const preHandler = [
    inject({ slow: 'slow' }, async () => void log.push(1)),
    inject(
      { slow: 'slow' },
      (_, _request, _reply, done) => void setTimeout(() => done(void log.push(2)), 2),
    ),
    inject({}, () => void log.push(3)),
  ];
  app.get('/', { preHandler }, () => log);
  expect((await app.inject('/')).json()).toEqual([1, 2, 3]);
});

test('schemas, this and encapsulation are as without Tenon', async () => {
  const other = new ContainerBuilder().add('only', { useValue: 'inner' }).build();
  const schema = {
    querystring: { type: 'object', required: ['n'], properties: { n: { type: 'integer' } } },
    response: {
      200: { type: 'object', properties: { n: { type: 'integer' }, from: { type: 'string' } } },
    },
  };
  await app.register(async (child) => {
    await child.register(tenonFastify, { container: other });
    child.decorate('secret', 1).get(
      '/in',
      { schema },
      inject({ only: 'only' }, function ({ only }, request) {
        return { n: request.query.n + this.secret, from: only, hidden: true };
      }),
    );
  });
  await app.register(async (sibling) => void (await sibling.register(tenonFastify, { container })));
  app.get('/out', (request) => String(request.di));
  const responses = await Promise.all(['/in?n=1', '/in', '/out'].map((url) => app.inject(url)));
  expect([responses[0].json(), responses[1].statusCode, responses[2].body]).toEqual([
    { n: 2, from: 'inner' },
    400,
    'undefined',
  ]);
});

test('a hook that replies before the adapter leaves later hooks with no scope', async () => {
  app.addHook('onRequest', async (request, reply) =>
    request.query.deny ? reply.code(401).send() : undefined,
  );
  await register();
  app
    .addHook('onResponse', async (request) => void log.push(typeof request.di))
    .get('/', () => 'ok');
  expect([(await app.inject('/')).statusCode, (await app.inject('/?deny=1')).statusCode]).toEqual([
    200, 401,
  ]);
  expect(log).toEqual(['object', 'undefined']);
});

test('a thenable that a handler returns runs once', async () => {
  const then = jest.fn((resolve) => resolve('rows'));
  await register();
  app.get(
    '/',
    inject({}, () => ({ then })),
  );
  expect([(await app.inject('/')).body, then.mock.calls.length]).toEqual(['rows', 1]);
});

test("a failed disposal goes to Fastify's logger by default", async () => {
  app = Fastify({ logger: { level: 'error', stream: { write: (line) => log.push(line) } } });
  await register();
  app.get(
    '/',
    inject({ fragile: 'fragile' }, () => 'ok'),
  );
  await app.inject('/');
  await until(() => log.length > 0);
  expect(log[0]).toMatch(/fragile/);
});

test('the ambient scope outlasts @fastify/multipart', async () => {
  await register({ ambient: true });
  await app.register(multipart);
  app.post('/', async (request) => {
    const { file } = await request.file();
    const seen = new Set();
    await once(
      file.on('data', () => seen.add(currentScope() === request.di)),
      'end',
    );
    return [...seen, currentScope() === request.di];
  });
  const body = `--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\n${'x'.repeat(300_000)}\r\n--b--\r\n`;
  const headers = { 'content-type': 'multipart/form-data; boundary=b' };
  expect((await overHttp1(await listen(), { path: '/', body, headers }).response).body).toBe(
    '[true,true]',
  );
});

describe.each(['before', 'after'])('with @fastify/websocket registered %s Tenon', (order) => {
  test.each(['a socket', 'injectWS'])(
    'the scope lasts as long as the connection, over %s',
    async (transport) => {
      if (order === 'before') await app.register(websocket);
      await register({ graceMs: 10, ambient: true });
      if (order === 'after') await app.register(websocket);
      app.get(
        '/',
        { websocket: true },
        inject({ work: 'work' }, ({ work }, socket, request) => {
          socket.on('message', () => socket.send(String(request.di.get('work') === work)));
        }),
      );
      const port = await listen();
      const socket =
        transport === 'injectWS'
          ? await app.injectWS('/')
          : new WebSocket(`ws://127.0.0.1:${port}/`);
      if (socket.readyState !== WebSocket.OPEN) await once(socket, 'open');
      await sleep(40);
      socket.send('ping');
      expect([String((await once(socket, 'message'))[0]), log]).toEqual(['true', []]);
      socket.terminate();
      await until(() => log.length === 1);
    },
  );

  test('close waits for a listener that is at work, and not for the grace period', async () => {
    const [entered, proceed] = [gate(), gate()];
    if (order === 'before') await app.register(websocket);
    await register({ graceMs: 600_000, closeTimeoutMs: 600_000 });
    if (order === 'after') await app.register(websocket);
    app.get('/', { websocket: true }, (socket, request) => {
      request.di.get('work');
      socket.on('message', async () => (entered.open(), await proceed, log.push('message')));
      socket.on('close', () => log.push('close'));
    });
    const socket = new WebSocket(`ws://127.0.0.1:${await listen()}/`);
    await once(socket, 'open');
    socket.send('ping');
    await entered;
    const closing = app.close();
    await until(() => log.includes('close'));
    await sleep(30);
    proceed.open();
    await closing;
    expect(log).toEqual(['close', 'message', 'work', 'pool']);
  });
});

test.each([{ container: undefined }, { grace: 1 }, { closeTimeoutMs: -1 }])(
  'bad options stop the app: %p',
  async (options) => {
    await expect(register(options).ready()).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  },
);
