import {
  ContainerBuilder,
  Init,
  Injectable,
  lazy,
  marked,
  marker,
  named,
  OnStart,
  OnStop,
  scopedTo,
  SHUTDOWN_SIGNAL,
} from 'tenon-di';
import { faultsOf, gate, logged, settle, until } from '../../../../test/support/helpers';

let log, warnings;
beforeEach(() => void ([log, warnings] = [[], []]));

/** A singleton that logs each step of its life, and then does what `more` has for that step. */
function hooked(name, deps = [], more = {}) {
  const step = async (step) => {
    log.push(`${step} ${name}`);
    await more[step]?.();
  };
  @Injectable({ lifetime: 'singleton', deps })
  class Hooked {
    constructor(..._) {
      log.push(`make ${name}`);
    }
    @OnStart() start() {
      return step('start');
    }
    @OnStop() stop() {
      return step('stop');
    }
    dispose() {
      return step('dispose');
    }
  }
  return Object.defineProperty(Hooked, 'name', { value: name });
}

const build = (types, options) =>
  new ContainerBuilder()
    .addAll(...types)
    .build({ onWarning: ({ message }) => warnings.push(message), ...options });
const steps = (step) => log.filter((it) => it.startsWith(step)).map((it) => it.split(' ')[1]);
const fail = () => Promise.reject(new Error('planned'));

test('they start once all is made, dependencies first and once, and stop in reverse before any disposer', async () => {
  const A = hooked('A', [], { start: settle, stop: settle });
  const container = build([hooked('B', [A])]);
  await Promise.all([container.start(), container.start()]);
  await container.start();
  await container.dispose();
  expect(log.join()).toBe('make A,make B,start A,start B,stop B,stop A,dispose B,dispose A');
});

test('a dependency through lazy starts first, and an inner service before its decorator', async () => {
  const A = hooked('A');
  await new ContainerBuilder()
    .add(hooked('User', [lazy(A)]))
    .add(A)
    .decorate(A, { useClass: hooked('Outer'), deps: [A] })
    .build()
    .start();
  expect(steps('start')).toEqual(['A', 'Outer', 'User']);
});

test('what a service finds by marked starts before it, and stops after it', async () => {
  const Every = marker('Every');
  @Every()
  class Job extends hooked('Job') {}
  const container = new ContainerBuilder()
    .add(hooked('Scheduler', [marked(Every)]))
    .add(Job, { lifetime: 'singleton' })
    .build();
  await container.start();
  await container.dispose();
  expect([...steps('start'), ...steps('stop')]).toEqual(['Job', 'Scheduler', 'Scheduler', 'Job']);
});

test('where marked closes a loop, a dependency through lazy still starts first', async () => {
  const On = marker('On');
  const Broker = hooked('Broker', [marked(On)]);
  @On()
  @Injectable({ lifetime: 'singleton', deps: [lazy(Broker)] })
  class Worker {
    constructor(_) {}
    @OnStart() start() {
      log.push('start Worker');
    }
  }
  await build([Worker, Broker]).start();
  expect(steps('start')).toEqual(['Broker', 'Worker']);
});

test('an override inherits a hook, and an async singleton is ready for it', async () => {
  class Sub extends hooked('Base') {
    @Init() async connect() {
      await settle();
      log.push('connected');
    }
    start() {
      log.push('sub');
    }
  }
  await new ContainerBuilder().add(Sub, { lifetime: 'singleton' }).build().start();
  expect(log).toEqual(['make Base', 'connected', 'sub']);
});

test.each(['scoped', 'transient', 'perResolution', scopedTo('tenant')])(
  'another lifetime is refused (%#)',
  (lifetime) => {
    const builder = new ContainerBuilder().add(hooked('A'), { lifetime });
    expect(faultsOf(builder)).toEqual(['INVALID_REGISTRATION A']);
  },
);

test.each([
  ['useValue', (A) => new A()],
  ['useFactory', (A) => () => new A()],
  ['useAsyncFactory', (A) => async () => new A()],
])('%s is refused for a class with hooks, but not as a replacement', async (use, given) => {
  const A = hooked('A');
  const options = { [use]: given(A) };
  expect(faultsOf(new ContainerBuilder().add(A, options))).toEqual(['INVALID_REGISTRATION A']);
  expect(faultsOf(new ContainerBuilder().add(named(A, 'b'), options))).toHaveLength(1);
  const container = new ContainerBuilder().add(A).replace(A, options).build({ pedantic: true });
  await container.start();
  container.get(A);
  await container.dispose();
  expect([steps('start'), steps('stop')]).toEqual([[], []]);
});

test('one that fails is a failed start, which stops only what had started', async () => {
  const B = hooked('B', [hooked('A')], { start: fail });
  const container = build([hooked('C', [B])]);
  const error = await container.start().catch((error) => error);
  expect([error.message, error.stack]).toEqual(['planned', expect.stringContaining('(C -> B)')]);
  expect([steps('start'), steps('stop'), steps('dispose')]).toEqual([
    ['A', 'B'],
    ['A'],
    ['C', 'B', 'A'],
  ]);
});

