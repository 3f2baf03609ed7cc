// Each app runs twice on a real server: plainly, and with its functions under inject or action.
import { once } from 'node:events';
import { ContainerBuilder } from 'tenon-di';
import { action, inject, injectError, tenonExpress } from 'tenon-di/express';
import { overHttp1 } from '../../../test/support/clients';
import { crossing, NEEDS, withNeeds } from '../../../test/support/guards';
import { gate, sleep } from '../../../test/support/helpers';

const denied = () => Object.assign(new Error('denied'), { status: 401 });
const DENIALS = {
  allows: (_res, next) => next(),
  sends: (res) => void res.sendStatus(401),
  fails: (_res, next) => next(denied()),
  'ends the raw response': (res) => void res.writeHead(401).end(),
  'skips the route': (_res, next) => next('route'),
};
const raise = (error) => {
  throw error;
};
const passOn =
  (fn) =>
  (...args) =>
    fn(...args);
const STYLES = {
  synchronous: (deny) => ({ guard: (_req, res, next) => deny(res, next) }),
  callback: (deny) => ({ guard: (_req, res, next) => void setTimeout(deny, 1, res, next) }),
  async: (deny) => ({ guard: async (_req, res, next) => deny(res, await sleep(1, next)) }),
  wrapped: (deny) => ({ ...STYLES.callback(deny), outer: passOn }),
  bound: (deny) => ({ guard: STYLES.callback(deny).guard.bind(null) }),
  'a method': (deny) => ({ ...STYLES.async(deny), isMethod: true }),
  'called with a callback that takes no error': (deny) => ({
    guard: (_req, res, next) => deny(res, (error) => (error ? raise(error) : next())),
    outer: (fn) => (req, res, next) => void fn(req, res, () => next()),
  }),
  'called with a callback that tolerates an error': (deny) => ({
    ...STYLES['called with a callback that takes no error'](deny),
    outer: (fn) => (req, res, next) =>
      void fn(req, res, (error) => {
        if (error) req.user = null;
        next();
      }),
  }),
  "called with a promise's resolve": (deny) => ({
    ...STYLES['called with a callback that takes no error'](deny),
    outer: (fn) => (req, res, next) =>
      void new Promise((resolve) => void fn(req, res, resolve)).then(() => next(), next),
  }),
  'awaited by middleware': (deny) => ({
    guard: async (_req, res) => {
      await sleep(1);
      deny(res, (error) => error && raise(error));
    },
    outer: (fn) => async (req, res, next) => {
      try {
        await fn(req, res, next);
        if (!res.headersSent) next();
      } catch (error) {
        next(error);
      }
    },
  }),
};
const answer = (error, res) => void res.status(error.status ?? 500).send('handled');
const ERROR_HANDLERS = {
  'no error handler': undefined,
  'a synchronous error handler': (_, error, _req, res, _next) => answer(error, res),
  'an async error handler': async (_, error, _req, res, _next) =>
    answer(await sleep(1, error), res),
};

async function serving(app, use) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await use((path) => overHttp1(server.address().port, { path }).response);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

/** By each guard's name: the status, and whether the route ran. */
function outcomes(express, onError, needs) {
  const builder = withNeeds(new ContainerBuilder());
  const guards = crossing(STYLES, DENIALS).map(([name, style, deny]) => {
    const { guard, isMethod, outer = (fn) => fn } = style(deny);
    if (!needs) return [name, outer(guard)];
    if (!isMethod) return [name, outer(inject(needs.guard, (_, ...args) => guard(...args)))];
    builder.add(name, { deps: Object.values(needs.guard), useFactory: () => ({ guard }) });
    return [name, action(name, 'guard')];
  });
  const app = express().set('env', 'test');
  if (needs) app.use(tenonExpress(builder.build()));
  const ran = new Set();
  guards.forEach(([name, guard], i) =>
    app.get(`/${i}`, guard, (_req, res) => (ran.add(name), res.send('secret'))),
  );
  if (onError) app.use(needs ? injectError(needs.onError, onError) : onError.bind(null, {}));
  return serving(app, async (get) => {
    const responses = await Promise.all(guards.map((_, i) => get(`/${i}`)));
    await sleep(15);
    return guards.map(([name], i) => ({ name, status: responses[i].status, ran: ran.has(name) }));
  });
}

describe.each(['express4', 'express'])('on %s', (version) => {
  const express = require(version);
  const served = (builder = new ContainerBuilder()) =>
    express()
      .set('env', 'test')
      .use(tenonExpress(withNeeds(builder).build()));

  test.each(Object.entries(ERROR_HANDLERS))(
    'guards do the same under Tenon, with %s',
    async (_, onError) => {
      const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
      const plain = await outcomes(express, onError);
      expect(plain.filter(({ ran }) => ran)).toHaveLength(Object.keys(STYLES).length);
      for (const [, guard, forErrors] of crossing(NEEDS, NEEDS)) {
        const injected = await outcomes(express, onError, { guard, onError: forErrors });
        if (guard !== NEEDS.failing) expect(injected).toEqual(plain);
        else expect(injected.filter(({ ran, status }) => ran || status !== 500)).toEqual([]);
      }
      warn.mockRestore();
    },
  );

  test.each([
    [
      'throws',
      () => {
        throw undefined;
      },
    ],
    ['rejects', () => Promise.reject()],
  ])('a guard that %s with no reason fails the request', async (_, guard) => {
    const app = served().get('/', inject({}, guard), (_req, res) => res.send('secret'));
    expect((await serving(app, (get) => get('/'))).status).toBe(500);
  });

  test.each(
    crossing(NEEDS, {
      send: (res) => res.status(201).set('location', '/secret').send('a long secret'),
      redirect: (res) => res.redirect('/secret'),
      'the raw response': (res) => (res.writeHead(200).write('secret'), res.end()),
    }),
  )('code that goes on after next(error) does not answer in its place: %s', async (_, it, send) => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const app = served()
      .get('/', (_req, res, next) => {
        res.set('x-before', 'kept');
        next(denied());
        if (!res.headersSent) send(res);
      })
      .use(injectError(it, ERROR_HANDLERS['a synchronous error handler']))
      .use((error, _req, res, _next) => answer(error, res));
    const { status, body, headers } = await serving(app, (get) => get('/'));
    warn.mockRestore();
    expect([status, body, headers['x-before'], headers.location]).toEqual([
      401,
      'handled',
      'kept',
      undefined,
    ]);
  });

  test('a handler gives its result and shows its properties', async () => {
    const find = inject(
      NEEDS.async,
      Object.assign(() => 'found', { roles: ['admin'] }),
    );
    const app = served().get('/', async (req, res) => res.json([await find(req, res), find.roles]));
    expect((await serving(app, (get) => get('/'))).body).toBe('["found",["admin"]]');
  });

  test('a handler does not run if a timeout answered while it waited', async () => {
    const [connection, failed, handler] = [gate(), gate(), jest.fn()];
    const app = served(new ContainerBuilder().add('db', { useAsyncFactory: () => connection }))
      .use((_req, res, next) => (next(), res.sendStatus(503)))
      .get('/', inject({ db: 'db' }, handler))
      .use((error, _req, _res, _next) => failed.open(error));
    expect((await serving(app, (get) => get('/'))).status).toBe(503);
    connection.open({});
    expect((await failed).message).toContain('did not run');
    expect(handler).not.toHaveBeenCalled();
  });
});
