// In each scenario, every scope that was opened is disposed once, and none while it is in use.
import { once } from 'node:events';
import net from 'node:net';
import { PassThrough, pipeline, Readable } from 'node:stream';
import { ContainerBuilder, scopedTo, scopeValue } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { inject } from 'tenon-di/fastify';
import { ABORT_SIGNAL } from 'tenon-di/http';
import { gate, settle, sleep, until } from '../../../test/support/helpers';

const Tenant = scopeValue('Tenant', { scope: 'tenant' });
const SHORT_GRACE = { graceMs: 20 };
const throughTransform = (source) => pipeline(source, new PassThrough(), () => {});

export function scenarios(target) {
  let container, server, probes, closed, entered, proceed, failures;
  const testIf = (condition) => (condition ? test : () => {});

  /** Unless a scenario shortens it, the grace period outlasts the test: it must not be needed. */
  async function serve(app, options) {
    server = await target.start(
      container,
      { graceMs: 600_000, onError: (error) => failures.push(error), ...options },
      {
        dependencies: { probe: 'probe' },
        opened: ({ scope, res }) => {
          scope.get('probe');
          res.on('close', () => closed.open());
        },
        handler: ({ send }) => send('ok'),
        ...app,
      },
    );
  }
  const send = (options) => server.send({ path: '/', ...options });
  const statusOf = async (options) => (await send(options).response).status;

  /** Stands for slow work that uses the scope before and after it waits. */
  const work = async ({ scope }) => {
    entered.open(scope);
    await proceed;
    scope.get('probe').uses++;
  };
  const workThenSend = (context) => work(context).then(() => context.send('ok'));

  async function expectOpenUntilWorkEnds() {
    await sleep(60);
    expect(probes.map(({ disposals }) => disposals)).toEqual(probes.map(() => 0));
    proceed.open();
    await expectDisposed(probes.length);
    expect(probes.every(({ uses }) => uses > 0)).toBe(true);
  }
  /** For work whose end cannot be seen, so that only the grace period would end the scope. */
  async function expectOpenThroughWork() {
    await sleep(60);
    proceed.open();
    await until(() => probes[0].uses > 0 || probes[0].disposals > 0);
    expect(probes[0].uses).toBeGreaterThan(0);
  }
  async function expectDisposed(count = 1) {
    await until(() => probes.filter(({ disposals }) => disposals > 0).length >= count);
    await settle();
    expect(probes.map(({ disposals }) => disposals)).toEqual(Array(count).fill(1));
  }
  async function hangUpDuringWork(options) {
    const client = send(options);
    await entered;
    client.hangUp();
    await closed;
  }

  beforeEach(() => {
    [probes, failures, closed, entered, proceed] = [[], [], gate(), gate(), gate()];
    container = new ContainerBuilder()
      .add('probe', {
        lifetime: 'scoped',
        useFactory: () => probes[probes.push({ uses: 0, disposals: 0 }) - 1],
        dispose: (probe) => probe.disposals++,
      })
      .add('slow', { lifetime: 'scoped', useAsyncFactory: () => sleep(5, 'slow') })
      .add('fragile', {
        lifetime: scopedTo('request'),
        useFactory: () => ({}),
        dispose: () => Promise.reject(new Error('fragile')),
      })
      .build();
  });
  afterEach(async () => {
    jest.restoreAllMocks();
    await server.close();
    await container.dispose({ timeoutMs: 0 });
  });

  describe('a request that runs its course', () => {
    const thrower = () => {
      throw new Error('broken');
    };
    test.each([
      ['a normal reply', {}, {}, 200],
      ['a POST', {}, { body: '{}' }, 200],
      ['a HEAD', {}, { method: 'HEAD' }, 200],
      ['a sync throw', { handler: thrower }, {}, 500],
      ['an async throw', { handler: async () => thrower() }, {}, 500],
      ['a rejection with no reason', { handler: () => Promise.reject() }, {}, 500],
      ['a dependency that cannot be had', { dependencies: { tenant: Tenant } }, {}, 500],
      ['a 404', {}, { path: '/nowhere' }, 404],
      ['bad JSON', {}, { body: '{' }, 400],
    ])('%s', async (_, app, request, status) => {
      await serve(app);
      expect(await statusOf(request)).toBe(status);
      await expectDisposed();
    });

    test('a malformed URL', async () => {
      await serve();
      expect(await statusOf({ path: '/items/%E0%A4%A' })).toBe(400);
      // Fastify answers before any hook.
      await expectDisposed(target.fastify ? 0 : 1);
    });

    test('a callback handler with an async dependency replies when it is ready', async () => {
      await serve({
        dependencies: { slow: 'slow' },
        handler: ({ send, scope }) =>
          void setTimeout(() => send(`${scope.name} ${scope.get('slow')}`), 10),
      });
      expect((await send().response).body).toBe('request slow');
      await expectDisposed();
    });

    test('hold() for background work', async () => {
      await serve({
        handler: (context) => (
          void work(context).finally(context.scope.hold()),
          context.send('ok')
        ),
      });
      expect(await statusOf()).toBe(200);
      await expectOpenUntilWorkEnds();
    });

    test('a failing disposer is reported', async () => {
      await serve({ dependencies: { fragile: 'fragile' } });
      expect([await statusOf(), await statusOf()]).toEqual([200, 200]);
      await expectDisposed(2);
      expect(failures.map(({ errors }) => errors[0].message)).toEqual(['fragile', 'fragile']);
    });
  });

  describe.each(target.seesPlainHandlers ? ['/', '/plain'] : ['/'])(
    'a handler at %s, for longer than graceMs,',
    (path) => {
      test('replies, then keeps working', async () => {
        await serve({ handler: (context) => (context.send('ok'), work(context)) }, SHORT_GRACE);
        expect(await statusOf({ path })).toBe(200);
        await expectOpenUntilWorkEnds();
      });

      test.each([undefined, '{}'])('awaits while the client leaves (body: %p)', async (body) => {
        await serve({ handler: workThenSend }, SHORT_GRACE);
        await hangUpDuringWork({ path, body });
        await expectOpenUntilWorkEnds();
      });
    },
  );

  describe('the client leaves', () => {
    testIf(!target.injected)('in the middle of an upload', async () => {
      await serve({}, target.http2 || target.compresses ? SHORT_GRACE : {});
      const client = send({ body: '{"half":', unfinished: true });
      await until(() => probes.length === 1);
      client.hangUp();
      await expectDisposed();
    });

    test('while a plain handler awaits, which then replies', async () => {
      await serve({
        handler: target.fastify ? (context) => work(context).then(() => 'ok') : workThenSend,
      });
      await hangUpDuringWork({ path: '/plain' });
      await expectOpenUntilWorkEnds();
    });

    test('while a callback handler works', async () => {
      await serve({ handler: (context) => void workThenSend(context) });
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
    });

    test('while a hook awaits, and the handler still runs after it', async () => {
      await serve({
        after: work,
        handler: async (context) => (await sleep(5), workThenSend(context)),
      });
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
    });

    test('while an error handler awaits', async () => {
      await serve({ handler: () => Promise.reject(new Error('broken')), error: workThenSend });
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
    });

    test('and a hook that outlasts graceMs holds the scope, for the handler too', async () => {
      const handler = async ({ scope, send }) => (
        await sleep(60),
        scope.get('probe').uses++,
        send('ok')
      );
      const after = async (context) => {
        const release = context.scope.hold();
        await work(context);
        setImmediate(release);
      };
      await serve({ after, handler }, SHORT_GRACE);
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
      expect(probes[0].uses).toBe(2);
    });

    test('a handler that never replies', async () => {
      await serve({ handler: () => entered.open() }, SHORT_GRACE);
      await hangUpDuringWork();
      await expectDisposed();
    });

    test('a stream, whose source is in the middle of its work', async () => {
      async function* events(context) {
        yield 'data: 1\n\n';
        await work(context);
        yield 'data: 2\n\n';
      }
      await serve({ handler: (context) => context.stream(Readable.from(events(context))) });
      await hangUpDuringWork();
      await (target.fastify && target.compresses
        ? expectOpenThroughWork()
        : expectOpenUntilWorkEnds());
    });

    async function* rows(context) {
      yield 'first';
      await work(context);
      yield 'second';
    }
    const slowRead = (context) =>
      new Readable({
        read() {
          if (!this.readableDidRead) this.push('first');
          else work(context).then(() => this.push('second'));
        },
      });
    test.each([
      ['behind a Transform', (context) => throughTransform(Readable.from(rows(context)))],
      ['as a web stream', (context) => Readable.toWeb(Readable.from(rows(context)))],
      [
        'that wraps a web stream',
        (context) => Readable.fromWeb(ReadableStream.from(rows(context))),
      ],
      ['that closes in the middle of a read', slowRead],
    ])('a stream %s, whose source works on', async (_, make) => {
      await serve({ handler: (context) => context.stream(make(context)) });
      await hangUpDuringWork();
      await expectOpenThroughWork();
    });

    test('a stream behind a Transform, whose scope ends with the grace period', async () => {
      const stream = () => throughTransform(new Readable({ read: () => entered.open() }));
      await serve({ handler: (context) => context.stream(stream()) }, SHORT_GRACE);
      await hangUpDuringWork();
      await expectDisposed();
    });

    test.each([true, false])(
      'and a library ends the response while work goes on (begun: %p)',
      async (isBegun) => {
        await serve({
          handler(context) {
            context.reply?.hijack();
            if (isBegun) context.res.write('first');
            context.res.on('close', () => context.res.end());
            void work(context);
          },
        });
        await hangUpDuringWork();
        await expectOpenThroughWork();
      },
    );

    test('server-sent events, written until the signal aborts', async () => {
      await serve({
        handler: async ({ scope, res, reply }) => {
          reply?.hijack();
          for (const signal = scope.get(ABORT_SIGNAL); !signal.aborted; await sleep(2))
            res.write(`data: ${scope.get('probe').uses++}\n\n`);
          res.end();
        },
      });
      const client = send();
      await client.firstChunk;
      client.hangUp();
      await expectDisposed();
    });

    test('before the adapter runs', async () => {
      let aborted;
      const before = ({ res }) => (entered.open(), once(res, 'close').then(() => closed.open()));
      await serve({
        before,
        handler: (context) => (
          (aborted = context.scope.get(ABORT_SIGNAL).aborted),
          workThenSend(context)
        ),
      });
      await hangUpDuringWork();
      await until(() => probes.length === 1);
      await expectOpenUntilWorkEnds();
      expect(aborted).toBe(true);
    });

    testIf(target.http1)('by a connection timeout', async () => {
      await serve({ handler: workThenSend });
      server.listener.setTimeout(20);
      expect(await statusOf()).toBe('cut off');
      await expectOpenUntilWorkEnds();
    });

    testIf(target.http1)('with three pipelined requests under way', async () => {
      await serve({ handler: workThenSend });
      const socket = net.connect(server.port, '127.0.0.1');
      socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(3));
      await until(() => probes.length === 3);
      socket.destroy();
      await closed;
      await expectOpenUntilWorkEnds();
    });
  });

  describe('ABORT_SIGNAL', () => {
    test('does not abort for a healthy POST', async () => {
      let signal;
      await serve({
        handler: async ({ scope, send }) => (
          (signal = scope.get(ABORT_SIGNAL)),
          await sleep(10),
          send('ok')
        ),
      });
      expect(await statusOf({ body: '{}' })).toBe(200);
      await expectDisposed();
      expect(signal.aborted).toBe(false);
    });

    test('aborts when the client leaves', async () => {
      await serve({
        handler: ({ scope, send }) => (
          entered.open(),
          once(scope.get(ABORT_SIGNAL), 'abort').then(() => send('late'))
        ),
      });
      await hangUpDuringWork({ body: '{}' });
      await expectDisposed();
    });
  });

  describe('shutdown', () => {
    test('waits for a running request, and refuses new ones meanwhile', async () => {
      await serve({ handler: workThenSend });
      const running = statusOf();
      await entered;
      const ending = container.dispose();
      expect(await statusOf()).toBe(503);
      await expectOpenUntilWorkEnds();
      await ending;
      expect([await running, await statusOf()]).toEqual([200, 503]);
    });

    test('waits for a request whose client is gone', async () => {
      await serve({ handler: workThenSend });
      await hangUpDuringWork();
      const ending = container.dispose();
      await expectOpenUntilWorkEnds();
      await ending;
    });

    test('can be forced', async () => {
      await serve({ handler: workThenSend });
      const running = statusOf();
      await entered;
      await container.dispose({ timeoutMs: 10 });
      proceed.open();
      expect(await running).toBe(500);
      await expectDisposed();
    });
  });

  describe('options', () => {
    test("createScope puts the request in its tenant's scope; what it throws is the request's error", async () => {
      const tenants = container.keyedScopes({
        name: 'tenant',
        setup: (scope, key) => scope.set(Tenant, key),
      });
      await serve(
        { handler: ({ scope, send }) => send(`${scope.name} of ${scope.get(Tenant)}`) },
        { createScope: (request) => tenants.createScope(request.headers.tenant) },
      );
      expect((await send({ headers: { tenant: 'acme' } }).response).body).toBe('request of acme');
      expect(await statusOf()).toBe(500);
      await expectDisposed();
    });

    test.each([() => container, async () => container.createScope(), () => undefined])(
      'createScope: %s is an error',
      async (createScope) => {
        await serve({}, { createScope });
        expect((await send().response).body).toMatch(/createScope must return a new scope/);
        expect(container.disposed).toBe(false);
      },
    );

    test('ambient is off by default', async () => {
      await serve({ handler: ({ send }) => send(String(currentScope())) });
      expect((await send().response).body).toBe('undefined');
    });

    test.each(target.seesPlainHandlers ? ['/', '/plain'] : ['/'])(
      "ambient holds at %s in events, and after a hook that goes on from another's callback",
      async (path) => {
        const waiting = [];
        const seen = [];
        const pooled = (next) => waiting.push(next) === 2 && waiting.forEach((each) => each());
        await serve(
          {
            callbackHook: pooled,
            handler: ({ scope, res, send }) => {
              for (const event of ['finish', 'close'])
                res.once(event, () => seen.push(currentScope() === scope));
              seen.push(currentScope() === scope);
              send('ok');
            },
          },
          { ambient: true },
        );
        await Promise.all([statusOf({ path, body: '{}' }), statusOf({ path, body: '{}' })]);
        await expectDisposed(2);
        expect(seen).toEqual(Array(6).fill(true));
      },
    );

    testIf(target.http1)('ambient holds in the events of pipelined responses', async () => {
      const seen = [];
      await serve(
        {
          handler: ({ scope, res, send }) => (
            res.on('finish', () => seen.push(currentScope() === scope)),
            send('ok')
          ),
        },
        { ambient: true },
      );
      const socket = net.connect(server.port, '127.0.0.1').resume();
      socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(3));
      await expectDisposed(3);
      socket.destroy();
      expect(seen).toEqual([true, true, true]);
    });
  });

  if (!target.fastify) return;
  describe('Fastify only', () => {
    // A hook that outlasts graceMs without calling done is warned of.
    beforeEach(() => void jest.spyOn(process, 'emitWarning').mockImplementation(() => {}));

    const hook = (name, fn) => ({ configure: (app) => app.addHook(name, fn) });
    const workThenDone = (request, _reply, done) =>
      void work({ scope: request.di }).then(() => done());

    test.each([
      ['return reply', async (context) => (void workThenSend(context), context.reply)],
      ['await reply', async (context) => (void workThenSend(context), void (await context.reply))],
      [
        'hijack',
        (context) => (context.reply.hijack(), void work(context).then(() => context.res.end())),
      ],
    ])('%s, and the client leaves', async (_, handler) => {
      await serve({ handler });
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
    });

    test('return reply.send(stream), cut off', async () => {
      await serve(
        {
          handler: async ({ reply }) =>
            reply.send(
              new Readable({
                read() {
                  setTimeout(() => this.push('x'), 2);
                },
              }),
            ),
        },
        target.compresses && SHORT_GRACE,
      );
      const client = send();
      await client.firstChunk;
      client.hangUp();
      await expectDisposed();
    });

    test.each([
      ['a Transform', throughTransform],
      ['a web stream', Readable.toWeb],
    ])('the client leaves before %s is sent, whose source is at work', async (_, wrap) => {
      const source = (context) => new Readable({ read: () => void work(context) });
      await serve({
        handler: async (context) => {
          const stream = wrap(
            source(context)
              .on('error', () => {})
              .resume(),
          );
          await closed;
          await sleep(5);
          context.stream(stream);
        },
      });
      await hangUpDuringWork();
      await expectOpenThroughWork();
    });

    test('await reply, then keep working', async () => {
      await serve(
        {
          handler: async (context) => (
            setTimeout(() => context.send('ok'), 5),
            await context.reply,
            work(context)
          ),
        },
        SHORT_GRACE,
      );
      expect(await statusOf()).toBe(200);
      await expectOpenUntilWorkEnds();
    });

    test.each([
      ['returns nothing', ({ send }) => send('ok')],
      ['waits for its reply', async ({ reply }) => reply.send('ok')],
    ])('onSend awaits while the client leaves, and the handler %s', async (_, handler) => {
      await serve(
        { handler, ...hook('onSend', (request) => work({ scope: request.di })) },
        SHORT_GRACE,
      );
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
    });

    test.each([
      ['async', async (request) => work({ scope: request.di })],
      ['callback', workThenDone],
      ['rest-parameter', (...args) => workThenDone(...args)],
      ['inject', inject({}, (_, request, reply, done) => workThenDone(request, reply, done))],
    ])('an onResponse hook uses the scope: %s', async (_, onResponse) => {
      await serve(hook('onResponse', onResponse), SHORT_GRACE);
      expect([await statusOf(), await statusOf({ path: '/nowhere' })]).toEqual([200, 404]);
      await expectOpenUntilWorkEnds();
    });

    test.each([
      ['an onResponse hook', hook('onResponse', async (request) => work({ scope: request.di }))],
      [
        'the not-found handler',
        {
          configure: (app) =>
            app.setNotFoundHandler(
              (request, reply) => (reply.code(404).send(), work({ scope: request.di })),
            ),
        },
      ],
    ])('%s works on after callNotFound', async (_, app) => {
      await serve({ ...app, handler: ({ reply }) => void reply.callNotFound() }, SHORT_GRACE);
      expect(await statusOf()).toBe(404);
      await expectOpenUntilWorkEnds();
    });

    test.each([
      ['returns', (_request, reply) => reply],
      ['awaits', async (_request, reply) => void (await sleep(1), await reply)],
      ['awaits, in inject,', inject({}, async (_, _request, reply) => void (await reply))],
    ])('an onResponse hook %s the reply of a client that left', async (_, onResponse) => {
      await serve({ handler: workThenSend, ...hook('onResponse', onResponse) }, SHORT_GRACE);
      await hangUpDuringWork();
      await expectOpenUntilWorkEnds();
    });

    testIf(target.http2)('an onResponse hook works while the handler awaits reply', async () => {
      const handler = async ({ reply }) => (entered.open(), await closed, reply);
      await serve({ handler, ...hook('onResponse', (request) => work({ scope: request.di })) });
      await hangUpDuringWork();
      await expectOpenThroughWork();
    });

    test('an onResponse hook fails', async () => {
      await serve(hook('onResponse', (_request, _reply, done) => done(new Error('broken'))));
      expect(await statusOf()).toBe(200);
      await expectDisposed();
    });

    test('a not-found handler replies, then keeps working', async () => {
      await serve({
        configure: (app) =>
          app.setNotFoundHandler(
            (request, reply) => (void reply.code(404).send(), work({ scope: request.di })),
          ),
      });
      expect(await statusOf({ path: '/nowhere' })).toBe(404);
      await expectOpenUntilWorkEnds();
    });

    test.each([{ handler: work }, { after: work }])(
      'handlerTimeout answers while work goes on: %p',
      async (app) => {
        await serve({ ...app, fastify: { handlerTimeout: 20 } });
        expect(await statusOf()).toBe(503);
        await expectOpenUntilWorkEnds();
      },
    );
  });
}
