// Every failure is heard of once: by a caller, or else by onError.
import { all, asyncFactory, ContainerBuilder, lazy, record } from 'tenon-di';
import { gate, sleep } from '../../../test/support/helpers';

let heard;
beforeEach(() => void (heard = []));
const build = (services) =>
  Object.entries(services)
    .reduce((builder, [key, options]) => builder.add(key, options), new ContainerBuilder())
    .build({ onError: (error) => heard.push(error.message), onWarning: () => {} });
const failing = (message, milliseconds, lifetime = 'scoped') => ({
  lifetime,
  useAsyncFactory: () => sleep(milliseconds).then(() => Promise.reject(new Error(message))),
});
const user = (deps, more) => ({ deps, useFactory: (...args) => args, ...more });
// A failure is reported by a timer that it sets, so on a busy machine one sleep would be over first.
const afterAll = async (milliseconds = 40) => (await sleep(milliseconds), await sleep(5), heard);

test.each([
  ['a synchronous service', user(['a', 'b'])],
  ['an async one', { deps: ['a', 'b'], useAsyncFactory: async (...args) => args }],
  ['a record', user([record({ a: 'a', b: all('b') })])],
  ['a diamond', user(['a', 'b', 'viaA', 'viaB'])],
  ['what passes an error on', user(['a', 'passer'])],
])('the second of two failing creations for %s goes to onError', async (_, top) => {
  const via = (key) => ({ deps: [key], lifetime: 'scoped', useAsyncFactory: async (it) => it });
  const passer = {
    deps: [asyncFactory('b')],
    lifetime: 'scoped',
    useAsyncFactory: (make) => make(),
  };
  const container = build({
    a: failing('a', 0),
    b: failing('b', 15),
    viaA: via('a'),
    viaB: via('b'),
    passer,
    top,
  });
  await expect(container.createScope().getAsync('top')).rejects.toThrow('a');
  expect(await afterAll()).toEqual(['b']);
});

test('it does not if another caller gets it', async () => {
  const scope = build({
    a: failing('a', 0),
    b: failing('b', 15),
    top: user(['a', 'b']),
  }).createScope();
  const outcomes = await Promise.allSettled([scope.getAsync('top'), scope.getAsync('b')]);
  expect([outcomes.map(({ reason }) => reason.message), await afterAll()]).toEqual([
    ['a', 'b'],
    [],
  ]);
});

test('one that is under way when a synchronous sibling throws goes to onError', async () => {
  const broken = { useFactory: () => JSON.parse('') };
  const top = { deps: ['a', 'broken'], useAsyncFactory: async (...args) => args };
  await expect(
    build({ a: failing('a', 0), broken, top })
      .createScope()
      .getAsync('top'),
  ).rejects.toThrow('JSON');
  expect(await afterAll()).toEqual(['a']);
});

describe('start()', () => {
  test('gives the first failure to its caller, and the others to onError', async () => {
    const container = build({
      a: failing('a', 0, 'singleton'),
      b: failing('b', 15, 'singleton'),
      blocked: { deps: ['slow'], lifetime: 'singleton', useAsyncFactory: async (it) => it },
      slow: { lifetime: 'singleton', useAsyncFactory: () => sleep(10) },
    });
    await expect(container.start()).rejects.toThrow('a');
    expect(await afterAll()).toEqual(['b']);
  });

  test('gives onError the cause that arrives after its timeout', async () => {
    await expect(
      build({ db: failing('refused', 20, 'singleton') }).start({ timeoutMs: 1 }),
    ).rejects.toMatchObject({ code: 'TIMED_OUT' });
    expect(await afterAll(60)).toEqual(['refused']);
  });

  test('tries a failing singleton once, and a second call names that failure', async () => {
    const failure = new Error('no DATABASE_URL');
    const useFactory = jest.fn(() => {
      throw failure;
    });
    const eager = { lifetime: 'singleton', eager: true };
    const pool = { deps: ['config'], lifetime: 'singleton', useAsyncFactory: async (it) => it };
    const container = build({
      config: { useFactory, ...eager },
      pool,
      a: user(['config'], eager),
      b: user(['config'], eager),
    });
    await expect(container.start()).rejects.toBe(failure);
    await expect(container.start()).rejects.toMatchObject({
      code: 'SCOPE_DISPOSED',
      cause: failure,
      message: expect.stringMatching(/earlier start\(\) failed.*DATABASE_URL/),
    });
    expect([useFactory.mock.calls.length, await afterAll()]).toEqual([1, []]);
  });

  test("leaves a service's own retry to it", async () => {
    let tries = 0;
    const retry = (flaky) => {
      try {
        return flaky.value;
      } catch {
        return flaky.value;
      }
    };
    const container = build({
      flaky: { lifetime: 'singleton', useFactory: () => (tries++ === 0 ? JSON.parse('') : 'up') },
      top: { deps: [lazy('flaky')], useFactory: retry, lifetime: 'singleton', eager: true },
    });
    await container.start();
    expect(container.get('top')).toBe('up');
  });
});

test("a sibling that hangs keeps a failure from withScope's caller for five seconds", async () => {
  jest.useFakeTimers();
  const hanging = gate();
  const container = build({
    auth: { lifetime: 'scoped', useAsyncFactory: () => Promise.reject(new Error('denied')) },
    db: { lifetime: 'scoped', useAsyncFactory: () => hanging, dispose: () => heard.push('closed') },
    job: user(['auth', 'db']),
  });
  container.withScope((scope) => scope.getAsync('job')).catch((error) => heard.push(error.message));
  await jest.advanceTimersByTimeAsync(4999);
  expect(heard).toEqual([]);
  await jest.advanceTimersByTimeAsync(1);
  hanging.open({});
  await jest.advanceTimersByTimeAsync(10);
  jest.useRealTimers();
  expect(heard).toEqual(['denied', 'closed']);
});
