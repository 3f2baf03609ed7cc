import websocket from '@fastify/websocket';
import Fastify from 'fastify';
import { ContainerBuilder, token } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { inject, tenonFastify } from 'tenon-di/fastify';

let app, container, warnings;
const build = (...keys) =>
  keys
    .reduce((builder, key) => builder.add(key, { useValue: 1 }), new ContainerBuilder())
    .build({ onWarning: ({ message }) => warnings.push(message) });
const needing = (key) => inject({ key }, async function check() {});
const faults = (target = app) =>
  target.ready().then(
    () => [],
    ({ problems }) => problems.map(({ code, path }) => `${code} ${path}`),
  );
beforeEach(() => {
  warnings = [];
  app = Fastify();
  container = build('known');
});

const PLACES = Object.entries({
  'a route': (app, handler) => app.route({ method: 'POST', url: '/', handler }),
  'a hook': (app, handler) => app.addHook('onSend', handler),
  'an onRequest hook': (app, handler) => app.addHook('onRequest', handler),
  'an error handler': (app, handler) => app.setErrorHandler(handler),
  "a route's error handler": (app, errorHandler) => app.get('/', { errorHandler }, () => ''),
  'a not-found handler': (app, handler) => app.setNotFoundHandler(handler),
  'its hook': (app, handler) => app.setNotFoundHandler({ preHandler: [handler] }, () => ''),
  'a body parser': (app, handler) => app.addContentTypeParser('text/csv', handler),
  'a WebSocket handler': (app, wsHandler) => app.get('/', { wsHandler }, () => ''),
  'a hook that a plugin gives each route': (app, handler) =>
    app.addHook('onRoute', (route) => void (route.preHandler = handler)).get('/', () => ''),
  'a bound copy': (app, handler) => app.get('/', handler.bind({})),
});

/** An app from before Tenon was loaded, which another copy of the adapter stands for. */
function loadLate() {
  let late;
  jest.isolateModules(() => (late = { ...require('tenon-di'), ...require('tenon-di/fastify') }));
  return { ...late, container: new late.ContainerBuilder().build() };
}

describe.each(PLACES)('%s is verified', (_, add) => {
  test('in a nested context', async () => {
    await app.register(websocket).register(tenonFastify, { container });
    void app.register(async (child) => void add(child, needing('a')));
    expect(await faults()).toEqual(['MISSING_DEPENDENCY a']);
  });

  test('if Tenon is loaded after the app was made', async () => {
    await app.register(websocket);
    const late = loadLate();
    await app.register(late.tenonFastify, { container: late.container });
    add(
      app,
      late.inject({ key: 'a' }, async () => {}),
    );
    expect(await faults()).toEqual(['MISSING_DEPENDENCY a']);
  });
});

test('so is what an app gets between the late loading of Tenon and that of its plugin', async () => {
  const late = loadLate();
  void app.register(late.tenonFastify, { container: late.container });
  app
    .get(
      '/',
      late.inject({ key: 'a' }, () => ''),
    )
    .addHook(
      'onSend',
      late.inject({ key: 'b' }, () => {}),
    );
  expect(await faults()).toEqual(['MISSING_DEPENDENCY a', 'MISSING_DEPENDENCY b']);
});

test('a context that the plugin does not reach is a problem, listed with the others', async () => {
  void app.register(
    async (child) => void child.register(tenonFastify, { container }).get('/', needing('a')),
  );
  void app.register(async (sibling) => void sibling.get('/list', needing('known')), {
    prefix: '/orders',
  });
  await expect(app.ready()).rejects.toMatchObject({
    problems: [
      {
        code: 'SCOPE_REQUIRED',
        message: expect.stringMatching(/route \/orders\/list[^]*fastify-plugin/),
      },
      { code: 'MISSING_DEPENDENCY' },
    ],
  });
});

test.each([
  ['known', []],
  ['a', ['MISSING_DEPENDENCY a']],
])('a hook around the context of the plugin goes by its container: %s', async (key, expected) => {
  app.addHook('preHandler', needing(key));
  void app.register(
    async (child) => void child.register(tenonFastify, { container }).get('/', () => ''),
  );
  expect(await faults()).toEqual(expected);
});

