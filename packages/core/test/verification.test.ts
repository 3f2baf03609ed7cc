import {
  all,
  asyncFactory,
  ContainerBuilder,
  factory,
  Injectable,
  lazy,
  optional,
  owned,
  scopedTo,
  scopeValue,
  TenonError,
  token,
  VerificationError,
} from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { faultsOf, problemsOf, thrownBy } from '../../../test/support/helpers';

const builder = () => new ContainerBuilder();
const node = (lifetime, ...deps) => ({ lifetime, deps, useFactory: () => ({}) });
const graph = (nodes) =>
  Object.entries(nodes).reduce((b, [key, options]) => b.add(key, options), builder());
const same = (key) => key;

test('every problem is reported at once, with its path and fix, and nothing is constructed', () => {
  const constructed = jest.fn();
  interface Gateway {
    pay(): void;
  }
  @Injectable({ lifetime: 'scoped' })
  class UnitOfWork {
    made = constructed();
  }
  @Injectable()
  class Orders {
    constructor(_work: UnitOfWork) {}
  }
  @Injectable({ lifetime: 'singleton' })
  class ReportCache {
    constructor(_orders: Orders) {}
  }
  @Injectable()
  class Checkout {
    constructor(_orders: Orders, _gateway: Gateway) {}
  }
  @Injectable()
  class CheckoutController {
    constructor(_checkout: Checkout) {}
  }
  const error = thrownBy(() =>
    builder().add(Checkout).add(ReportCache).add(CheckoutController).build(),
  );
  expect(error).toBeInstanceOf(VerificationError);
  expect(error).toBeInstanceOf(TenonError);
  expect(error.code).toBe('INVALID_GRAPH');
  expect(error.message).toBe(`2 problems in the dependency graph

1) CAPTIVE_DEPENDENCY: singleton ReportCache would keep one scoped UnitOfWork for good.
   ReportCache (singleton) -> Orders (transient) -> UnitOfWork (scoped)
   Fix: make ReportCache scoped, or inject current(Orders) from tenon-di/ambient, and give the adapter { ambient: true }. For a new Orders outside the request and its transaction, inject factory(owned(Orders)).

2) ERASED_TYPE: parameter 2 of Checkout was emitted as Object, as an interface or a union is: such a type does not exist at run time. Some compilers do the same to a class from \`import type\` or a circular import.
   CheckoutController -> Checkout
   Fix: for an interface, make a key with token<T>('Name'), register it, and add @Inject(key) to the parameter, or use an abstract class. For a class, import it without \`type\`, or break the import cycle.`);
  expect(constructed).not.toHaveBeenCalled();
});

describe('a missing key', () => {
  test('that ten services miss is one problem', () => {
    const problems = problemsOf(
      graph(Object.fromEntries([...'abcdefghij'].map((key) => [key, node('transient', 'gone')]))),
    );
    expect(problems).toEqual([
      {
        code: 'MISSING_DEPENDENCY',
        path: ['a', 'gone'],
        message: expect.stringContaining('a, b, c and 7 more'),
      },
    ]);
  });

  test.each([lazy, factory, asyncFactory, owned, current])('is seen through %p', (form) => {
    expect(faultsOf(graph({ a: node('transient', form('gone')) }))).toEqual([
      'MISSING_DEPENDENCY a > gone',
    ]);
  });

  test('is not forgiven below an optional key', () => {
    expect(
      faultsOf(graph({ a: node('transient', optional('b')), b: node('transient', 'gone') })),
    ).toEqual(['MISSING_DEPENDENCY a > b > gone']);
  });

  test('points out another key of the same name', () => {
    expect(
      problemsOf(graph({ a: node('transient', token('Db')) }).add(token('Db'), { useValue: 1 }))[0]
        .message,
    ).toMatch(/Another key is also called Db/);
  });
});

describe('cycles', () => {
  test.each([same, optional, all, owned])('through %p are refused', (form) => {
    expect(faultsOf(graph({ a: node('transient', 'b'), b: node('transient', form('a')) }))).toEqual(
      ['CIRCULAR_DEPENDENCY a > b > a'],
    );
  });

  test.each([lazy, factory, asyncFactory, current])('are broken by %p', (form) => {
    expect(
      graph({ a: node('singleton', 'b'), b: node('singleton', form('a')) })
        .build()
        .get('a'),
    ).toEqual({});
  });

  test('are each reported once', () => {
    const faults = faultsOf(
      graph({
        a: node('transient', 'b', 'c'),
        b: node('transient', 'a', 'a'),
        c: node('transient', 'a'),
        d: node('transient', 'd', 'd'),
        e: { useExisting: 'e' },
      }),
    );
    expect(faults).toEqual(
      ['a > b > a', 'a > c > a', 'd > d', 'e > e'].map((path) => `CIRCULAR_DEPENDENCY ${path}`),
    );
  });
});

