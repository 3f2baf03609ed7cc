import dns from 'node:dns';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import express from 'express';
import Fastify from 'fastify';
import { ContainerBuilder, SHUTDOWN_SIGNAL } from 'tenon-di';
import { inject, tenonFastify } from 'tenon-di/fastify';
import { ABORT_SIGNAL, gracefulShutdown, requestScopes } from 'tenon-di/http';
import { overHttp1 } from '../../../test/support/clients';
import { gate, logged, sleep, thrownBy, until } from '../../../test/support/helpers';

/** Longer than a test may take: it must not be needed. */
const PATIENT = { timeoutMs: 600_000, signals: [] };
const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';
// A shared key needs no certificate.
const PSK = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' };
const psk = Buffer.alloc(32, 1);
const SECURE = { ...PSK, pskCallback: () => psk };
const connectSecurely = (port, options) =>
  tls.connect(port, '127.0.0.1', {
    ...PSK,
    pskCallback: () => ({ psk, identity: 'test' }),
    checkServerIdentity() {},
    ...options,
  });

let log, reported, container, entered, proceed;
beforeEach(() => {
  [log, reported, entered, proceed] = [[], [], gate(), gate()];
  container = new ContainerBuilder()
    .add('pool', logged(log, 'pool', 'singleton'))
    .add('work', logged(log, 'work', 'scoped', ['pool']))
    .add('fragile', {
      lifetime: 'singleton',
      useFactory: () => ({}),
      dispose: () => Promise.reject(new Error('fragile')),
    })
    .build({ onError: (error) => reported.push(error) });
});

/** Collects what a socket receives. `all` resolves to that when it closes. */
function reading(socket) {
  const client = Object.assign(socket, { text: '' });
  client.on('data', (chunk) => (client.text += chunk)).on('error', () => {});
  return Object.assign(client, {
    all: new Promise((resolve) => client.on('close', () => resolve(client.text))),
  });
}
const connect = (port, host = '127.0.0.1') => net.connect(port, host);
const slowly = async (response) => (entered.open(), await proceed, response.end('ok'));

