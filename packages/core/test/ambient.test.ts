import {
  ContainerBuilder,
  factory,
  Inject,
  Injectable,
  lazy,
  optional,
  owned,
  record,
  scopedTo,
  scopeValue,
} from 'tenon-di';
import { current, currentScope, runInScope } from 'tenon-di/ambient';
import { sleep, thrownBy } from '../../../test/support/helpers';

const User = scopeValue('User');

@Injectable({ lifetime: 'singleton' })
class Logger {
  constructor(@Inject(current(User)) readonly user) {}
}

test("a singleton logger names each caller's own user", async () => {
  const container = new ContainerBuilder().build();
  const visit = (user, ms) =>
    container.withScope((scope) => {
      scope.set(User, user);
      return runInScope(scope, async () => {
        await sleep(ms);
        return container.get(Logger).user();
      });
    });
  expect(await Promise.all([visit('ann', 10), visit('bob', 1)])).toEqual(['ann', 'bob']);
});

test('outside any scope, or in one of another container, current() is SCOPE_REQUIRED', () => {
  const { user } = new ContainerBuilder().build().get(Logger);
  expect(currentScope()).toBeUndefined();
  expect(thrownBy(user)).toMatchObject({ code: 'SCOPE_REQUIRED', path: ['Logger', 'User'] });
  expect(
    runInScope(new ContainerBuilder().build().createScope(), () => thrownBy(user).message),
  ).toMatch(/another container/);
});

test("neither a long-lived service nor its timers keep the first caller's scope", async () => {
  const probe = () => ({ now: currentScope(), later: sleep(1).then(currentScope) });
  const tenant = new ContainerBuilder()
    .add('sync', { lifetime: 'singleton', useFactory: probe })
    .add('async', { lifetime: 'singleton', useAsyncFactory: async () => probe(), deps: ['slow'] })
    .add('slow', { useAsyncFactory: () => sleep(1) })
    .add('holder', { lifetime: 'singleton', useFactory: (part) => part, deps: [lazy('part')] })
    .add('part', { useFactory: probe })
    .add('tenant', { lifetime: scopedTo('tenant'), useFactory: probe })
    .build()
    .createScope({ name: 'tenant' });
  const request = tenant.createScope();
  await runInScope(request, async () => {
    for (const { now, later } of [
      request.get('sync'),
      await request.getAsync('async'),
      request.get('holder').value,
    ]) {
      expect([now, await later]).toEqual([undefined, undefined]);
    }
    expect(await request.get('tenant').later).toBe(tenant);
    expect(currentScope()).toBe(request);
  });
});

test('old code that calls a static Instance() moves a class at a time', async () => {
  @Injectable({ lifetime: 'scoped' })
  class Cart {
    static Instance() {
      return currentScope().get(Cart);
    }
  }
  const container = new ContainerBuilder().build();
  const carts = [container.createScope(), container.createScope()].map((scope) => [
    runInScope(scope, Cart.Instance),
    scope.get(Cart),
  ]);
  expect(carts[0][0]).toBe(carts[0][1]);
  expect(carts[0][0]).not.toBe(carts[1][0]);
});

describe('a scope value through current', () => {
  const [User, Unset] = [scopeValue('User'), scopeValue('Unset')];
  const open = (dispose = () => {}) => {
    const container = new ContainerBuilder()
      .add('work', { lifetime: 'scoped', useFactory: () => ({}), dispose })
      .build();
    const outer = container.createScope();
    outer.set(User, 'outer');
    const scope = outer.createScope();
    scope.set(User, 'ann');
    const [user, maybe] = [User, optional(User)].map((each) => container.get(current(each)));
    return { container, outer, scope, user, maybe };
  };

  test('is there until the last disposer has finished, and is then gone, also under optional', async () => {
    const seen = [];
    const { container, scope, user, maybe } = open(async () => {
      seen.push(user(), await sleep(1).then(maybe), both());
    });
    const both = container.get(current(record({ user: User, unset: optional(Unset) })));
    scope.get('work');
    await runInScope(scope, () => scope.dispose());
    expect(seen).toEqual(['ann', 'ann', { user: 'ann', unset: undefined }]);
    for (const read of [user, maybe, both])
      expect(thrownBy(() => runInScope(scope, read)).code).toBe('SCOPE_DISPOSED');
  });

  test('outlasts a nested scope, but not the one around its own', async () => {
    const { outer, scope, user } = open();
    const nested = scope.createScope();
    await nested.dispose();
    expect(runInScope(nested, user)).toBe('ann');
    await outer.dispose();
    expect(thrownBy(() => runInScope(nested, user)).code).toBe('SCOPE_DISPOSED');
  });

  test('is undefined outside any scope if it is optional, and otherwise an error that says why', () => {
    const { container, scope, user, maybe } = open();
    const codes = [
      user,
      () => runInScope(open().scope, maybe),
      () => runInScope(scope, container.get(current(Unset))),
    ].map((read) => thrownBy(read).code);
    expect([maybe(), ...codes]).toEqual([
      undefined,
      'SCOPE_REQUIRED',
      'SCOPE_REQUIRED',
      'SCOPE_VALUE_MISSING',
    ]);
    const replaced = new ContainerBuilder().replace(User, { useValue: 'fake' }).build();
    expect(replaced.get(current(optional(User)))()).toBe('fake');
  });

  test("is a disposer's own, whoever ends its scope", async () => {
    const seen = [];
    const dispose = async () => void seen.push(await sleep(1).then(maybe));
    const container = new ContainerBuilder()
      .add('work', { lifetime: 'scoped', useFactory: () => ({}), dispose })
      .add('db', { lifetime: scopedTo('tenant'), useFactory: () => ({}), dispose })
      .add('pool', { lifetime: 'singleton', useFactory: () => ({}), dispose })
      .build();
    const maybe = container.get(current(optional(User)));
    const setup = (scope, key) => scope.set(User, key);
    const request = container.keyedScopes({ name: 'tenant', setup }).createScope('acme');
    request.set(User, 'ann');
    request.get(record({ db: 'db', pool: 'pool' }));
    await runInScope(request, async () => {
      await container
        .get(factory(owned('work'), [User]))('bob')
        .dispose();
      await request.get(owned('work')).dispose();
      await container.dispose();
    });
    expect(seen).toEqual(['bob', 'ann', 'acme', undefined]);
  });

  test("is that of the tenant around a disposer's scope, though another tenant's request ends it", async () => {
    const seen = [];
    const container = new ContainerBuilder()
      .add('work', {
        lifetime: 'scoped',
        useFactory: () => ({}),
        dispose: () => seen.push(maybe()),
      })
      .build();
    const maybe = container.get(current(optional(User)));
    const tenants = container.keyedScopes({
      name: 'tenant',
      setup: (scope, key) => scope.set(User, key),
    });
    const job = tenants.createScope('acme');
    job.get('work');
    await runInScope(tenants.createScope('admin'), () => job.dispose());
    expect(seen).toEqual(['acme']);
  });

  test("is a job's under runInScope of its Owned", () => {
    const { container, user } = open();
    const job = container.get(factory(owned('work'), [User]))('bob');
    expect(runInScope(job, () => [user(), currentScope().get('work')])).toEqual(['bob', job.value]);
  });
});