test('each handler goes by the container that will serve it', async () => {
  await app.register(tenonFastify, { container });
  app.addHook('onRequest', needing('known')).setErrorHandler(needing('known'));
  void app.register(async (child) => {
    child.addHook('onRequest', needing('known'));
    await child.register(tenonFastify, { container: build('inner') });
    child.get(
      '/',
      inject({ key: 'inner' }, () => 'ok'),
    );
  });
  expect([await faults(), (await app.inject('/')).body]).toEqual([[], 'ok']);
});

test('a handler that a wrapper hides is warned of', async () => {
  const hidden = needing(token('Mailer'));
  await app.register(tenonFastify, { container });
  app.get('/', (...args) => hidden(...args));
  expect([await faults(), warnings]).toEqual([
    [],
    [expect.stringMatching(/Mailer[^]*handler check/)],
  ]);
});

test("an app is not blamed for another's handlers, whichever gets ready first", async () => {
  const key = token('Admin');
  const [inPlugin, broken] = [needing(key), needing('a')];
  const admin = Fastify().register(tenonFastify, { container: build(key) });
  void admin.register(async (child) => void child.get('/', inPlugin)).get('/broken', broken);
  void app.register(tenonFastify, { container }).get('/', needing('known'));
  expect([await faults(), await faults(admin), warnings]).toEqual([
    [],
    ['MISSING_DEPENDENCY a'],
    [],
  ]);
});

test('an unused handler is not blamed on a route that takes no request', async () => {
  const unused = needing(token('Billing'));
  await app.register(tenonFastify, { container });
  app.get('/health', async () => 'up');
  expect([await faults(), warnings]).toEqual([[], []]);
  // Or a later test would be warned of it.
  Fastify().get('/', unused);
});

test.each([
  ['a plugin', (handler) => app.register(async () => {}, { keys: { of: [handler] } })],
  ['a route', (handler) => app.get('/', { config: { limit: { key: handler } } }, () => '')],
])('a faulty handler in the options of %s is warned of', async (_, add) => {
  await app.register(tenonFastify, { container });
  await add(needing(token('Mailer')));
  expect([await faults(), warnings]).toEqual([[], [expect.stringContaining('Mailer')]]);
});

test('a hook is warned of if the container of a context that inherits it cannot serve it', async () => {
  await app.register(tenonFastify, { container });
  app.addHook('preHandler', needing('known'));
  void app.register(async (child) => void child.register(tenonFastify, { container: build() }));
  expect([await faults(), warnings]).toEqual([[], [expect.stringMatching(/known[^]*inherits/)]]);
});

test("the app's methods stay plain properties, on which a spy outlasts a plugin", async () => {
  expect(Object.getOwnPropertyDescriptor(app, 'addHook').value).toBe(app.addHook);
  jest.spyOn(app, 'addHook');
  await app.register(tenonFastify, { container });
  expect(app.addHook).toHaveBeenCalledWith('onRequest', expect.any(Function));
});

test("a plugin's failure still reaches whoever waits for it", async () => {
  const failing = () => Promise.reject(new Error('plugin'));
  await expect(Fastify().register(failing)).rejects.toThrow('plugin');
  await expect(app.register(failing).ready()).rejects.toThrow('plugin');
});

test.each([
  ['has its own', true, []],
  ['inherits it', false, [expect.stringContaining('This is for an error handler')]],
])(
  'an error handler needs only one context that can serve it, if another %s',
  async (_, hasOwn, hints) => {
    app.setErrorHandler(needing('known'));
    void app.register(async (shop) => shop.register(tenonFastify, { container }));
    void app.register(async (admin) => {
      await admin.register(tenonFastify, { container: build() });
      if (hasOwn) admin.setErrorHandler(() => 'own');
    });
    expect([await faults(), warnings]).toEqual([[], hints]);
  },
);

test.each([
  [undefined, [expect.stringContaining('ambient: true')]],
  [true, []],
  [false, []],
])('a handler that leads to current, with ambient %p', async (ambient, hints) => {
  await app.register(tenonFastify, { container, ambient });
  app.get('/', needing(current('known')));
  expect([await faults(), warnings]).toEqual([[], hints]);
});
