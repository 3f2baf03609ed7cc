// A container's end in steps, which `gracefulShutdown` drives. Its server here never listens.
import { createServer } from 'node:http';
import { ContainerBuilder } from 'tenon-di';
import { gracefulShutdown } from 'tenon-di/http';
import { gate, logged, settle } from '../../../test/support/helpers';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick'] }));
afterEach(() => jest.useRealTimers());

async function shutDown(log, dispose) {
  const container = new ContainerBuilder()
    .add('pool', logged(log, 'pool', 'singleton'))
    .add('work', { lifetime: 'scoped', deps: ['pool'], useFactory: () => ({}), dispose })
    .add('stuck', { lifetime: 'scoped', useAsyncFactory: gate })
    .build();
  const scope = container.createScope();
  scope.get('work');
  scope.hold();
  void scope.getAsync('stuck');
  gracefulShutdown(createServer(), container, { timeoutMs: 1000, signals: [] })().then(
    () => log.push('resolved'),
    ({ message }) => log.push(message),
  );
  await pass(0);
}

async function pass(milliseconds) {
  await jest.advanceTimersByTimeAsync(milliseconds);
  await settle();
}

test('holds and creations are awaited for four fifths of the time, and disposers for the rest', async () => {
  const [log, disposed] = [[], gate()];
  await shutDown(log, () => (log.push('work'), disposed));
  await pass(799);
  expect(log).toEqual([]);
  await pass(1);
  expect(log).toEqual(['work']);
  await pass(199);
  disposed.open();
  await pass(0);
  expect(log).toEqual(['work', 'pool', 'resolved']);
  expect(jest.getTimerCount()).toBe(0);
});

test('a disposer that is given up on is a failure, and the others are still called', async () => {
  const log = [];
  await shutDown(log, gate);
  await pass(1000);
  expect(log).toEqual([
    'pool',
    "A disposer had not finished when the shutdown's 1000 ms were over. It gave up on work.",
  ]);
});

test('a disposal that was over in time is not what was given up on', async () => {
  const app = { server: createServer(), close: gate };
  const container = new ContainerBuilder().build();
  const outcome = gracefulShutdown(app, container, { timeoutMs: 1000, signals: [] })().catch(
    String,
  );
  await pass(1000);
  expect([await outcome, container.disposed]).toEqual([expect.stringContaining('A hook'), true]);
});