describe('captive dependencies', () => {
  const ranks = [
    ['singleton', 4],
    [scopedTo('tenant'), 3],
    [scopedTo('locale'), 3],
    [scopedTo('request'), 2],
    ['scoped', 2],
    ['perResolution', 1],
  ];

  test('are exactly those on a shorter lifetime', () => {
    for (const [outer, outerRank] of ranks) {
      for (const [inner, innerRank] of ranks) {
        const pair = graph({ a: node(outer, 't'), t: node('transient', 'b'), b: node(inner) });
        if (innerRank < outerRank) expect(faultsOf(pair)).toEqual(['CAPTIVE_DEPENDENCY a > t > b']);
        else expect(pair.build().has('a')).toBe(true);
      }
    }
  });

  test.each([optional, all, lazy, factory, asyncFactory])(
    'are seen through %p and an alias',
    (form) => {
      expect(
        faultsOf(
          graph({
            a: node('singleton', form('alias')),
            alias: { useExisting: 'b' },
            b: node('scoped'),
          }),
        ),
      ).toEqual(['CAPTIVE_DEPENDENCY a > alias > b']);
    },
  );

  test('are seen in a decorator, and through a cycle of transients', () => {
    expect(
      faultsOf(
        graph({ a: node('singleton'), b: node('scoped') }).decorate('a', {
          useFactory: same,
          deps: ['b'],
        }),
      ),
    ).toEqual(['CAPTIVE_DEPENDENCY a > b']);
    expect(
      faultsOf(
        graph({
          t: node('transient', 'u', 'b'),
          u: node('transient', lazy('t')),
          b: node('scoped'),
          a: node('singleton', 'u'),
        }),
      ),
    ).toEqual(['CAPTIVE_DEPENDENCY a > u > t > b']);
  });

  test('include scope values, by their scope', () => {
    const [User, Tenant] = [scopeValue('User'), scopeValue('Tenant', { scope: 'tenant' })];
    expect(
      faultsOf(
        graph({
          a: node(scopedTo('tenant'), Tenant, User),
          b: node('singleton', optional(Tenant)),
        }),
      ),
    ).toEqual(['CAPTIVE_DEPENDENCY a > User', 'CAPTIVE_DEPENDENCY b > Tenant']);
  });

  test('do not arise through owned or current', () => {
    expect(
      graph({
        a: node('singleton', owned('b'), factory(owned('b')), current('b')),
        b: node('scoped'),
      })
        .build()
        .get('a'),
    ).toEqual({});
  });
});

test.each([lazy, factory])(
  '%p of an async non-singleton is refused, and of an async singleton is not',
  (form) => {
    const nodes = (lifetime) =>
      graph({
        a: node('scoped', form('b')),
        b: node('transient', 'db'),
        db: { lifetime, useAsyncFactory: async () => 1 },
      });
    expect(faultsOf(nodes('scoped'))).toEqual(['ASYNC_REQUIRED a > b > db']);
    expect(nodes('singleton').build().has('a')).toBe(true);
  },
);

test("a singleton's factory of a disposable transient is refused, also by way of transients", () => {
  class File {
    dispose() {}
  }
  const nodes = (form) =>
    graph({
      s: node('singleton', 'holder'),
      holder: node('transient', form('t')),
      t: node('transient', File),
    }).add(File);
  expect(faultsOf(nodes(factory))).toEqual(['SCOPE_REQUIRED s > holder > t > File']);
  expect(
    nodes((key) => factory(owned(key)))
      .build()
      .get('s'),
  ).toEqual({});
  expect(nodes(factory).replace(File, { dispose: false }).build().get('s')).toEqual({});
});

test("a singleton's owned graph cannot need a scope value", () => {
  const User = scopeValue('User');
  const nodes = (user) =>
    graph({ s: node('singleton', factory(owned('job'))), job: node('scoped', user) });
  expect(faultsOf(nodes(User))).toEqual(['SCOPE_VALUE_MISSING s > job > User']);
  expect(nodes(optional(User)).build().get('s')).toEqual({});
});

