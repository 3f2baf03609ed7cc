// How each kind of body ends a scope on each runtime is in test/runtimes.
import { once } from 'node:events';
import { createServer } from 'node:http2';
import { connect } from 'node:net';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { compress } from 'hono/compress';
import { etag } from 'hono/etag';
import { HTTPException } from 'hono/http-exception';
import { stream, streamSSE } from 'hono/streaming';
import { timeout } from 'hono/timeout';
import { ContainerBuilder, scopeValue, SHUTDOWN_SIGNAL } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { ABORT_SIGNAL, CONTEXT, inject, REQUEST, streaming, tenonHono } from 'tenon-di/hono';
import { gracefulShutdown } from 'tenon-di/http';
import { overHttp1, overHttp2 } from '../../../test/support/clients';
import { gate, logged, settle, thrownBy, until } from '../../../test/support/helpers';

const PATIENT = { graceMs: 600_000 };
const User = scopeValue('User');

let log, builder, container, errors;
beforeEach(() => {
  [log, errors] = [[], []];
  builder = new ContainerBuilder().add('work', logged(log, 'disposed', 'scoped'));
  container = builder.build();
});
afterEach(() => container.dispose({ timeoutMs: 0 }).catch(() => {}));

const bare = () =>
  new Hono().onError((error, c) => (errors.push(error), error.getResponse?.() ?? c.text('', 500)));
const appWith = (options = PATIENT) => bare().use(tenonHono(container, options));
const textOf = async (response) => (await response).text();
const secret = (c) => (log.push('reached'), c.text('secret'));

describe('tenonHono', () => {
  test('gives a scope that has the context, the request and what middleware set', async () => {
    const app = appWith()
      .use((c, next) => (c.var.di.set(User, 'ann'), next()))
      .get('/', inject({ context: CONTEXT, raw: REQUEST, user: User, work: 'work' }), (c) =>
        c.json([c.var.context === c, c.var.raw === c.req.raw, c.var.user, c.var.di.name]),
      );
    const response = await app.request('/');
    await until(() => log.includes('disposed'));
    expect(await response.json()).toEqual([true, true, 'ann', 'request']);
  });

  test.each(['json', 'text', 'html', 'body', 'newResponse'])(
    'leaves the response of c.%s as it is, unread',
    async (method) => {
      let made;
      const app = appWith().get('/', (c) => (made = c[method]('ok')));
      expect(await app.request('/')).toBe(made);
      expect(made.bodyUsed).toBe(false);
    },
  );

  test('keeps the scope for onError and notFound', async () => {
    const answer = async (c) => (await settle(), c.text(c.var.di.get('work').name + log.length));
    const app = appWith()
      .get('/', () => Promise.reject(new Error()))
      .onError((_, c) => answer(c))
      .notFound(answer);
    expect(await textOf(app.request('/'))).toBe('disposed0');
    await until(() => log.length === 1);
    expect(await textOf(app.request('/nowhere'))).toBe('disposed1');
  });

  test('mounted twice, it keeps one scope; with another container, it holds both', async () => {
    const other = new ContainerBuilder().add('work', logged(log, 'inner', 'scoped')).build();
    const [scopes, proceed] = [new Set(), gate()];
    const note = (c, next) => (scopes.add(c.var.di), c.var.di.get('work'), next());
    const sub = new Hono().use(tenonHono(container), note, tenonHono(other), note).get('/', (c) =>
      stream(
        c,
        streaming(c, async (out) => (await out.close(), proceed)),
      ),
    );
    await textOf(appWith().use(note).route('/', sub).request('/'));
    await settle();
    expect([scopes.size, log]).toEqual([2, []]);
    proceed.open();
    await until(() => log.length === 2);
  });

  test('answers 503 while the container is being disposed', async () => {
    const app = appWith().get('/', secret);
    await container.dispose();
    expect([(await app.request('/')).status, log]).toEqual([503, []]);
  });

  test('gives createScope and onError the context', async () => {
    const reported = gate();
    container = builder
      .replace('work', {
        useFactory: () => ({}),
        lifetime: 'scoped',
        dispose: () => Promise.reject(new Error('No.')),
      })
      .build();
    const app = appWith({
      createScope: (c) => container.createScope({ name: c.req.query('tenant') }),
      onError: (error, c) => reported.open([error.message, c.req.path]),
    }).get('/a', inject({ work: 'work' }), (c) => c.text(c.var.di.name));
    expect(await textOf(app.request('/a?tenant=acme'))).toBe('acme');
    expect(await reported).toEqual([expect.stringContaining('No.'), '/a']);
  });

  test("with ambient, a handler and a stream's callback have the request's scope", async () => {
    const app = appWith({ ambient: true }).get('/', (c) => {
      const isCurrent = () => `${currentScope() === c.var.di} `;
      const first = isCurrent();
      return stream(
        c,
        streaming(c, async (out) => (await out.write(first), out.write(isCurrent()))),
      );
    });
    expect(await textOf(app.request('/'))).toBe('true true ');
  });

  test('gives waitUntil the end of the scope, also after a request that had none', async () => {
    const app = appWith().get('/', inject({ work: 'work' }), (c) => c.text('ok'));
    await app.request('/');
    const promises = [];
    await app.request('/', {}, {}, { waitUntil: (promise) => promises.push(promise) });
    await Promise.all(promises);
    expect([promises.length, log]).toEqual([1, ['disposed', 'disposed']]);
  });
});

