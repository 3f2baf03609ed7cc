import {
  all,
  asyncFactory,
  ContainerBuilder,
  factory,
  Init,
  Inject,
  lazy,
  owned,
  Scope,
  scopedTo,
  scopeValue,
} from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { broken, retirable, workbench } from '../../../test/support/graphs';
import { gate, settle, thrownBy } from '../../../test/support/helpers';

const { log, build } = workbench();
const thing = (name) => ({ dispose: () => void log.push(name) });
const LIFETIMES = ['singleton', 'scoped', 'perResolution', 'transient'];

/** Each kind of provider, giving what `give` makes of its dependencies. */
const PROVIDERS = {
  factory: (give) => ({ useFactory: give }),
  'async factory': (give) => ({ useAsyncFactory: async (...args) => (await null, give(...args)) }),
  constructor: (give) => ({
    useClass: class {
      constructor(...args) {
        return give(...args);
      }
    },
  }),
};

describe.each(Object.entries(PROVIDERS))('what a %s hands back', (_, provider) => {
  const WAYS = [
    ['as it is', 'pool', (pool) => pool],
    ['from all', all('pool'), (pools) => pools.pop()],
    ['from lazy', lazy('pool'), (pool) => pool.value],
    ['from all(factory)', all(factory('pool')), ([pool]) => pool()],
    ['from factory(all)', factory(all('pool')), (pools) => pools()[0]],
    ['from its scope', Scope, (scope) => scope.get('pool')],
    ["from another service's property", 'holder', (holder) => holder.pool],
    ['from owned', owned('pool'), (pool) => pool.value],
    ['from factory(owned)', factory(owned('pool')), (pool) => pool().value],
    ['from owned(owned(lazy))', owned(owned(lazy('pool'))), (pool) => pool.value.value.value],
    ["from its scope's owned", Scope, (scope) => scope.get(owned('pool')).value],
  ];

  test.each(WAYS)('%s keeps its one owner', async (_, dependency, give) => {
    for (const lifetime of LIFETIMES) {
      for (const dispose of [undefined, false]) {
        const container = build({
          pool: { useFactory: () => thing('pool'), lifetime, dispose },
          holder: { useFactory: (pool) => ({ pool }), deps: ['pool'] },
          chosen: { ...provider(give), deps: [dependency] },
          again: { ...provider((chosen) => chosen), deps: ['chosen'] },
        });
        await container.withScope((scope) => scope.getAsync('again'));
        const inRequest = log.length;
        await container.dispose();
        const count = dispose === false ? 0 : 1;
        expect([lifetime, inRequest, log.splice(0).length]).toEqual([
          lifetime,
          lifetime === 'singleton' ? 0 : count,
          count,
        ]);
      }
    }
  });

  test.each([0, 40])('out of nowhere is known too, beside %d other instances', async (others) => {
    const Given = scopeValue('Given');
    const things = {};
    const lent = retirable();
    const keep = (name, options) => ({
      useFactory: () => (things[name] = thing(name)),
      ...options,
    });
    const fillers = (lifetime) =>
      Array.from({ length: others }, (_, i) => [
        `${lifetime} ${i}`,
        { lifetime, useFactory: () => ({}) },
      ]);
    const filling = Object.fromEntries([...fillers('singleton'), ...fillers('scoped')]);
    const nodes = {
      singleton: keep('singleton', { lifetime: 'singleton' }),
      part: keep('part'),
      sparedPart: keep('sparedPart', { dispose: false }),
      ownedPart: keep('ownedPart'),
      whole: {
        lifetime: 'singleton',
        useFactory: () => ({}),
        deps: ['part', 'sparedPart', owned('ownedPart')],
      },
      tenant: keep('tenant', { lifetime: scopedTo('tenant') }),
      lent: keep('lent', { lifetime: lent }),
      scoped: keep('scoped', { lifetime: 'scoped' }),
      transient: keep('transient'),
      spared: keep('spared', { dispose: false }),
    };
    let wanted;
    const container = build({
      ...filling,
      ...nodes,
      value: { useValue: (things.value = thing('value')) },
      filler: { useFactory: () => ({ dispose() {} }) },
      chosen: provider(() => wanted),
    });
    const outer = container.createScope({ name: 'tenant' }).createScope();
    for (const key in filling) outer.get(key);
    outer.get('filler');
    outer.set(Given, (things.given = thing('given')));
    for (const key of ['singleton', 'whole', 'tenant', 'lent', 'scoped', 'transient', 'spared'])
      outer.get(key);
    for (let i = 0; i < others; i++) outer.get('filler');
    for (wanted of [...Object.values(things), container, outer]) {
      await outer.withScope((scope) => scope.getAsync('chosen'));
    }
    expect([log, outer.disposed, Object.keys(things).length]).toEqual([[], false, 11]);
    await container.dispose();
    expect(log.sort()).toEqual([
      'lent',
      'ownedPart',
      'part',
      'scoped',
      'singleton',
      'tenant',
      'transient',
    ]);
  });

  test('is disposed by an explicit dispose function all the same', async () => {
    const container = build({
      pool: ['singleton'],
      lease: { ...provider((pool) => pool), deps: ['pool'], dispose: () => log.push('lease') },
    });
    await container.withScope((scope) => scope.getAsync('lease'));
    expect(log).toEqual(['lease']);
  });

  test('is its own again if no scope around has it now, as with a pool or a count of users', async () => {
    const pooled = thing('released');
    const lent = retirable();
    const container = build({
      lease: { ...provider(() => pooled), lifetime: 'scoped' },
      part: { useFactory: () => pooled },
      fails: broken('singleton', 'part'),
      lent: { useFactory: () => pooled, lifetime: lent },
      runner: {
        useFactory: (next) => next,
        deps: [asyncFactory(owned('lease'))],
        lifetime: 'singleton',
      },
      ...Object.fromEntries(Array.from({ length: 20 }, (_, i) => [i, ['singleton']])),
    });
    for (let i = 0; i < 20; i++) container.get(String(i));
    thrownBy(() => container.get('fails'));
    container.get('lent');
    lent.retire();
    const [first, second] = [await container.get('runner')(), await container.get('runner')()];
    await Promise.all([1, 2].map(() => container.withScope((scope) => scope.getAsync('lease'))));
    await Promise.all([first.dispose(), second.dispose()]);
    expect(log).toEqual(Array(6).fill('released'));
  });
});

