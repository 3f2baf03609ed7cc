// `delayMs`, and where the hooks come in a server's start and shutdown.
import { once } from 'node:events';
import http from 'node:http';
import Fastify from 'fastify';
import { ContainerBuilder, Injectable, OnStart, OnStop, SHUTDOWN_SIGNAL } from 'tenon-di';
import { inject, tenonFastify } from 'tenon-di/fastify';
import { gracefulShutdown, requestScopes } from 'tenon-di/http';
import { overHttp1 } from '../../../test/support/clients';
import { gate, settle, thrownBy, until } from '../../../test/support/helpers';

let log, container, proceed;

@Injectable({ lifetime: 'singleton' })
class Consumer {
  @OnStart() start() {
    log.push('start');
  }
  @OnStop() stop() {
    log.push('stop');
  }
  dispose() {
    log.push('dispose');
  }
}

beforeEach(() => {
  [log, proceed] = [[], gate()];
  container = new ContainerBuilder().add(Consumer).build();
});
afterEach(() => jest.useRealTimers());

const answer = async () => (log.push('request'), await proceed, log.push('reply'), 'ok');
const get = (server) => overHttp1(server.address().port, { path: '/' }).response;

async function onNode(options) {
  await container.start();
  const inScope = requestScopes(container);
  const server = http.createServer((request, response) =>
    inScope(request, response, async () => response.end(await answer())),
  );
  const shutDown = gracefulShutdown(server, container, { signals: [], ...options });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, shutDown };
}

async function onFastify(options) {
  const app = Fastify();
  await app.register(tenonFastify, { container });
  app.get('/', answer);
  const shutDown = options
    ? gracefulShutdown(app, container, { signals: [], ...options })
    : () => app.close();
  await app.listen({ port: 0, host: '127.0.0.1' });
  return { server: app.server, shutDown };
}

test.each([
  ['gracefulShutdown', () => onNode({})],
  ['gracefulShutdown of Fastify', () => onFastify({})],
  ["Fastify's close()", () => onFastify()],
])('under %s, @OnStop runs while requests finish', async (_, serve) => {
  const { server, shutDown } = await serve();
  const response = get(server);
  await until(() => log.includes('request'));
  const over = shutDown();
  await until(() => log.includes('stop'));
  proceed.open();
  await over;
  expect([(await response).body, log.join()]).toEqual(['ok', 'start,request,stop,reply,dispose']);
});

test.each([onNode, onFastify])('during delayMs only `requested` shows: %p', async (serve) => {
  const { server, shutDown } = await serve({ delayMs: 60_000, timeoutMs: 600_000 });
  const signal = container.get(SHUTDOWN_SIGNAL);
  expect(shutDown.requested).toBe(false);
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
  const over = shutDown();
  proceed.open();
  expect([(await get(server)).status, shutDown.requested, signal.aborted, log.join()]).toEqual([
    200,
    true,
    false,
    'start,request,reply',
  ]);
  await jest.advanceTimersByTimeAsync(60_000);
  await over;
  expect([signal.aborted, ...log.slice(3)]).toEqual([true, 'stop', 'dispose']);
});

test('delayMs counts towards timeoutMs', async () => {
  const { shutDown } = await onNode({ delayMs: 900, timeoutMs: 1000 });
  container.hold();
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
  const over = shutDown();
  await jest.advanceTimersByTimeAsync(1000);
  await over;
  expect(log).toEqual(['start', 'stop', 'dispose']);
});

test.each([{ delayMs: 25_000 }, { delayMs: 5, timeoutMs: 5 }, { delayMs: -1 }, { delayMs: '5' }])(
  '%j is refused',
  (options) => {
    const call = () => gracefulShutdown(http.createServer(), container, options);
    expect(thrownBy(call).code).toBe('INVALID_ARGUMENT');
  },
);

test("with start: false, Fastify's ready() verifies the routes and starts nothing", async () => {
  const ready = async (key) => {
    const app = Fastify();
    await app.register(tenonFastify, { container, start: false });
    app.get(
      '/',
      inject({ key }, () => ''),
    );
    await app.ready();
  };
  await ready(Consumer);
  await expect(ready('absent')).rejects.toThrow('absent');
  expect([log, container.isCreated(Consumer)]).toEqual([[], false]);
});

test("a start that outlasts Fastify's pluginTimeout fails, names the service, and begins no hook", async () => {
  const slow = { lifetime: 'singleton', useAsyncFactory: () => proceed };
  container = new ContainerBuilder().add(Consumer).add('slow', slow).build();
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
  const ready = Fastify()
    .register(tenonFastify, { container })
    .ready()
    .catch(({ message }) => message);
  while (!container.isCreated(Consumer)) await settle();
  await jest.advanceTimersByTimeAsync(10_000);
  expect(await ready).toContain('Unfinished: slow.');
  proceed.open();
  await container.dispose();
  expect(log).toEqual(['dispose']);
});

test('new connections that keep coming do not put off a signal', async () => {
  let afterSignal;
  const server = http.createServer((_, response) => {
    for (const end = Date.now() + 20; Date.now() < end;);
    if (afterSignal !== undefined) afterSignal++;
    response.end();
  });
  const shutDown = gracefulShutdown(server, container, { timeoutMs: 1000, signals: ['SIGUSR2'] });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const clients = Array.from({ length: 10 }, async () => {
    while (server.listening) await get(server);
  });
  await get(server);
  afterSignal = 0;
  process.emit('SIGUSR2', 'SIGUSR2');
  await Promise.all(clients);
  await shutDown();
  expect(afterSignal).toBeLessThan(50);
});
