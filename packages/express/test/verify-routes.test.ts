import { ContainerBuilder, Injectable, token } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { inject, injectError, injectParam, tenonExpress, verifyRoutes } from 'tenon-di/express';
import { thrownBy } from '../../../test/support/helpers';

const hide = (handler) => (req, res, next) => handler(req, res, next);
const needing = (key) => inject({ key }, function list() {});

describe.each(['express4', 'express'])('%s', (name) => {
  const express = require(name);
  let warnings, container;
  const build = (builder = new ContainerBuilder(), options = undefined) =>
    builder.build({
      onWarning: ({ code, message }) => warnings.push(`${code} ${message}`),
      ...options,
    });
  const served = (by = container) => express().use(tenonExpress(by));
  beforeEach(() => {
    warnings = [];
    container = build(new ContainerBuilder().add('known', { useValue: 1 }));
  });

  test('error middleware and param callbacks are verified, those of nested routers too', () => {
    const router = express.Router().param(
      'id',
      injectParam({ key: 'b' }, () => {}),
    );
    const app = served().use(
      router,
      injectError({ key: 'c' }, () => {}),
    );
    app.param(
      'id',
      injectParam({ key: 'a' }, () => {}),
    );
    const { problems } = thrownBy(() => verifyRoutes(app, container));
    expect(problems.map(({ path }) => path[0]).sort()).toEqual(['a', 'b', 'c']);
  });

  describe('a handler that is hidden', () => {
    test.each([
      ['by a wrapper', (app, handler) => app.get('/', hide(handler))],
      ['in a sub-app', (app, handler) => app.use(express().get('/', handler))],
    ])('%s is warned of, once, if it cannot work', (_, add) => {
      const app = served();
      add(app, needing('known'));
      add(app, needing(token('Mailer')));
      verifyRoutes(app, container);
      verifyRoutes(app, container);
      expect(warnings).toEqual([
        expect.stringMatching(/^MISSING_DEPENDENCY .*Mailer[^]*handler list/),
      ]);
    });

    test('does not stop a strict app, since it may be unused', () => {
      const strict = build(undefined, { strict: true });
      verifyRoutes(served(strict).get('/', hide(needing(token('Mailer')))), strict);
      expect(warnings).toEqual([expect.stringContaining('Mailer')]);
    });

    test('is warned of for each app that has its wrapper', () => {
      const wrapped = hide(needing(token('Mailer')));
      for (const each of [container, build()]) verifyRoutes(served(each).get('/', wrapped), each);
      verifyRoutes(served().use(express.json()), build());
      expect(warnings).toEqual(Array(2).fill(expect.stringContaining('Mailer')));
    });
  });

  describe("another app's handler", () => {
    test('is not blamed on this one, hidden or not', () => {
      const key = token('Admin');
      const other = build(new ContainerBuilder().add(key, { useValue: 1 }));
      const app = served().use(express.json()).get('/', needing('known'));
      const admin = served(other).get('/', needing(key), hide(needing(key)));
      verifyRoutes(app, container);
      verifyRoutes(admin, other);
      expect(warnings).toEqual([]);
    });

    test('is not looked for in an app that can hide none', () => {
      const later = express.Router().get('/', needing(token('Admin')));
      verifyRoutes(served().get('/', needing('known')), container);
      expect(warnings).toEqual([]);
      expect(thrownBy(() => verifyRoutes(later, container)).code).toBe('INVALID_GRAPH');
    });

    test("adds nothing to this one's container", async () => {
      @Injectable({ lifetime: 'singleton', eager: true })
      class Scheduler {}
      const elsewhere = needing(Scheduler);
      verifyRoutes(served().use(express.json()), container);
      await container.start();
      expect([container.isCreated(Scheduler), typeof elsewhere]).toEqual([false, 'function']);
    });
  });

  test.each([
    ['hints', 'parser adapter injected', 1],
    ['hints', 'parser adapter injected plain', 1],
    ['says nothing', 'adapter parser injected', 0],
    ['says nothing', 'route adapter injected', 0],
    ['says nothing', 'parser plain adapter injected', 0],
    ['says nothing', 'parser adapter plain injected', 0],
  ])('it %s of a skipped injectError for: %s', (_, order, count) => {
    const [app, strict] = [express(), build(undefined, { strict: true })];
    const add = {
      route: () => app.get('/health', () => {}),
      parser: () => app.use(express.json()),
      adapter: () => app.use(tenonExpress(strict)),
      injected: () => app.use(injectError({}, () => {})),
      plain: () => app.use((_error, _req, _res, _next) => {}),
    };
    for (const part of order.split(' ')) add[part]();
    verifyRoutes(app, strict);
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('will skip injectError')));
  });

  test.each([
    [undefined, 1],
    [true, 0],
    [false, 0],
  ])('a handler that leads to current, with ambient %p, gives %p hints', (ambient, count) => {
    const builder = new ContainerBuilder()
      .add('log', { lifetime: 'scoped', useFactory: () => ({}) })
      .add('mailer', { lifetime: 'singleton', deps: [current('log')], useFactory: () => ({}) });
    const strict = build(builder, { strict: true });
    const app = express().use(tenonExpress(strict, { ambient })).get('/', needing('mailer'));
    verifyRoutes(app, strict);
    verifyRoutes(app, strict);
    expect(warnings).toEqual(
      Array(count).fill(expect.stringMatching(/^SCOPE_REQUIRED [^]*ambient: true/)),
    );
  });

  describe('tenonExpress', () => {
    const withRoute = () => express().get('/', needing('known'));

    test.each([
      ['is not in this app', withRoute],
      ['is not in this app', () => (verifyRoutes(served(), container), withRoute())],
      [
        'is mounted at another path',
        () =>
          express()
            .use('/api', express.Router().use(tenonExpress(container)))
            .get('/list', needing('known')),
      ],
      ['comes after it', () => withRoute().use(tenonExpress(container))],
    ])('that %s is warned of', (cause, make) => {
      verifyRoutes(make(), container);
      expect(warnings).toEqual([expect.stringMatching(`^SCOPE_REQUIRED .*tenonExpress ${cause}`)]);
    });

    test.each([
      ['a router', () => express.Router().get('/', needing('known'))],
      [
        'a route with a pattern, under its path',
        () => {
          const [mount, route] =
            name === 'express' ? ['/api', '{/:v}/all'] : ['/:id(\\d+)', '/all'];
          return express()
            .use(mount, tenonExpress(container))
            .get(mount + route, needing('known'));
        },
      ],
      ['an app with plain handlers only', () => express().get('/', () => {})],
      [
        'an app that wraps it',
        () =>
          express()
            .use(hide(tenonExpress(container)))
            .get('/', needing('known')),
      ],
      ...['/', '/api'].map((path) => [
        `a route behind a router at ${path} that has it`,
        () =>
          express()
            .use(path, express.Router().use(tenonExpress(container)))
            .get('/api/:id', needing('known')),
      ]),
      [
        'a sub-app that a router mounts',
        () => {
          const inner = withRoute();
          const outer = express().use(express.Router().use('/inner', inner));
          verifyRoutes(served().use(express.Router().use('/outer', outer)), container);
          return inner;
        },
      ],
      ['a route that has it', () => express().get('/', tenonExpress(container), needing('known'))],
      [
        'a sub-app of a sub-app',
        () => {
          const inner = withRoute();
          verifyRoutes(inner, container);
          warnings.length = 0;
          verifyRoutes(served().use(express().use(inner)), container);
          return inner;
        },
      ],
    ])('is not missed in %s', (_, make) => {
      verifyRoutes(make(), container);
      expect(warnings).toEqual([]);
    });
  });
});
