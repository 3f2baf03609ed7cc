// What build() says of a singleton's owned graph, which has no scope around it but the container.
import { ContainerBuilder, factory, lazy, owned, scopedTo, scopeValue } from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { faultsOf, logged, problemsOf } from '../../../test/support/helpers';

/** Another copy of Tenon. */
let other;
jest.isolateModules(() => (other = require('tenon-di')));

const graph = (runner, job = 'db', db = scopedTo('tenant')) =>
  new ContainerBuilder()
    .add('db', logged([], 'db', db))
    .add('job', logged([], 'job', 'scoped', [job]))
    .add('runner', logged([], 'runner', runner[0], runner.slice(1)));

test.each([
  ['a tenant', scopedTo('tenant')],
  ['a request', scopedTo('request')],
  ["another copy's tenant", other.scopedTo('tenant')],
])('one that needs %s is refused', (_, lifetime) => {
  const builder = graph(['singleton', factory(owned('job'))], 'db', lifetime);
  expect(faultsOf(builder)).toEqual(['SCOPE_REQUIRED runner > job > db']);
  expect(problemsOf(builder)[0].message).toMatch(/db finds no '\w+' scope[^]*current\(owned/);
});

test('each of its fixes works, as does a job that can do without the tenant', () => {
  const tenantOf = (builder) => builder.build().createScope({ name: 'tenant' });
  const [own] = tenantOf(graph([scopedTo('tenant'), factory(owned('job'))])).get('runner').args;
  const tenant = tenantOf(graph(['singleton', current(owned('job'))]));
  const [ambient] = tenant.get('runner').args;
  const [optional] = tenantOf(graph(['singleton', factory(owned('job'))], lazy('db'))).get(
    'runner',
  ).args;
  expect([own(), runInScope(tenant, ambient), optional()].map(({ value }) => value.name)).toEqual(
    Array(3).fill('job'),
  );
});

test.each([
  ['a named scope', 'db', 'current(job)'],
  ['a scope value', scopeValue('User'), 'current(job)'],
  ['neither', lazy('job'), 'factory(owned(job))'],
])('CAPTIVE_DEPENDENCY suggests what will work for a graph that needs %s', (_, below, fix) => {
  expect(problemsOf(graph(['singleton', 'job'], below))[0].message).toContain(`inject ${fix}`);
});

test("another copy's singleton is started, can be eager or replaced, and may be taken lazily", async () => {
  class Pool {
    async connect() {}
  }
  other.Init()(Pool.prototype, 'connect', { value: Pool.prototype.connect });
  other.Injectable({ lifetime: 'singleton' })(Pool);
  class Cache {}
  other.Injectable({ lifetime: 'singleton', eager: true })(Cache);
  class Clock {}
  other.Injectable({ lifetime: 'singleton' })(Clock);
  const container = new ContainerBuilder()
    .add('user', logged([], 'user', 'transient', [lazy(Pool)]))
    .add(Cache)
    .add('clock', { useExisting: Clock })
    .replace('clock', { useFactory: () => 1, eager: true })
    .build();
  await container.start();
  expect([Pool, Cache, 'clock'].map((key) => container.isCreated(key))).toEqual([true, true, true]);
});