describe.each([
  ['HTTP', (listener) => http.createServer(listener), connect],
  ['HTTPS', (listener) => https.createServer(SECURE, listener), connectSecurely],
  [
    'HTTP/1.1 on an HTTP/2 server',
    (listener) => http2.createSecureServer({ ...SECURE, allowHTTP1: true }, listener),
    connectSecurely,
  ],
])('%s', (_, createServer, open) => {
  async function serve(handler, options = PATIENT) {
    const inScope = requestScopes(container, { graceMs: 600_000 });
    const server = createServer((request, response) =>
      inScope(request, response, (scope) => (scope.get('work'), handler(response, scope))),
    );
    server.keepAliveTimeout = 600_000;
    const shutDown = gracefulShutdown(server, container, options);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address();
    return { server, shutDown, port, client: reading(open(port)) };
  }

  test('closes a connection that was used, and one that never was', async () => {
    const { server, shutDown, port, client } = await serve((response) => response.end('ok'));
    client.write(GET);
    await until(() => client.text.endsWith('ok'));
    const unused = reading(connect(port));
    await once(server, 'connection');
    await shutDown();
    await Promise.all([client.all, unused.all]);
    expect([log, server.listening]).toEqual([['work', 'pool'], false]);
  });

  test('refuses new connections, and lets pipelined requests finish', async () => {
    let count = 0;
    const { shutDown, port, client } = await serve((response) => (count++, slowly(response)));
    client.write(GET + GET);
    await until(() => count === 2);
    const ending = shutDown();
    await expect(once(connect(port), 'connect')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    proceed.open();
    await ending;
    expect(await client.all).toMatch(/keep-alive[^]*ok[^]*connection: close[^]*ok$/i);
    expect(log).toEqual(['work', 'work', 'pool']);
  });

  test('answers a request that is pipelined after the start', async () => {
    let count = 0;
    const { shutDown, client } = await serve((response) => (count++, slowly(response)));
    client.write(GET);
    await entered;
    const ending = shutDown();
    client.write(GET);
    await until(() => count === 2);
    proceed.open();
    await ending;
    expect(await client.all).toMatch(/keep-alive[^]*ok[^]*connection: close[^]*ok$/i);
  });

  test.each([
    [['set-cookie', 'a=1', 'set-cookie', 'b=2']],
    [
      [
        ['set-cookie', 'a=1'],
        ['set-cookie', 'b=2'],
      ],
    ],
  ])('leaves the list %j of writeHead as it is', async (headers) => {
    const { shutDown, client } = await serve(async (response) => {
      entered.open();
      await proceed;
      response.writeHead(200, headers).end();
    });
    client.write(GET);
    await entered;
    const ending = shutDown();
    proceed.open();
    await ending;
    expect(await client.all).toMatch(/a=1[^]*b=2[^]*connection: close/i);
  });

  test('sends all of a response that is ended, to a client that reads slowly', async () => {
    const body = Buffer.alloc(24_000_000, 'x');
    const { shutDown, client } = await serve((response) => (response.end(body), entered.open()));
    client.pause().write(GET);
    await entered;
    const ending = shutDown();
    await sleep(20);
    client.resume();
    await ending;
    expect((await client.all).split('\r\n\r\n')[1]).toHaveLength(body.length);
  });

  test('serves a request whose head is still arriving', async () => {
    const { server, shutDown, client } = await serve((response) => response.end('ok'));
    const [socket] = await once(server, open === connect ? 'connection' : 'secureConnection');
    client.write(GET.slice(0, 8));
    await until(() => socket.bytesRead > 0);
    const ending = shutDown();
    client.write(GET.slice(8));
    await ending;
    expect(await client.all).toMatch(/200 OK[^]*ok$/);
  });

  test('closes a connection whose upload ends after its answer', async () => {
    const { shutDown, client } = await serve((response) => response.end('no'));
    client.write('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n\r\nab');
    await until(() => client.text.endsWith('no'));
    const ending = shutDown();
    client.write('cd');
    await ending;
    expect(log).toEqual(['work', 'pool']);
  });

  test('cuts what is still open, which aborts ABORT_SIGNAL before the disposal', async () => {
    const { shutDown, client } = await serve(
      (_response, scope) => {
        for (const [name, key] of Object.entries({ SHUTDOWN_SIGNAL, ABORT_SIGNAL }))
          scope.get(key).addEventListener('abort', () => log.push(name));
        return (entered.open(), proceed);
      },
      { timeoutMs: 1000, signals: [] },
    );
    client.write(GET);
    await entered;
    await shutDown();
    expect([await client.all, log]).toEqual([
      '',
      ['SHUTDOWN_SIGNAL', 'ABORT_SIGNAL', 'work', 'pool'],
    ]);
  });
});

test('an HTTP/2 server with no request listener finishes its streams, and tells its sessions', async () => {
  const server = http2.createSecureServer(SECURE);
  server.on('stream', (stream) => (stream.respond(), slowly(stream)));
  const shutDown = gracefulShutdown(server, container, PATIENT);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const session = http2.connect('https://127.0.0.1', {
    createConnection: () => connectSecurely(server.address().port, { ALPNProtocols: ['h2'] }),
  });
  const stream = reading(session.request({ ':path': '/' }));
  await entered;
  const ending = shutDown();
  await once(session, 'goaway');
  proceed.open();
  await ending;
  expect([await stream.all, server.listenerCount('request')]).toEqual(['ok', 0]);
});

test('it runs once, leaves no listener, and gives a failure to its caller alone', async () => {
  const server = http.createServer();
  const counts = () => [process.listenerCount('SIGUSR2'), server.listenerCount('connection')];
  const before = counts();
  const shutDown = gracefulShutdown(server, container, { signals: ['SIGUSR2', 'SIGUSR2'] });
  expect(counts()).toEqual(before.map((count) => count + 1));
  container.get('fragile');
  let again;
  container.get(SHUTDOWN_SIGNAL).addEventListener('abort', () => void (again = shutDown()));
  const ending = shutDown();
  await expect(ending).rejects.toThrow('A disposer failed: fragile');
  expect([again === ending, counts(), reported]).toEqual([true, before, []]);
});

test('the servers of a container shut down as one', async () => {
  const [idle, busy] = [http.createServer(), http.createServer((_, response) => slowly(response))];
  const shutDown = gracefulShutdown(idle, container, { timeoutMs: 1, signals: [] });
  gracefulShutdown(busy, container, PATIENT);
  container.get('pool');
  await once(busy.listen(0, '127.0.0.1'), 'listening');
  const client = reading(connect(busy.address().port));
  client.write(GET);
  await entered;
  const ending = shutDown();
  await sleep(30);
  expect([log, busy.listening]).toEqual([[], false]);
  proceed.open();
  await ending;
  expect([await client.all, log]).toEqual([expect.stringMatching(/ok$/), ['pool']]);
});

test('a shutdown that was called for takes the first signal', async () => {
  const before = process.listenerCount('SIGUSR2');
  const ending = gracefulShutdown(http.createServer(), container, { signals: ['SIGUSR2'] })();
  expect(process.listenerCount('SIGUSR2')).toBe(before + 1);
  process.listeners('SIGUSR2').at(-1)();
  expect(process.listenerCount('SIGUSR2')).toBe(before);
  await ending;
});

test('a server that starts to listen after the shutdown is closed again', async () => {
  const server = http.createServer();
  await gracefulShutdown(server, container, PATIENT)();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  expect(server.listening).toBe(false);
});

describe('Fastify', () => {
  async function serve(plugin, options = PATIENT, host = '127.0.0.1', configure = undefined) {
    const app = Fastify().addHook('onClose', async () => void log.push('earlier hook'));
    await app.register(tenonFastify, { container, ...plugin });
    app.addHook('onClose', async () => void log.push('later hook'));
    configure?.(app);
    app.get(
      '/',
      inject(
        { work: 'work' },
        async () => (entered.open(), await proceed, log.push('handler'), 'ok'),
      ),
    );
    const shutDown = gracefulShutdown(app, container, options);
    await app.listen({ port: 0, host });
    return { app, shutDown, port: app.server.address().port };
  }

  test.each([
    [{ closeTimeoutMs: 1 }, ['later hook', 'handler', 'work', 'pool', 'earlier hook']],
    [{ disposeOnClose: false }, ['later hook', 'earlier hook', 'handler', 'work', 'pool']],
  ])(
    "takes over the plugin's disposal, in its place among the hooks: %p",
    async (plugin, order) => {
      const { shutDown, port } = await serve(plugin);
      const client = overHttp1(port, { path: '/' });
      await entered;
      client.hangUp();
      const ending = shutDown();
      await until(() => log.includes('later hook'));
      await sleep(30);
      proceed.open();
      await ending;
      expect(log).toEqual(order);
    },
  );

  test.each(
    ['fastify', 'fastify50'].flatMap((version) => [
      [version, 'localhost'],
      [version, '127.0.0.1'],
    ]),
  )('of %s that is still starting does not listen on %s', async (version, host) => {
    const app = require(version)().register(tenonFastify, { container });
    app.addHook('onReady', async () => (entered.open(), proceed));
    const shutDown = gracefulShutdown(app, container, PATIENT);
    const listening = app.listen({ port: 0, host });
    await entered;
    const ending = shutDown();
    proceed.open();
    await Promise.all([ending, listening]);
    expect([app.server.listening, container.disposed]).toEqual([false, true]);
  });

  test('accepts nothing while a preClose hook runs', async () => {
    const { shutDown, port } = await serve({}, PATIENT, undefined, (app) =>
      app.addHook('preClose', () => proceed),
    );
    const ending = shutDown();
    await expect(once(connect(port), 'connect')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    proceed.open();
    await ending;
  });

  test('that closes by itself leaves no listener', async () => {
    const before = process.listenerCount('SIGUSR2');
    const { app } = await serve({}, { signals: ['SIGUSR2'] });
    await app.close();
    expect(process.listenerCount('SIGUSR2')).toBe(before);
  });

  test('waits for a request on the second address of localhost', async () => {
    const { lookup } = dns;
    const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }));
    const spy = jest
      .spyOn(dns, 'lookup')
      .mockImplementation((host, ...args) =>
        host === 'localhost' && args[0].all
          ? args[1](null, addresses)
          : lookup(host === 'localhost' ? '127.0.0.1' : host, ...args),
      );
    const { app, shutDown, port } = await serve({}, PATIENT, 'localhost');
    spy.mockRestore();
    // Not every system has a second loopback address.
    const client = reading(connect(port, app.addresses()[0].address));
    client.write(GET);
    await entered;
    const ending = shutDown();
    await sleep(30);
    proceed.open();
    await ending;
    expect(await client.all).toMatch(/connection: close[^]*ok$/i);
  });

  test.each(['preClose', 'onClose'])('gives up on a %s hook, and still disposes', async (name) => {
    const { app, shutDown } = await serve({}, { timeoutMs: 50, signals: [] }, undefined, (app) =>
      app.addHook(name, () => proceed),
    );
    container.get('pool');
    await expect(shutDown()).rejects.toThrow("A hook of the app's close() had not finished");
    expect([log, app.server.listening]).toEqual([['pool'], false]);
    proceed.open();
    await until(() => log.includes('earlier hook'));
  });

  test('rejects with each failure, once', async () => {
    const { shutDown } = await serve({}, PATIENT, undefined, (app) =>
      app.addHook('onClose', () => Promise.reject(new Error('hook'))),
    );
    container.get('fragile');
    const { errors } = await shutDown().catch((error) => error);
    expect([errors.map(({ message }) => message).sort(), reported]).toEqual([
      ['A disposer failed: fragile (in fragile)', 'hook'],
      [],
    ]);
  });
});

test.each([
  [/what app.listen\(\) returns/, () => gracefulShutdown(express(), container)],
  [/takes a server/, () => gracefulShutdown(undefined, container)],
  [/needs a container/, () => gracefulShutdown(http.createServer(), container.createScope())],
  ...[
    [/options must be an object/, 5000],
    [/'timeout' is not an option/, { timeout: 1 }],
    [/0 or more/, { timeoutMs: -1 }],
    [/must be a list/, { signals: 'SIGTERM' }],
    [/'TERM' is not a signal/, { signals: ['TERM'] }],
    [/'SIGKILL' is not a signal/, { signals: ['SIGKILL'] }],
  ].map(([message, options]) => [
    message,
    () => gracefulShutdown(http.createServer(), container, options),
  ]),
])('misuse is INVALID_ARGUMENT: %s', (message, misuse) => {
  expect(thrownBy(misuse)).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringMatching(message),
  });
});
