import { ContainerBuilder, scopedTo, scopeValue } from 'tenon-di';
import { settle, thrownBy } from '../../../test/support/helpers';

const Tenant = scopeValue('Tenant', { scope: 'tenant' });
let log, container;
beforeEach(() => {
  log = [];
  container = new ContainerBuilder()
    .add('db', {
      lifetime: scopedTo('tenant'),
      deps: [Tenant],
      useFactory: (tenant) => ({ tenant }),
      dispose: ({ tenant }) => log.push(tenant),
    })
    .add('work', {
      lifetime: 'scoped',
      deps: ['db'],
      useFactory: () => ({}),
      dispose: () => log.push('work'),
    })
    .build();
});
afterEach(() => jest.useRealTimers());
const keyed = (options) =>
  container.keyedScopes({
    name: 'tenant',
    setup: (scope, key) => scope.set(Tenant, key),
    ...options,
  });
const visit = async (tenants, key) => {
  await using scope = tenants.createScope(key);
  return scope.get('db');
};

test('each key has one client, which outlives its requests', async () => {
  const tenants = keyed();
  expect(await visit(tenants, 'a')).toBe(await visit(tenants, 'a'));
  expect(await visit(tenants, 'b')).toEqual({ tenant: 'b' });
  expect([tenants.size, log, tenants.createScope('a', { name: 'job' }).name]).toEqual([
    2,
    [],
    'job',
  ]);
  await container.dispose();
  expect([tenants.size, log]).toEqual([0, ['b', 'a']]);
  expect(thrownBy(() => tenants.createScope('a')).code).toBe('SCOPE_DISPOSED');
});

test('an evicted key is disposed when its last nested scope ends, and its next use is new', async () => {
  const tenants = keyed();
  const open = tenants.createScope('a');
  tenants.evict('a');
  open.get('work');
  expect(tenants.size).toBe(0);
  expect(await visit(tenants, 'a')).not.toBe(open.get('db'));
  expect(log).toEqual([]);
  await open.dispose();
  expect([log, tenants.size]).toEqual([['work', 'a'], 1]);
});

test('beyond max, the least recently used key goes', async () => {
  const tenants = keyed({ max: 2 });
  for (const key of 'abac') await visit(tenants, key);
  expect([log, tenants.size]).toEqual([['b'], 2]);
});

test('a key that was evicted and used again is the most recent, and the others stay', async () => {
  const tenants = keyed({ max: 3 });
  for (const key of 'abc') await visit(tenants, key);
  for (const key of 'abab') {
    tenants.evict(key);
    tenants.evict(key);
    await visit(tenants, key);
  }
  log.length = 0;
  for (const key of 'adef') await visit(tenants, key);
  expect([log, tenants.size]).toEqual([['c', 'b', 'a'], 3]);
});

test('idleMs counts only while no nested scope is open', async () => {
  jest.useFakeTimers();
  const tenants = keyed({ idleMs: 100 });
  await visit(tenants, 'a');
  jest.advanceTimersByTime(99);
  const open = tenants.createScope('a');
  jest.advanceTimersByTime(500);
  await open.dispose();
  jest.advanceTimersByTime(99);
  expect(log).toEqual([]);
  jest.advanceTimersByTime(1);
  expect([log, tenants.size]).toEqual([['a'], 0]);
});

test('a setup that throws leaves nothing behind', async () => {
  const tenants = keyed({
    setup: (scope, key) => {
      scope.set(Tenant, key);
      scope.get('db');
      throw new Error('unknown tenant');
    },
  });
  expect(() => tenants.createScope('a')).toThrow('unknown tenant');
  await settle();
  expect([log, tenants.size]).toEqual([['a'], 0]);
});

test('a key whose scope was disposed directly gets a new one', async () => {
  const scopes = [];
  const tenants = keyed({ setup: (scope) => scopes.push(scope) });
  tenants.createScope('a');
  await scopes[0].dispose();
  expect(tenants.createScope('a').disposed).toBe(false);
  expect(scopes).toHaveLength(2);
});

test('so does one whose disposal is still waiting, and it keeps that one', async () => {
  const scopes = [];
  const tenants = keyed({ setup: (scope) => scopes.push(scope) });
  const release = tenants.createScope('a').hold();
  const ending = scopes[0].dispose();
  const [first, second] = [tenants.createScope('a'), tenants.createScope('a')];
  release();
  await ending;
  expect([first.disposed, second.disposed, scopes.length, tenants.size]).toEqual([
    false,
    false,
    2,
    1,
  ]);
});

test.each([
  () => keyed({ name: '' }),
  () => keyed({ max: 0 }),
  () => keyed({ idleMs: NaN }),
  () => keyed({ ttl: 5 }),
  () => keyed({ setup: async () => {} }).createScope('a'),
  () => keyed().createScope(undefined),
])('bad input is INVALID_ARGUMENT: %s', (misuse) => {
  expect(thrownBy(misuse).code).toBe('INVALID_ARGUMENT');
});

test('a localizer for each locale and a cart for each user keep apart, even under one key', async () => {
  const app = new ContainerBuilder()
    .add('localizer', { lifetime: scopedTo('locale'), useFactory: () => ({}) })
    .add('cart', { lifetime: scopedTo('user'), useFactory: () => [] })
    .build();
  const [locales, users] = ['locale', 'user'].map((name) => app.keyedScopes({ name }));
  const localizer = (locale) => locales.createScope(locale).get('localizer');
  {
    await using request = users.createScope('de');
    request.get('cart').push('chisel');
    expect(thrownBy(() => request.get('localizer')).code).toBe('SCOPE_REQUIRED');
  }
  expect(['de', 'ann'].map((user) => users.createScope(user).get('cart'))).toEqual([
    ['chisel'],
    [],
  ]);
  expect(localizer('de')).toBe(localizer('de'));
  expect(localizer('de')).not.toBe(localizer('fr'));
});

test('a disposer may evict its own key, and the failure of an async setup goes to onError', async () => {
  const onError = jest.fn();
  const app = new ContainerBuilder()
    .add('db', { lifetime: scopedTo('tenant'), useFactory: () => 1, dispose: () => log.push('db') })
    .add('work', { deps: ['db'], useFactory: () => 1, dispose: () => tenants.evict('a') })
    .build({ onError });
  const tenants = app.keyedScopes({ name: 'tenant' });
  const request = tenants.createScope('a');
  request.get('work');
  await request.dispose();
  const late = app.keyedScopes({ name: 'other', setup: () => Promise.reject('late') });
  thrownBy(() => late.createScope('a'));
  await settle();
  expect([log, onError.mock.calls]).toEqual([['db'], [['late']]]);
});
