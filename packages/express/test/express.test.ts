import { once } from 'node:events';
import { gunzipSync } from 'node:zlib';
import compression from 'compression';
import { ContainerBuilder, Inject, Injectable } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/ambient';
import {
  action,
  inject,
  injectError,
  injectParam,
  REQUEST,
  RESPONSE,
  tenonExpress,
  verifyRoutes,
} from 'tenon-di/express';
import { overHttp1 } from '../../../test/support/clients';
import { gate, sleep, thrownBy, until } from '../../../test/support/helpers';

@Injectable({ lifetime: 'scoped' })
class Controller {
  constructor(
    @Inject(REQUEST) readonly request,
    @Inject(RESPONSE) readonly response,
  ) {}
  show(req, res) {
    res.json([this.request === req, this.response === res, req.params.id]);
  }
}

describe.each(['express4', 'express'])('%s', (name) => {
  const express = require(name);
  const servers = [];
  let app, container;
  beforeEach(() => {
    app = express().set('env', 'test');
    container = new ContainerBuilder()
      .add('once', { useFactory: () => ({}), lifetime: 'perResolution' })
      .build();
  });
  afterEach(() => servers.splice(0).forEach((server) => server.close()));
  async function call(options = {}, target = app) {
    const server = target.listen(0, '127.0.0.1');
    servers.push(server);
    await once(server, 'listening');
    return overHttp1(server.address().port, { path: '/', ...options }).response;
  }

  test('action calls a method of a controller that has the request and the response', async () => {
    app.use(tenonExpress(container)).get('/:id', action(Controller, 'show'));
    expect((await call({ path: '/7' })).body).toBe('[true,true,"7"]');
  });

  test('action names a method that does not exist', async () => {
    app.use(tenonExpress(container)).get('/', action(Controller, 'list'));
    expect((await call()).body).toMatch(/Controller has no method list/);
  });

  test('one call of inject is one resolution, and works as middleware', async () => {
    app.use(tenonExpress(container));
    app.use(inject({ a: 'once' }, ({ a }, _req, res, next) => ((res.locals.earlier = a), next())));
    app.get(
      '/',
      inject({ a: 'once', b: 'once' }, ({ a, b }, _req, res) =>
        res.json([a === b, a === res.locals.earlier]),
      ),
    );
    expect((await call()).body).toBe('[true,false]');
  });

  test('a forgotten adapter gives an error that says so', async () => {
    app.get('/', action(Controller, 'show'));
    expect(await call()).toMatchObject({
      status: 500,
      body: expect.stringContaining('app.use(tenonExpress(container))'),
    });
  });

  test("a sub-app reuses the request's scope, unless it has a container of its own", async () => {
    const scopes = [];
    const note = (req, _res, next) => (scopes.push(req.di), next());
    const inner = express().use(tenonExpress(new ContainerBuilder().build()), note, (_req, res) =>
      res.end(),
    );
    app.use(tenonExpress(container), note, express().use(tenonExpress(container), note, inner));
    await call();
    expect([scopes[0] === scopes[1], scopes[1] === scopes[2]]).toEqual([true, false]);
    await until(() => scopes.every(({ disposed }) => disposed));
  });

  test('injectParam and injectError get their arguments, and hold the scope', async () => {
    const [scopes, proceed] = [[], { param: gate(), error: gate() }];
    app.use(tenonExpress(container));
    app.param(
      'id',
      injectParam({ once: 'once' }, async ({ once }, req, _res, next, value, name) => {
        scopes.push(req.di);
        next(new Error(`${typeof once} ${name} ${value}`));
        await proceed.param;
      }),
    );
    app.get('/:id', () => {});
    app.use(
      injectError({ res: RESPONSE }, async ({ res }, error) => {
        res.status(418).send(error.message);
        await proceed.error;
      }),
    );
    for (const [first, last] of [
      ['param', 'error'],
      ['error', 'param'],
    ]) {
      expect(await call({ path: '/7' })).toMatchObject({ status: 418, body: 'object id 7' });
      proceed[first].open();
      await sleep(20);
      expect(scopes.at(-1).disposed).toBe(false);
      proceed[last].open();
      await until(() => scopes.at(-1).disposed);
      Object.assign(proceed, { param: gate(), error: gate() });
    }
  });

  test.each([
    ['there is no scope', 'once', 0],
    ['a dependency fails', 'broken', 1],
    ['an async dependency fails', 'brokenLater', 1],
  ])('injectError passes its error on if %s', async (_, key, warnings) => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const failing = new ContainerBuilder()
      .add('broken', { useFactory: () => JSON.parse('{') })
      .add('brokenLater', { useAsyncFactory: async () => JSON.parse('{') })
      .build();
    if (warnings > 0) app.use(tenonExpress(failing));
    app.use((_req, _res, next) => next(Object.assign(new Error('Who?'), { status: 401 })));
    app.use(injectError({ key }, (_, _error, _req, res) => res.end()));
    expect([(await call()).status, warn.mock.calls.length]).toEqual([401, warnings]);
    warn.mockRestore();
  });

  test('what injectError throws or rejects with goes to the next error middleware', async () => {
    app.use(tenonExpress(container), (_req, _res, next) => next(new Error('a')));
    app.use(injectError({}, (_, error) => Promise.reject(new Error(`${error.message}b`))));
    app.use(
      injectError({}, (_, error) => {
        throw new Error(`${error.message}c`);
      }),
    );
    app.use((error, _req, res, _next) => res.send(error.message));
    expect((await call()).body).toBe('abc');
  });

  test('verifyRoutes reports the problems of routes, middleware and nested routers together', () => {
    const needing = (key) => inject({ key }, () => {});
    expect(verifyRoutes(express(), container)).toBeUndefined();
    const router = express.Router().use(express.Router().post('/', () => {}, needing('c')));
    app.use(needing('a')).get('/', needing('b'), action(Controller, 'show')).use('/nested', router);
    expect(
      thrownBy(() => verifyRoutes(app, container))
        .problems.map(({ path }) => path[0])
        .sort(),
    ).toEqual(['a', 'b', 'c']);
    expect(thrownBy(() => verifyRoutes(router, container)).problems).toHaveLength(1);
  });

  test('status, headers, compression and error middleware are as without Tenon', async () => {
    const handler = (req, res, next) =>
      req.query.fail
        ? next(new Error('no'))
        : res.status(202).set('x-a', 'b').send('text'.repeat(999));
    const make = (wrap, ...adapter) =>
      express()
        .use(compression(), ...adapter)
        .get('/', wrap(handler))
        .use((error, _req, res, _next) => res.status(418).send(error.message));
    const [bare, served] = [
      make((h) => h),
      make(
        (h) => inject({}, (_, ...args) => h(...args)),
        tenonExpress(container, { ambient: true }),
      ),
    ];
    const outcome = async (target, path) => {
      const response = await call({ path, headers: { 'accept-encoding': 'gzip' } }, target);
      return { ...response, headers: { ...response.headers, date: '' } };
    };
    for (const path of ['/', '/?fail=1', '/nowhere'])
      expect(await outcome(served, path)).toEqual(await outcome(bare, path));
    expect(gunzipSync(Buffer.from((await outcome(served, '/')).body, 'latin1'))).toHaveLength(3996);
  });

  test.each(['multer1', 'multer'])('the ambient scope outlasts %s', async (multer) => {
    app.use(tenonExpress(container, { ambient: true }));
    app.post('/', require(multer)().single('file'), (req, res) =>
      res.json([currentScope() === req.di, req.file.size]),
    );
    const body = `--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\n${'x'.repeat(300_000)}\r\n--b--\r\n`;
    expect(
      (await call({ body, headers: { 'content-type': 'multipart/form-data; boundary=b' } })).body,
    ).toBe('[true,300000]');
  });

  test("a scope that the app nests in the request's stays the ambient one", async () => {
    app.use(tenonExpress(container, { ambient: true }), (req, _res, next) =>
      runInScope(req.di.createScope({ name: 'inner' }), next),
    );
    app.get(
      '/',
      inject({}, (_, _req, res) => res.send(currentScope().name)),
    );
    expect((await call()).body).toBe('inner');
  });

  test('a failed disposal is a process warning by default', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const fragile = new ContainerBuilder()
      .add('f', { useFactory: () => ({}), dispose: () => Promise.reject(new Error('fragile')) })
      .build();
    app.use(tenonExpress(fragile)).get(
      '/',
      inject({ f: 'f' }, (_, _req, res) => res.end()),
    );
    await call();
    await until(() => warn.mock.calls.length > 0);
    expect(warn.mock.calls[0][0].message).toMatch(/fragile/);
    warn.mockRestore();
  });
});

test('a handler has the name of what it calls, and the length that Express goes by', () => {
  const made = [inject, injectError, injectParam].map((make) => make({}, function list() {}));
  expect(
    [...made, action(Controller, 'show')].map(({ name, length }) => `${name} ${length}`),
  ).toEqual(['list 3', 'list 4', 'list 5', 'Controller.show 3']);
});

test.each([
  () => tenonExpress(new ContainerBuilder()),
  () => tenonExpress(new ContainerBuilder().build(), { grace: 1 }),
  () => tenonExpress(new ContainerBuilder().build(), { graceMs: '1' }),
  () => inject([Controller], () => {}),
  () => inject(Controller, () => {}),
  () => injectError({}),
  () => injectParam([], () => {}),
  () => action(Controller),
  () => verifyRoutes(new ContainerBuilder().build()),
])('misuse is INVALID_ARGUMENT: %s', (misuse) => {
  expect(thrownBy(misuse).code).toBe('INVALID_ARGUMENT');
});