describe('a class that is found late', () => {
  abstract class Absent {}
  @Injectable({ lifetime: 'singleton' })
  class Sound {}
  @Injectable()
  class Broken {
    constructor(_sound: Sound, _absent: Absent, _erased: string) {}
  }

  test('throws its first problem, each time, and leaves the container as it was', () => {
    const container = builder().build();
    for (let i = 0; i < 2; i++) {
      const error = thrownBy(() => container.get(Broken));
      expect(error).not.toBeInstanceOf(VerificationError);
      expect(error).toMatchObject({ code: 'MISSING_DEPENDENCY', path: ['Broken', 'Absent'] });
    }
    expect(container.describe()).toEqual({ services: [] });
    expect(container.get(Sound)).toBe(container.get(Sound));
  });

  test('verify() throws them all', () => {
    const { problems } = thrownBy(() => builder().build().verify(Sound, lazy(Broken), 'gone'));
    expect(problems.map(({ code }) => code)).toEqual([
      'MISSING_DEPENDENCY',
      'MISSING_DEPENDENCY',
      'ERASED_TYPE',
    ]);
  });

  test('is checked against the services that were there', () => {
    @Injectable({ lifetime: 'singleton', deps: ['t'] })
    class Late {}
    const container = graph({ t: node('transient', 's'), s: node('scoped') }).build();
    expect(thrownBy(() => container.get(Late))).toMatchObject({
      code: 'CAPTIVE_DEPENDENCY',
      path: ['Late', 't', 's'],
    });
  });

  test('get of something that is no dependency names the cause', () => {
    expect(thrownBy(() => builder().build().get(undefined))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(/circular import/),
    });
  });
});

describe('size', () => {
  class Link {
    constructor(readonly next) {}
  }
  const chain = (length, options, form = same) => {
    const links = builder();
    for (let i = 0; i < length; i++)
      links.add(`s${i}`, { deps: i + 1 < length ? [form(`s${i + 1}`)] : [], ...options });
    return links;
  };

  test.each(['singleton', scopedTo('tenant'), 'scoped', 'perResolution', 'transient'])(
    'a chain of 1,000 resolves: %p',
    async (lifetime) => {
      for (const form of [same, all, owned]) {
        for (const use of [
          { useClass: Link },
          { useFactory: () => new Link() },
          { useAsyncFactory: async () => new Link() },
        ]) {
          const scope = chain(1000, { lifetime, ...use }, form)
            .build()
            .createScope({ name: 'tenant' });
          expect(await runInScope(scope, () => scope.getAsync('s0'))).toBeInstanceOf(Link);
          await scope.dispose();
        }
      }
    },
  );

  test.each([1001, 30_000])('a chain of %d is one TOO_DEEP', (length) => {
    const problems = problemsOf(chain(length, { useClass: Link }));
    expect(problems.map(({ code, path }) => [code, path.length])).toEqual([['TOO_DEEP', length]]);
    expect(problems[0].message.length).toBeLessThan(400);
  });

  test('a chain that grows too deep with a late class is refused then', () => {
    @Injectable({ deps: ['s0'] })
    class Top {}
    expect(thrownBy(() => chain(1000, { useClass: Link }).build().get(Top)).code).toBe('TOO_DEEP');
  });

  test('a graph of more services than that is fine if no chain is longer, also with a late class', () => {
    @Injectable({ deps: ['s1'] })
    class Top {}
    const container = chain(1000, { useClass: Link }).add('other', { useValue: 1 }).build();
    expect(() => container.verify(Top)).not.toThrow();
  });

  test('60 layers of diamonds are verified and resolved, which visiting each path would never finish', async () => {
    const diamonds = (lifetime, bottom) => {
      const layers = builder().add('bottom', bottom).add('top', node('singleton', 'a0'));
      for (let i = 0; i < 60; i++) {
        const below = i < 59 ? [`a${i + 1}`, `b${i + 1}`] : ['bottom'];
        layers.add(`a${i}`, node(lifetime, ...below)).add(`b${i}`, node(lifetime, ...below));
      }
      return layers;
    };
    expect(problemsOf(diamonds('transient', node('scoped')))).toHaveLength(1);
    expect(
      await diamonds('singleton', { lifetime: 'singleton', useAsyncFactory: async () => 1 })
        .build()
        .getAsync('top'),
    ).toEqual({});
  });
});

test('describe() gives the graph as JSON data, with unique ids', () => {
  class Disk {}
  const description = graph({
    a: node('scoped', all('check'), factory(owned('alias'))),
    alias: { useExisting: 'a' },
  })
    .add('check', { useClass: Disk, multi: true })
    .add('check', { useValue: 1, multi: true })
    .build()
    .describe();
  expect(JSON.parse(JSON.stringify(description))).toEqual(description);
  expect(description.services).toMatchObject([
    {
      id: 'a',
      name: 'a',
      lifetime: 'scoped',
      dependencies: [
        { id: 'check', kind: 'all' },
        { id: 'check#2', kind: 'all' },
        { id: 'alias', kind: 'factory', forms: ['factory', 'owned'] },
      ],
    },
    {
      id: 'alias',
      lifetime: 'scoped',
      provider: 'alias',
      dependencies: [{ id: 'a', kind: 'direct' }],
    },
    { id: 'check', name: 'check', lifetime: 'transient', implementation: 'Disk' },
    { id: 'check#2', name: 'check', lifetime: 'singleton' },
  ]);
});
