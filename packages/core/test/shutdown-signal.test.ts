import { ContainerBuilder, factory, optional, scopedTo, SHUTDOWN_SIGNAL } from 'tenon-di';
import { gate, settle } from '../../../test/support/helpers';

const listener = (lifetime) => ({
  lifetime,
  deps: [SHUTDOWN_SIGNAL],
  useFactory: (signal) => ({ signal }),
});

test('a service of any lifetime gets a signal, which aborts when the container is disposed', async () => {
  const lifetimes = ['singleton', 'scoped', 'transient', 'perResolution', scopedTo('tenant')];
  const builder = new ContainerBuilder();
  lifetimes.forEach((lifetime, i) => builder.add(`s${i}`, listener(lifetime)));
  const container = builder.build();
  const scope = container.keyedScopes({ name: 'tenant' }).createScope('acme');
  const signals = lifetimes.map((_, i) => scope.get(`s${i}`).signal);
  expect(signals.map((signal) => signal instanceof AbortSignal && signal.aborted)).toEqual(
    Array(5).fill(false),
  );
  await container.dispose();
  expect(signals.map(({ aborted }) => aborted)).toEqual(Array(5).fill(true));
});

test('each scope has one of its own, through any form', async () => {
  const container = new ContainerBuilder().add('single', listener('singleton')).build();
  const [scope, other] = [container.createScope(), container.createScope()];
  const signal = scope.get(SHUTDOWN_SIGNAL);
  expect(scope.get(optional(SHUTDOWN_SIGNAL))).toBe(signal);
  expect(scope.get(factory(SHUTDOWN_SIGNAL))()).toBe(signal);
  expect(await scope.getAsync(SHUTDOWN_SIGNAL)).toBe(signal);
  expect(other.get(SHUTDOWN_SIGNAL)).not.toBe(signal);
  expect(scope.get('single').signal).toBe(container.get(SHUTDOWN_SIGNAL));
  expect(container.get(SHUTDOWN_SIGNAL)).not.toBe(signal);
});

test("a scope's own disposal aborts nothing, and the container then forgets its signal", async () => {
  const container = new ContainerBuilder().build();
  const scope = container.createScope();
  const signals = [scope, scope.createScope(), container].map((each) => each.get(SHUTDOWN_SIGNAL));
  await scope.dispose();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, false]);
  await container.dispose();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true]);
});

test('it aborts before the disposal waits, and is already aborted if asked for meanwhile', async () => {
  const container = new ContainerBuilder().build();
  const scope = container.createScope();
  const release = scope.hold();
  const ending = container.dispose();
  await settle();
  expect([scope.get(SHUTDOWN_SIGNAL).aborted, scope.disposed]).toEqual([true, false]);
  release();
  await ending;
});

test('a listener may still use the container, and take a hold to finish its work', async () => {
  const [log, proceed] = [[], gate()];
  const container = new ContainerBuilder()
    .add('pool', { lifetime: 'singleton', useFactory: () => ({ dispose: () => log.push('pool') }) })
    .build();
  container.get(SHUTDOWN_SIGNAL).addEventListener('abort', () => {
    container.get('pool');
    proceed.then(() => log.push('flushed')).finally(container.hold());
  });
  const ending = container.dispose();
  await settle();
  proceed.open();
  await ending;
  expect(log).toEqual(['flushed', 'pool']);
});

test('a listener that disposes the container keeps no other from being told', async () => {
  const container = new ContainerBuilder().build();
  const [first, second] = [0, 1].map(() => container.createScope().get(SHUTDOWN_SIGNAL));
  first.addEventListener('abort', () => container.dispose());
  await container.dispose();
  expect(second.aborted).toBe(true);
});

test('a failed start aborts it', async () => {
  const container = new ContainerBuilder()
    .add('db', { lifetime: 'singleton', useAsyncFactory: () => Promise.reject(new Error('down')) })
    .build();
  const signal = container.get(SHUTDOWN_SIGNAL);
  await expect(container.start()).rejects.toThrow('down');
  expect(signal.aborted).toBe(true);
});
