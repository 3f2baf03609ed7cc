import { ContainerBuilder, Inject, Injectable, lazy, scopedTo, scopeValue } from 'tenon-di';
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