test('one that outlasts timeoutMs is a failed start, and is not waited for', async () => {
  const container = build([hooked('B', [hooked('A')], { start: gate })]);
  await expect(container.start({ timeoutMs: 50 })).rejects.toThrow(
    'Unfinished: the @OnStart of B.',
  );
  await container.dispose();
  expect([steps('stop'), steps('dispose')]).toEqual([['A'], ['B', 'A']]);
});

test('a shutdown that waits for one goes on when start() gives up on that', async () => {
  const container = build([hooked('A', [], { start: gate })]);
  const failure = container.start({ timeoutMs: 200 }).catch(({ code }) => code);
  await until(() => log.includes('start A'));
  await container.dispose();
  expect([await failure, log.join()]).toEqual(['TIMED_OUT', 'make A,start A,dispose A']);
});

test.each([
  ['succeeds', 'open', ['A']],
  ['fails', 'fail', []],
])('one that %s after start() gave up is stopped only if it started', async (_, end, stopped) => {
  const start = gate();
  const container = build([hooked('A', [], { start: () => start })], { onError() {} });
  await expect(container.start({ timeoutMs: 1 })).rejects.toMatchObject({ code: 'TIMED_OUT' });
  start[end](new Error('late'));
  await settle();
  expect(steps('stop')).toEqual(stopped);
});

test('a shutdown awaits the one that runs, stops it, and begins no other', async () => {
  const starting = gate();
  const container = build([hooked('B', [hooked('A', [], { start: () => starting })])]);
  const started = container.start().catch(({ code }) => code);
  await until(() => log.includes('start A'));
  const disposed = container.dispose();
  await settle();
  expect(log.at(-1)).toBe('start A');
  starting.open();
  await disposed;
  expect([await started, steps('start'), steps('stop')]).toEqual(['SCOPE_DISPOSED', ['A'], ['A']]);
});

test('in @OnStop the signal has aborted, and the container and new scopes work', async () => {
  const stop = async () => {
    await settle();
    log.push(container.get(SHUTDOWN_SIGNAL).aborted);
    await container.withScope((scope) => scope.get('work'));
    container.get('pool');
  };
  const container = new ContainerBuilder()
    .add(hooked('A', [], { stop }))
    .add('work', logged(log, 'work', 'scoped'))
    .add('pool', logged(log, 'pool', 'singleton'))
    .build();
  await container.start();
  await container.dispose();
  expect(log.slice(2)).toEqual(['stop A', true, 'work', 'pool', 'dispose A']);
});

test('without start(), a service is stopped if it exists and has no @OnStart', async () => {
  const stopping = (name) => {
    @Injectable({ lifetime: 'singleton' })
    class Stopping {
      @OnStop() stop() {
        log.push(`stop ${name}`);
      }
    }
    return Stopping;
  };
  const [Made, Unmade, Unstarted] = [stopping('Made'), stopping('Unmade'), hooked('Unstarted')];
  const container = build([Made, Unmade, Unstarted]);
  for (const type of [Made, Unstarted]) container.get(type);
  await container.dispose();
  expect(steps('stop')).toEqual(['Made']);
});

test('failures and time limits of @OnStop are those of disposers', async () => {
  const container = build([hooked('B', [hooked('A', [], { stop: gate })], { stop: fail })]);
  await container.start();
  await expect(container.dispose({ timeoutMs: 50 })).rejects.toThrow('planned (in B)');
  expect([steps('dispose'), warnings]).toEqual([
    ['B', 'A'],
    [expect.stringContaining('the disposal of A')],
  ]);
});

test('an observer gets them with hook: true, and describe() lists them', async () => {
  const seen = [];
  const observe =
    ({ type, hook }) =>
    () =>
      seen.push([type, hook]);
  const container = build([hooked('A')], { observe });
  await container.start();
  await container.dispose();
  expect(seen.join(' ')).toBe('create, create,true dispose,true dispose,');
  expect(container.describe().services[0].hooks).toEqual(['OnStart', 'OnStop']);
});

test('hooks: false runs none', async () => {
  const container = build([hooked('A')], { hooks: false });
  await container.start();
  await container.dispose();
  expect(log).toEqual(['make A', 'dispose A']);
});

test('defaultEager makes each singleton eager unless it says otherwise', async () => {
  @Injectable({ lifetime: 'singleton', eager: false })
  class Lazy {}
  @Injectable({ lifetime: 'singleton' })
  class Found {}
  const container = new ContainerBuilder({ defaultEager: true })
    .add(Lazy)
    .add('scoped', logged(log, 'scoped', 'scoped', [Found]))
    .add('eager', logged(log, 'eager', 'singleton'))
    .add('lazy', { ...logged(log, 'lazy', 'singleton'), eager: false })
    .decorate('lazy', { useFactory: (inner) => inner })
    .build();
  await container.start();
  const keys = [Lazy, Found, 'eager', 'lazy'];
  expect(keys.map((key) => container.isCreated(key))).toEqual([false, true, true, false]);
});