test('a decorator that returns what it wraps leaves it one owner', async () => {
  const container = new ContainerBuilder()
    .add('part', { useFactory: () => thing('part') })
    .decorate('part', { useFactory: (part) => part })
    .build();
  await container.withScope((scope) => scope.get('part'));
  expect(log).toEqual(['part']);
});

test('so does a factory that looks into another scope, by current or by opening one', async () => {
  const container = build({
    work: ['scoped'],
    ambient: { useFactory: (work) => work(), deps: [current('work')] },
    opened: { useFactory: (scope) => scope.createScope().get('work'), deps: [Scope] },
    many: {
      useFactory: (next) => {
        const kept = next();
        for (let i = 0; i < 40; i++) void next().dispose();
        return kept.value;
      },
      deps: [factory(owned('work'))],
    },
  });
  const other = container.createScope();
  await container.withScope((scope) => runInScope(other, () => scope.get('ambient')));
  expect(log).toEqual([]);
  await container.withScope((scope) => ['opened', 'many'].map((key) => scope.get(key)));
  expect(log).toHaveLength(42);
});

test('the container gives a transient that is only handed back, or is an owned, as often as asked', async () => {
  const container = build({
    pool: ['singleton'],
    same: { useFactory: (pool) => pool, deps: ['pool'] },
    job: { useFactory: (job) => job, deps: [owned('pool')] },
    holder: { useFactory: (job) => ({ job }), deps: [owned('pool')], lifetime: 'singleton' },
    held: { useFactory: ({ job }) => job, deps: ['holder'] },
  });
  expect([container.get('same'), container.get('job').value, container.get('held').value]).toEqual(
    Array(3).fill(container.get('pool')),
  );
  await container.dispose();
  expect(log).toEqual(['pool']);
});

test('what is handed back after its scope stopped waiting is not disposed a second time', async () => {
  const arrival = gate();
  const scope = build({
    work: ['scoped'],
    late: { useAsyncFactory: (work) => arrival.then(() => work), deps: ['work'] },
  }).createScope();
  const late = scope.getAsync('late');
  await scope.dispose({ timeoutMs: 0 });
  arrival.open();
  await expect(late).rejects.toMatchObject({ code: 'SCOPE_DISPOSED' });
  expect(log).toEqual(['work']);
});

