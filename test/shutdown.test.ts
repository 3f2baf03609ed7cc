// Real processes get SIGTERM, and have to end by themselves.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import { WebSocket } from 'ws';
import { sleep, until } from './support/helpers';
import { launch, scratch } from './support/processes';

/** Longer than a test may take: such a process ends without waiting for it. */
const PATIENT = 600_000;
const HURRIED = 2500;

const start = (...args) => startWith({}, ...args);
async function startWith(env, ...args) {
  const app = await launch(['test/fixtures/stopping-server.cjs', ...args], /^port \d+\n/, env);
  const port = Number(/\d+/.exec(app.output)[0]);
  const stop = async () => {
    app.child.kill('SIGTERM');
    await until(() => app.output.includes('stopping'));
  };
  const end = async () => [await app.exited, ...app.output.trim().split('\n').slice(2)];
  return { app, port, stop, end };
}

/** Clients that never close a connection themselves. Each resolves when the response has begun. */
async function begun(stream) {
  let text = '';
  stream.on('data', (chunk) => (text += chunk)).on('error', () => {});
  const body = new Promise((resolve) => stream.on('close', () => resolve(text)));
  await until(() => text !== '');
  return { body };
}
async function overHttp1(port, path) {
  const request = http.get({
    host: '127.0.0.1',
    port,
    path,
    agent: new http.Agent({ keepAlive: true }),
  });
  return begun((await once(request, 'response'))[0]);
}
async function overHttp2(port, path, headers) {
  const session = http2.connect(`http://127.0.0.1:${port}`).on('error', () => {});
  await once(session, 'remoteSettings');
  return begun(session.request({ ':path': path, ...headers }));
}
const webSocket = (port) => once(new WebSocket(`ws://127.0.0.1:${port}/socket`), 'open');

describe.each([
  ['Express', overHttp1],
  ['Fastify', overHttp1],
  ['HTTP/2', overHttp2],
  ['Fastify over HTTP/2', overHttp2],
])('%s', (kind, get) => {
  test.concurrent(
    'ends at once with an idle connection, a request in flight and a stream that listens',
    async () => {
      const { app, port, stop } = await start(kind, PATIENT);
      const clients = await Promise.all(
        ['/quick', '/slow', '/listening'].map((path) => get(port, path)),
      );
      await stop();
      await until(() => app.output.match(/request/g)?.length === 2);
      app.child.stdin.end('\n');
      expect(await Promise.all(clients.map(({ body }) => body))).toEqual(
        Array(3).fill('begun done'),
      );
      expect([await app.exited, app.output.match(/request|singleton/g)]).toEqual([
        0,
        ['request', 'request', 'request', 'singleton'],
      ]);
    },
  );

  test.concurrent('cuts a stream that does not listen', async () => {
    const { port, stop, end } = await start(kind, HURRIED);
    const { body } = await get(port, '/deaf');
    await stop();
    expect([await body, await end()]).toEqual(['begun ', [0, 'request', 'singleton']]);
  });
});

test.concurrent.each([
  ['Express', HURRIED, webSocket, ['singleton']],
  // Its plugin closes the WebSocket.
  ['Fastify', PATIENT, webSocket, ['request', 'singleton']],
  [
    'HTTP/2',
    HURRIED,
    (port) => overHttp2(port, '/deaf', { ':method': 'CONNECT', ':protocol': 'websocket' }),
    ['request', 'singleton'],
  ],
])('%s ends with a WebSocket open', async (kind, timeoutMs, open, disposed) => {
  const { port, stop, end } = await start(kind, timeoutMs);
  await open(port);
  await stop();
  expect(await end()).toEqual([0, ...disposed]);
});

test.concurrent.each([
  ['Express', 'failing', PATIENT, 'A disposer failed: broken (in pool)'],
  ['Fastify', 'failing', PATIENT, 'A disposer failed: broken (in pool)'],
  [
    'Fastify',
    'hanging',
    200,
    "A disposer had not finished when the shutdown's 200 ms were over. It gave up on pool.",
  ],
])(
  '%s reports a %s disposer once, and exits with 1',
  async (kind, disposer, timeoutMs, message) => {
    const { stop, end } = await start(kind, timeoutMs, disposer);
    await stop();
    expect(await end()).toEqual([1, 'singleton', `onError: ${message}`]);
  },
);

test.concurrent('a second signal ends the process', async () => {
  const { app, port, stop } = await start('Express', PATIENT);
  await overHttp1(port, '/deaf');
  await stop();
  app.child.kill('SIGINT');
  await app.exited;
  expect(app.child.signalCode).toBe('SIGINT');
});

describe.each(['later', 'last'])(
  'beside a library that raises the signal again (%s)',
  (NEIGHBOUR) => {
    async function stopping() {
      const started = await startWith({ NEIGHBOUR }, 'Express', PATIENT);
      const { body } = await overHttp1(started.port, '/slow');
      await started.stop();
      await until(() => started.app.output.includes('raised'));
      await sleep(100);
      return { ...started, body };
    }

    test.concurrent('one signal lets requests finish', async () => {
      const { app, body } = await stopping();
      app.child.stdin.end('\n');
      expect([await body, await app.exited]).toEqual(['begun done', 0]);
      expect(app.output).toMatch(/request\nsingleton\n$/);
    });

    test.concurrent('a second ends the process', async () => {
      const { app } = await stopping();
      app.child.kill('SIGTERM');
      await app.exited;
      expect(app.child.signalCode).toBe('SIGTERM');
    });
  },
);

const folder = scratch();

test.concurrent(
  'requests that were sent before the signal, to a busy process, are answered',
  async () => {
    const GO = `${folder}/go`;
    const { app, port } = await startWith({ GO }, 'Express', PATIENT);
    const send = (path) => http.get({ host: '127.0.0.1', port, path, agent: false });
    const answer = async (request) => (await begun((await once(request, 'response'))[0])).body;
    const answers = [answer(send('/busy'))];
    await until(() => app.output.includes('busy'));
    for (let i = 0; i < 5; i++) {
      const request = send('/quick');
      answers.push(answer(request));
      await once(request, 'finish');
    }
    app.child.kill('SIGTERM');
    writeFileSync(GO, '');
    expect([await Promise.all(answers), await app.exited]).toEqual([
      Array(6).fill('begun done'),
      0,
    ]);
  },
);
