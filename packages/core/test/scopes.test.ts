import {
  ContainerBuilder,
  factory,
  Injectable,
  lazy,
  optional,
  owned,
  Scope,
  scopedTo,
  scopeValue,
} from 'tenon-di';
import { thrownBy } from '../../../test/support/helpers';

const User = scopeValue('User');
const node = (lifetime, ...deps) => ({ lifetime, deps, useFactory: (...args) => ({ args }) });

@Injectable({ lifetime: 'singleton' })
class Pool {
  constructor(readonly scope: Scope) {}
}
@Injectable({ lifetime: 'scoped' })
class Work {
  constructor(
    readonly pool: Pool,
    readonly scope: Scope,
  ) {}
}
@Injectable()
class Orders {
  constructor(readonly work: Work) {}
}

let container;
beforeEach(() => {
  container = new ContainerBuilder()
    .add(Orders)
    .add('tenantDb', node(scopedTo('tenant'), Scope))
    .add('greeter', node('scoped', User))
    .add('page', node('transient', 'greeter'))
    .add('once', node('perResolution'))
    .add('pair', node('transient', 'once', 'once', lazy('once'), factory('once'), owned('once')))
    .build();
});

test('each lifetime shares as it says', () => {
  const [one, two] = [container.createScope(), container.createScope()];
  expect(one.get(Orders)).not.toBe(one.get(Orders));
  expect(one.get(Orders).work).toBe(one.get(Work));
  expect(one.get(Work)).not.toBe(two.get(Work));
  expect(one.createScope().get(Work)).not.toBe(one.get(Work));
  expect(one.get(Work).pool).toBe(two.get(Pool));
});

test('Scope is the scope that owns the consumer', () => {
  const tenant = container.createScope({ name: 'tenant' });
  const request = tenant.createScope();
  expect(request).toBeInstanceOf(Scope);
  expect(request.get(Work).scope).toBe(request);
  expect(request.get(Pool).scope).toBe(container);
  expect(request.get('tenantDb').args[0]).toBe(tenant);
});

test('scopedTo takes the nearest scope of its name, and needs one', () => {
  const outer = container.createScope({ name: 'tenant' });
  expect(outer.createScope().get('tenantDb')).toBe(outer.get('tenantDb'));
  expect(outer.createScope({ name: 'tenant' }).get('tenantDb')).not.toBe(outer.get('tenantDb'));
  expect(thrownBy(() => container.createScope().get('tenantDb')).code).toBe('SCOPE_REQUIRED');
});

test('perResolution is shared within one get, and new for each use of a lazy, factory or owned', () => {
  const [first, second, later, make, own] = container.get('pair').args;
  expect(first).toBe(second);
  expect(
    new Set([first, later.value, make(), make(), own.value, container.get('pair').args[0]]).size,
  ).toBe(6);
});

test('the container refuses what needs a scope, with the path', () => {
  expect(thrownBy(() => container.get(Orders))).toMatchObject({
    code: 'SCOPE_REQUIRED',
    path: ['Orders', 'Work'],
  });
  expect(thrownBy(() => container.get(User)).code).toBe('SCOPE_REQUIRED');
  expect(thrownBy(() => container.set(User, 'ann')).code).toBe('SCOPE_REQUIRED');
});

test('a scope value is set once, and is seen below unless set again', () => {
  const scope = container.createScope();
  expect(thrownBy(() => scope.get('page'))).toMatchObject({
    code: 'SCOPE_VALUE_MISSING',
    path: ['page', 'greeter', 'User'],
  });
  expect(scope.get(optional(User))).toBeUndefined();
  scope.set(User, 'ann');
  expect(thrownBy(() => scope.set(User, 'bob')).code).toBe('DUPLICATE_REGISTRATION');
  const [inherits, shadows] = [scope.createScope(), scope.createScope()];
  shadows.set(User, undefined);
  expect([scope, inherits, shadows].map((each) => each.get('greeter').args[0])).toEqual([
    'ann',
    'ann',
    undefined,
  ]);
});

test('only a scope value can be set', () => {
  const scope = container.createScope();
  expect(thrownBy(() => scope.set(Work, 1)).code).toBe('INVALID_REGISTRATION');
  expect(scope.get(Work)).toBeInstanceOf(Work);
});

test('has and isCreated construct nothing', () => {
  @Injectable()
  class Unseen {}
  const scope = container.createScope();
  const keys = [Pool, Work, Orders, Unseen, User, 'tenantDb', 'unknown'];
  expect(keys.map((key) => scope.has(key))).toEqual([true, true, true, true, false, true, false]);
  expect(keys.filter((key) => scope.isCreated(key))).toEqual([]);
  scope.get(Orders);
  scope.set(User, 'ann');
  expect(keys.filter((key) => scope.isCreated(key))).toEqual([Pool, Work, User]);
  expect(keys.filter((key) => container.isCreated(key))).toEqual([Pool]);
});

test('Scope exists already, also behind an alias', () => {
  const aliased = new ContainerBuilder().add('injector', { useExisting: Scope }).build();
  expect(['injector', Scope].map((key) => aliased.isCreated(key))).toEqual([true, true]);
  expect(aliased.get('injector')).toBe(aliased);
});

test.each(['singleton', 'scoped', 'transient'])(
  "a %s constructor's error arrives unchanged, and the next get tries again",
  (lifetime) => {
    const failure = { not: 'an Error' };
    let attempts = 0;
    class Flaky {
      constructor() {
        if (++attempts === 1) throw failure;
      }
    }
    const scope = new ContainerBuilder().add(Flaky, { lifetime }).build().createScope();
    expect(thrownBy(() => scope.get(Flaky))).toBe(failure);
    expect(scope.get(Flaky)).toBeInstanceOf(Flaky);
  },
);

test('a scope keeps many instances apart, also after failures among them', () => {
  const builder = new ContainerBuilder();
  const failed = new Set();
  const keys = Array.from({ length: 60 }, (_, i) => {
    class Service {
      constructor() {
        if (i % 3 === 0 && failed.size < failed.add(i).size) throw new Error('once');
      }
    }
    builder.add(Service, { lifetime: 'scoped' });
    return Service;
  });
  const scope = builder
    .add('all', node('transient', ...keys))
    .build()
    .createScope();
  for (let i = 0; i < 20; i++) expect(() => scope.get('all')).toThrow('once');
  scope.get('all').args.forEach((instance, i) => expect(instance).toBe(scope.get(keys[i])));
});

test.each([
  (scope) => scope.createScope('request'),
  (scope) => scope.withScope({ name: 'job' }, () => {}),
  (scope) => scope.dispose({ timeoutMs: -1 }),
  (scope) => scope.dispose(100),
])('a bad argument is INVALID_ARGUMENT, and changes nothing: %s', async (call) => {
  await expect((async () => call(container))()).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(container.disposed).toBe(false);
});