describe('inject fails closed', () => {
  const guarded = (provider) => {
    container = builder.add('guard', { lifetime: 'scoped', ...provider }).build();
    return appWith();
  };
  const thrower = (reason) => () => {
    throw reason;
  };

  test.each([
    ['throws', { useFactory: thrower(new Error('No.')) }],
    ['throws no reason', { useFactory: thrower(undefined) }],
    ['rejects', { useAsyncFactory: () => Promise.reject(new Error('No.')) }],
    ['rejects with no reason', { useAsyncFactory: () => Promise.reject() }],
  ])('if a dependency %s', async (_, provider) => {
    const app = guarded(provider)
      .use(inject({ work: 'work' }), inject({ guard: 'guard' }))
      .get('/', secret);
    expect((await app.request('/')).status).toBe(500);
    await until(() => log.includes('disposed'));
    expect([log, errors.length]).toEqual([['disposed'], 1]);
  });

  test('if a timeout answers while it waits for a dependency', async () => {
    const made = gate();
    const app = guarded({ useAsyncFactory: () => made })
      .use(timeout(1), inject({ work: 'work', guard: 'guard' }))
      .get('/', secret);
    expect((await app.request('/')).status).toBe(504);
    made.open({});
    await until(() => log.includes('disposed'));
    expect(log).toEqual(['disposed']);
  });

  test('if a guard behind an async dependency denies, by a response or by throwing', async () => {
    const app = guarded({ useAsyncFactory: async () => ({ allows: (name) => name === 'ann' }) })
      .use(inject({ guard: 'guard' }), (c, next) => {
        if (c.req.query('user') === undefined) throw new HTTPException(401);
        return c.var.guard.allows(c.req.query('user')) ? next() : c.text('', 403);
      })
      .get('/', secret);
    const statuses = [];
    for (const path of ['/', '/?user=bob', '/?user=ann'])
      statuses.push((await app.request(path)).status);
    expect([statuses, log]).toEqual([[401, 403, 200], ['reached']]);
  });

  test('with no adapter, as streaming does', async () => {
    const app = bare()
      .get('/a', inject({}), secret)
      .get('/b', (c) =>
        stream(
          c,
          streaming(c, () => secret(c)),
        ),
      );
    for (const path of ['/a', '/b']) expect((await app.request(path)).status).toBe(500);
    expect([errors.map(({ code }) => code), log]).toEqual([
      ['SCOPE_REQUIRED', 'SCOPE_REQUIRED'],
      [],
    ]);
  });

  test.each([
    ['a handler, which would never run', () => inject({}, secret)],
    ['a key in the place of names', () => inject(User)],
    ['the name di', () => inject({ di: 'work' })],
  ])('if it is given %s', (_, misuse) => {
    expect(thrownBy(misuse).code).toBe('INVALID_ARGUMENT');
  });
});

