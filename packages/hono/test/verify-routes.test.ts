import { Hono } from 'hono';
import { every } from 'hono/combine';
import { ContainerBuilder, scopeValue } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { inject, tenonHono, verifyRoutes } from 'tenon-di/hono';
import { thrownBy } from '../../../test/support/helpers';

let container, warnings, ok;
beforeEach(() => {
  warnings = [];
  // A faulty hidden handler is checked again with each app that shares a function with its own.
  ok = (c) => c.text('ok');
  container = new ContainerBuilder()
    .add('work', { useFactory: () => ({}), lifetime: 'scoped' })
    .build({ onWarning: ({ code, message }) => warnings.push(`${code} ${message}`) });
});
afterEach(() => container.dispose());

const served = (options) => new Hono().use(tenonHono(container, options));
const sound = () => inject({ work: 'work' });
function warningsOf(app) {
  verifyRoutes(app, container);
  return warnings;
}

test('it finds the faults of routes, middleware and sub-apps, all at once', () => {
  const inner = new Hono().get('/', inject({ c: 'third' }), ok).onError(ok);
  const sub = new Hono()
    .use(inject({ b: 'second' }))
    .route('/inner', inner)
    .onError(ok);
  const app = served()
    .basePath('/api')
    .get('/', inject({ a: 'first' }), ok)
    .route('/sub', sub);
  const { problems } = thrownBy(() => verifyRoutes(app, container));
  expect(problems.map(({ code, path }) => `${code} ${path.at(-1)}`).sort()).toEqual(
    ['first', 'second', 'third'].map((key) => `MISSING_DEPENDENCY ${key}`),
  );
});

test.each([
  ['every', (app, hidden) => app.get('/', every(hidden), ok)],
  ['mount', (app, hidden) => app.mount('/', new Hono().use(hidden).fetch)],
  ['a function', (app, hidden) => app.use((c, next) => hidden(c, next))],
])('it hints at a faulty inject that %s hides, by name', (_, hide) => {
  expect(warningsOf(hide(served(), inject({ mail: 'absent' })))).toEqual([
    expect.stringMatching(/^MISSING_DEPENDENCY[^]*the handler inject\(mail\), which is wrapped/),
  ]);
});

test.each([
  ['is not in this app', () => new Hono().get('/', sound(), ok)],
  ['comes after it', () => new Hono().get('/', sound(), ok).use(tenonHono(container))],
  [
    'is mounted at another path',
    () => new Hono().use('/api/*', tenonHono(container)).get('/:a', ok).get('/b', sound(), ok),
  ],
  [
    'is mounted at another path',
    () => new Hono().use('/api', tenonHono(container)).get('/api/b', sound(), ok),
  ],
  [
    'is mounted at another path',
    () => new Hono().use('/api', tenonHono(container)).get('/api/:id', sound(), ok),
  ],
  [
    'is mounted at another path',
    () => new Hono().use('/', tenonHono(container)).get('/:id', sound(), ok),
  ],
  [
    'is mounted at another path',
    () => new Hono().get('*', tenonHono(container)).post('/', sound(), ok),
  ],
])('it warns that tenonHono %s', (fault, make) => {
  expect(warningsOf(make())).toEqual([
    expect.stringMatching(`^SCOPE_REQUIRED .*tenonHono ${fault}`),
  ]);
});

test.each([
  [
    'at a prefix',
    () =>
      new Hono()
        .use('/api/*', tenonHono(container))
        .get('/api', sound(), ok)
        .get('/api/:id', sound(), ok),
  ],
  [
    'at a pattern',
    () => new Hono().use('/:tenant/*', tenonHono(container)).get('/acme/a', sound(), ok),
  ],
  ['on a route', () => new Hono().get('/a/:id?', tenonHono(container), sound(), ok)],
  ['in a sub-app', () => new Hono().route('/sub', served().get('/a', sound(), ok).onError(ok))],
  ['inside every', () => new Hono().use(every(tenonHono(container))).get('/', sound(), ok)],
])('it accepts tenonHono %s', (_, make) => {
  expect(warningsOf(make())).toEqual([]);
});

test('it hints at current, unless the adapter says whether it is ambient', () => {
  const route = (app) => app.get('/', inject({ user: current(scopeValue('User')) }), ok);
  expect(warningsOf(route(served({ ambient: true })))).toEqual([]);
  expect(warningsOf(route(served()))).toEqual([expect.stringMatching(/ambient: true/)]);
});

test('it refuses its arguments the wrong way round', () => {
  expect(thrownBy(() => verifyRoutes(container, served())).code).toBe('INVALID_ARGUMENT');
});