test.each([
  ['its owned', 'scoped', owned('work'), (work) => work.value],
  ['a custom lifetime', retirable(), 'work', (work) => work],
])(
  'nor is what came from %s, after the container stopped waiting',
  async (_, lifetime, dependency, give) => {
    const arrival = gate();
    const container = build({
      work: [lifetime],
      late: { useAsyncFactory: (work) => arrival.then(() => give(work)), deps: [dependency] },
    });
    const late = container.createScope().getAsync('late');
    await container.dispose({ timeoutMs: 0 });
    arrival.open();
    await expect(late).rejects.toMatchObject({ code: 'SCOPE_DISPOSED' });
    expect(log).toEqual(['work']);
  },
);

test('an instance that cannot be finished is disposed at once, unless it was handed back', async () => {
  class Fresh {
    @Inject('pool') set pool(_) {
      throw new Error('refused');
    }
    dispose = () => log.push('fresh');
  }
  class Borrowed {
    constructor(pool) {
      return pool;
    }
    @Init() init() {}
  }
  const scope = build({
    pool: ['singleton'],
    fresh: { useClass: Fresh },
    borrowed: { useClass: Borrowed, deps: ['pool'] },
  }).createScope();
  expect(() => scope.get('fresh')).toThrow('refused');
  await expect(scope.getAsync('borrowed')).rejects.toThrow(TypeError);
  expect(log).toEqual(['fresh']);
  await scope.dispose();
  expect(log).toEqual(['fresh']);
});

test('primitives have no owner, and each gets its dispose function', async () => {
  await build({
    none: { useFactory: () => null },
    spared: { useFactory: () => 7, dispose: false },
    port: { useFactory: () => 7, dispose: (port) => log.push(port) },
  }).withScope((scope) => ['none', 'spared', 'port', 'port'].map((key) => scope.get(key)));
  expect(log).toEqual([7, 7]);
});

describe('a proxy', () => {
  const answer = (name) => (name === 'then' ? undefined : () => log.push('made up'));
  const PROXIES = {
    'answers to any name': (real) =>
      new Proxy(real, { get: (_, name) => real[name] ?? answer(name) }),
    'answers to any string': (real) =>
      new Proxy(real, {
        get: (_, name) => real[name] ?? (typeof name === 'string' ? answer(name) : undefined),
      }),
    'keeps each answer': (real) =>
      new Proxy(real, { get: (_, name) => (real[name] ??= answer(name)) }),
    'throws for an unknown name': (real) =>
      new Proxy(real, {
        get: (_, name) => (name in real || name === 'then' ? real[name] : thrownBy(() => {})),
      }),
    'throws for an unknown symbol': (real) =>
      new Proxy(real, {
        get: (_, name) => (typeof name === 'string' ? real[name] : thrownBy(() => {})),
      }),
  };

  test.each(Object.entries(PROXIES))(
    'that %s is disposed only by a member that it has',
    async (_, wrap) => {
      const wrong = [];
      for (const [kind, provider] of Object.entries(PROVIDERS)) {
        for (const lifetime of LIFETIMES) {
          for (let count = 0; count <= 5; count++) {
            const options = { lifetime, deps: Array(count).fill('value') };
            const container = build({
              value: { useValue: 1 },
              plain: { ...provider(() => wrap({})), ...options },
              closing: { ...provider(() => wrap(thing('real'))), ...options },
            });
            await container.withScope((scope) =>
              Promise.all([all('plain'), all('closing')].map((d) => scope.getAsync(d))),
            );
            await container.dispose();
            if (log.splice(0).join() !== 'real') wrong.push([kind, lifetime, count]);
          }
        }
      }
      expect(wrong).toEqual([]);
    },
  );

  test('that only forwards reads is disposed as what it stands for', async () => {
    const real = thing('real');
    const useFactory = () => new Proxy({}, { get: (_, name) => real[name] });
    await build({ client: { useFactory } }).withScope((scope) => void scope.get('client'));
    expect(log).toEqual(['real']);
  });
});

test.each(['dispose', Symbol.dispose, Symbol.asyncDispose])(
  'an instance that alone has %s is disposed, whatever its number of arguments',
  async (member) => {
    for (let count = 0; count <= 5; count++) {
      let calls = 0;
      class Odd {
        constructor(...args) {
          if (calls++ === 2) this[member] = () => log.push(args.length);
        }
      }
      const deps = Array(count).fill('value');
      await build({
        value: { useValue: 1 },
        odd: { useClass: Odd, deps },
        closed: { useClass: Object, deps, dispose: () => log.push('option') },
      }).withScope((scope) => ['odd', 'odd', 'odd', 'odd', 'closed'].map((key) => scope.get(key)));
      await settle();
      expect(log.splice(0)).toEqual(['option', count]);
    }
  },
);