describe('on @hono/node-server', () => {
  async function listen(app, options) {
    const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1', ...options });
    const shutDown = gracefulShutdown(server, container, { signals: [] });
    await once(server, 'listening');
    return { port: server.address().port, shutDown };
  }
  const untilAborted = (signal) => signal.aborted || once(signal, 'abort');

  test.each([
    ['HTTP/1.1', overHttp1, {}],
    ['HTTP/2', overHttp2, { createServer }],
  ])(
    'gracefulShutdown over %s lets a handler and a stream finish, and closes the pool last',
    async (_, ask, options) => {
      container = builder.add('pool', logged(log, 'pool', 'singleton')).build();
      const entered = gate();
      const app = appWith()
        .use(inject({ pool: 'pool', work: 'work', stopping: SHUTDOWN_SIGNAL }))
        .get(
          '/slow',
          async (c) => (entered.open(), await untilAborted(c.var.stopping), c.text('done')),
        )
        .get('/events', (c) =>
          stream(
            c,
            streaming(c, async (out) => {
              await out.write('first ');
              await untilAborted(c.var.stopping);
              await out.write('last');
            }),
          ),
        );
      const { port, shutDown } = await listen(app, options);
      const [slow, events] = ['/slow', '/events'].map((path) => ask(port, { path }));
      await Promise.all([entered, events.firstChunk]);
      await shutDown();
      expect([(await slow.response).body, (await events.response).body]).toEqual([
        'done',
        'first last',
      ]);
      expect(log).toEqual(['disposed', 'disposed', 'pool']);
    },
  );

  test('a response of its light class stays on the fast path', async () => {
    let made, sent;
    const app = appWith().get('/', () => (made = Response.json({})));
    const { port, shutDown } = await listen({
      fetch: async (...args) => (sent = await app.fetch(...args)),
    });
    await overHttp1(port, { path: '/' }).response;
    await shutDown();
    expect(sent).toBe(made);
    expect(require('node:util').inspect(sent)).toMatch(/nativeResponse: undefined/);
  });

  test('a waitUntil that the app adds is used', async () => {
    const promises = [];
    const app = appWith().get('/', (c) => c.text('ok'));
    const context = { waitUntil: (promise) => promises.push(promise) };
    const { port, shutDown } = await listen({
      fetch: (request, env) => app.fetch(request, env, context),
    });
    await overHttp1(port, { path: '/' }).response;
    await shutDown();
    expect(await Promise.all(promises)).toHaveLength(1);
  });

  test('pipelined requests whose client leaves end their scopes, though they were never sent', async () => {
    let entered = 0;
    const app = appWith({ graceMs: 1 })
      .use(inject({ work: 'work' }), (_, next) => (entered++, next()))
      .get('/waits', async (c) => (await untilAborted(c.var.di.get(ABORT_SIGNAL)), c.text('late')))
      .get('/events', (c) =>
        streamSSE(
          c,
          streaming(c, async (events) => {
            while (!events.aborted) await events.writeSSE({ data: 'x'.repeat(100_000) });
          }),
        ),
      );
    const { port, shutDown } = await listen(app);
    const socket = connect(port, '127.0.0.1');
    for (const path of ['/waits', '/events', '/waits'])
      socket.write(`GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`);
    await until(() => entered === 3);
    socket.destroy();
    await until(() => log.length === 3);
    await shutDown();
  });
});

describe("beside Hono's own middleware", () => {
  test('nothing follows an inject whose timeout is still being answered', async () => {
    const [arrival, answer] = [gate(), gate()];
    container = builder.add('slow', { lifetime: 'scoped', useAsyncFactory: () => arrival }).build();
    const app = appWith()
      .use(timeout(1))
      .post('/', inject({ slow: 'slow' }), secret)
      .onError(async (_, c) => (arrival.open(), await answer, c.text('', 504)));
    const response = app.request('/', { method: 'POST' });
    await arrival.then(settle);
    answer.open();
    expect([(await response).status, log]).toEqual([504, []]);
  });

  test.each([
    ['a 304', etag(), { headers: { 'if-none-match': '"v1"' } }],
    ['HEAD', compress(), { method: 'HEAD', headers: { 'accept-encoding': 'gzip' } }],
  ])(
    'a stream that is dropped for %s is cancelled, and gets the grace period',
    async (_, middleware, init) => {
      const headers = { etag: '"v1"', 'content-type': 'text/csv' };
      const body = () =>
        new ReadableStream({ pull: gate, cancel: () => void log.push('cancelled') });
      const app = appWith()
        .use(middleware, inject({ work: 'work' }))
        .get('/stream', (c) => c.body(body(), 200, headers))
        .get('/buffered', (c) => c.body('a,b', 200, headers));
      await app.request('/stream', init);
      await settle();
      expect(log).toEqual(['cancelled']);
      await app.request('/buffered', init);
      await until(() => log.includes('disposed'));
    },
  );

  test('a stream that is aborted does not look whole to a cache', async () => {
    let copy;
    const rows = async (stream) => {
      while (!stream.aborted) await stream.write('row').then(settle);
    };
    const app = appWith()
      .use(async (c, next) => {
        await next();
        copy = c.res
          .clone()
          .text()
          .catch(({ message }) => message);
      })
      .get('/', (c) => stream(c, streaming(c, rows)));
    void (await app.request('/')).body.cancel();
    expect(await copy).toBe('The response was cancelled.');
  });

  test('REQUEST is the one that bodyLimit has put in place', async () => {
    const app = appWith()
      .use(bodyLimit({ maxSize: 100 }))
      .post('/', inject({ raw: REQUEST }), async (c) => c.text(await c.var.raw.text()));
    const init = { method: 'POST', duplex: 'half', body: new Blob(['sent']).stream() };
    expect(await textOf(app.request('/', init))).toBe('sent');
  });

  test('onError has the scope when a handler returns nothing', async () => {
    const app = appWith()
      .get('/', async () => {})
      .onError(async (_, c) => (await settle(), c.text(c.var.di.get('work').name)));
    expect(await textOf(app.request('/'))).toBe('disposed');
  });

  test.each([{ ambient: true }, { createScope: () => container.createScope() }])(
    'a second tenonHono refuses an option that it would ignore: %p',
    async (options) => {
      const app = appWith().use(tenonHono(container, options)).get('/', secret);
      expect([(await app.request('/')).status, errors[0].code]).toEqual([500, 'INVALID_ARGUMENT']);
    },
  );
});
