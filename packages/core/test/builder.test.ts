import {
  all,
  anyNamed,
  argument,
  CONSUMER,
  ContainerBuilder,
  factory,
  Inject,
  Injectable,
  lazy,
  named,
  optional,
  owned,
  record,
  scopedTo,
  scopeValue,
} from 'tenon-di';
import {
  compiledAs,
  faultsOf,
  logged,
  problemsOf,
  thrownBy,
  warningsOf,
} from '../../../test/support/helpers';

const lifetimesOf = (builder) =>
  Object.fromEntries(
    builder
      .build()
      .describe()
      .services.map(({ id, lifetime }) => [id, lifetime]),
  );
const singletons = () => new ContainerBuilder({ defaultLifetime: 'singleton' });
const made = (lifetime, ...deps) => logged([], 'made', lifetime, deps);

test.each([
  [5, 'must be an object'],
  [{ defaultLifeTime: 'singleton' }, "'defaultLifeTime' is not an option"],
  [{ defaultLifetime: 'request' }, "the lifetime is 'request'"],
  [{ scopes: 'tenant' }, 'must be an array'],
  [{ scopes: ['tenant', ''] }, 'scopes[1]'],
  [{ scopes: ['tenant', 'tenant'] }, 'listed twice'],
  [{ scopes: ['request', 'tenant'] }, 'innermost'],
])('the builder refuses the options %j', (options, message) => {
  expect(thrownBy(() => new ContainerBuilder(options))).toMatchObject({
    code: 'INVALID_REGISTRATION',
    message: expect.stringContaining(message),
  });
});

describe('defaultLifetime', () => {
  @Injectable()
  class Pool {}
  @Injectable({ lifetime: 'transient' })
  class Query {
    constructor(readonly pool: Pool) {}
  }

  test('is for each class and factory that states none, added or found, now or later', () => {
    @Injectable()
    class Late {}
    const container = singletons().add(Query).add('made', made(undefined)).build();
    expect(container.get(Query)).not.toBe(container.get(Query));
    expect(container.get(Query).pool).toBe(container.createScope().get(Pool));
    expect(container.get('made')).toBe(container.get('made'));
    expect(container.get(Late)).toBe(container.get(Late));
    expect(lifetimesOf(new ContainerBuilder().add(Pool))).toEqual({ Pool: 'transient' });
  });

  test('leaves transient what asks for CONSUMER, or reaches an argument through transients', () => {
    const Month = argument('Month');
    const builder = singletons()
      .add('log', made(undefined, CONSUMER))
      .add('section', made(undefined, Month, 'log'))
      .add('alias', { useExisting: 'section' })
      .add('report', made(undefined, all('alias'), Pool))
      .add('page', made(undefined, 'log', factory('report', [Month])));
    expect(lifetimesOf(builder)).toMatchObject({
      log: 'transient',
      section: 'transient',
      report: 'transient',
      page: 'singleton',
      Pool: 'singleton',
    });
    builder
      .replace('log', made(undefined))
      .replace('page', made(undefined, factory('report', [Month])));
    expect(lifetimesOf(builder)).toMatchObject({ log: 'transient', page: 'singleton' });
  });

  describe('a replacement has the lifetime that the replaced service would have had', () => {
    const Month = argument('Month');
    @Injectable({ deps: [Month] })
    class Found {}
    @Injectable({ deps: [Month], lifetime: 'singleton' })
    class Kept {}
    test.each([
      ['a transient that takes an argument', 'section', 'transient'],
      ['a class that only it asks for', Found, 'transient'],
      ['a name that only it asks for', named('part', 1), 'transient'],
      ['a record with an argument', record({ month: Month }), 'transient'],
      ['a record with CONSUMER', record({ consumer: CONSUMER }), 'transient'],
      ['a service that asks for CONSUMER', 'log', 'singleton'],
      ['a singleton', Kept, 'singleton'],
      ['a factory of an argument', factory(Month, [Month]), 'singleton'],
      ['itself', 'report', 'singleton'],
    ])('with %s', (_, dependency, lifetime) => {
      const builder = singletons()
        .add('section', made(undefined, Month))
        .add('log', made(undefined, CONSUMER))
        .add(anyNamed('part'), made(undefined, Month))
        .add('report', made(undefined, dependency))
        .replace('report', made(undefined));
      expect(lifetimesOf(builder).report).toBe(lifetime);
    });
  });

  test('values, aliases, decorators and replacements keep their rules', () => {
    const wrap = { useFactory: (inner) => ({ inner }) };
    const builder = new ContainerBuilder({ defaultLifetime: 'scoped' })
      .add('value', { useValue: 1 })
      .add('query', { useExisting: Query })
      .add('pool', { useExisting: Pool })
      .add('log', made(undefined, CONSUMER))
      .add('stated', made('perResolution'))
      .replace('stated', made(undefined))
      .replace('new', made(undefined));
    for (const key of ['value', 'query', 'pool', 'log']) builder.decorate(key, wrap);
    expect(lifetimesOf(builder)).toMatchObject({
      value: 'singleton',
      'value#2': 'singleton',
      'query#2': 'transient',
      'pool#2': 'scoped',
      'log#2': 'transient',
      stated: 'perResolution',
      new: 'scoped',
    });
  });

  test('lets a class or a factory be eager with no lifetime of its own', async () => {
    @Injectable({ eager: true })
    class Routes {}
    const container = singletons()
      .add(Routes)
      .add('jobs', { ...made(undefined), eager: true })
      .build();
    await container.start();
    expect([container.isCreated(Routes), container.isCreated('jobs')]).toEqual([true, true]);
    expect(faultsOf(new ContainerBuilder().add(Routes))).toEqual(['INVALID_REGISTRATION Routes']);
  });

  test('a finding says which lifetimes came from it', () => {
    const [{ message }] = problemsOf(
      singletons().add('work', made('scoped')).add('orders', made(undefined, 'work')),
    );
    expect(message).toContain("orders is singleton by the builder's defaultLifetime.");
    const [stated] = problemsOf(
      singletons().add('work', made('scoped')).add('orders', made('singleton', 'work')),
    );
    expect(stated.message).not.toContain('defaultLifetime');
  });

  test('a class that Nest made for each request is warned of if the default would share it', () => {
    class Session {}
    Reflect.defineMetadata('scope:options', { scope: 2 }, Session);
    expect(warningsOf(singletons().add(Session))).toMatchObject([
      { code: 'FOREIGN_DECORATOR', message: expect.stringContaining('state its lifetime: scoped') },
    ]);
    expect(warningsOf(singletons().add(Session, { lifetime: 'singleton' }))).toEqual([]);
    expect(warningsOf(new ContainerBuilder({ defaultLifetime: 'scoped' }).add(Session))).toEqual(
      [],
    );
  });

  test('an undecorated subclass is warned of only if the default differs from its base', () => {
    @Injectable({ lifetime: 'singleton' })
    class Cache {}
    class Warm extends Cache {}
    expect(warningsOf(singletons().add(Warm))).toEqual([]);
    expect(warningsOf(new ContainerBuilder({ defaultLifetime: 'scoped' }).add(Warm))).toMatchObject(
      [{ code: 'LIFETIME_NOT_INHERITED', message: expect.stringContaining('Warm is scoped') }],
    );
  });
});

describe('scopes', () => {
  const listed = () => new ContainerBuilder({ scopes: ['tenant', 'session'] });

  test('another name is UNKNOWN_SCOPE, with the nearest that is known', () => {
    const builder = listed()
      .add('cart', made(scopedTo('sesion'), scopeValue('Plan', { scope: 'Tenants' })))
      .add('work', made(scopedTo('request')));
    expect(problemsOf(builder)).toMatchObject([
      {
        code: 'UNKNOWN_SCOPE',
        path: ['cart'],
        message: expect.stringContaining("if 'session' is"),
      },
      {
        code: 'UNKNOWN_SCOPE',
        path: ['cart', 'Plan'],
        message: expect.stringContaining("if 'tenant' is"),
      },
    ]);
  });

  test('keyedScopes warns of such a name', () => {
    const warnings = [];
    const container = listed().build({ onWarning: (warning) => warnings.push(warning) });
    for (const name of ['tenant', 'tenat']) container.keyedScopes({ name });
    expect(warnings).toMatchObject([
      { code: 'UNKNOWN_SCOPE', message: expect.stringContaining("if 'tenant' is") },
    ]);
  });

  test('a class that is found later is checked then', () => {
    @Injectable({ lifetime: scopedTo('job') })
    class Late {}
    expect(thrownBy(() => listed().build().get(Late)).code).toBe('UNKNOWN_SCOPE');
  });

  test('an outer service may not keep an inner one, even through a transient that has others', () => {
    const register = (builder) =>
      builder
        .add('plan', made(scopedTo('tenant')))
        .add('cart', made(scopedTo('session'), 'plan'))
        .add('work', made('scoped', 'cart'))
        .add('between', made('transient', 'plan', 'cart'))
        .add(
          'billing',
          made(scopedTo('tenant'), 'between', scopeValue('Token', { scope: 'session' })),
        );
    expect(faultsOf(register(listed()))).toEqual([
      'CAPTIVE_DEPENDENCY billing > between > cart',
      'CAPTIVE_DEPENDENCY billing > Token',
    ]);
    expect(register(new ContainerBuilder()).build().has('billing')).toBe(true);
  });

  test("'request' may be listed last, and is the peer of scoped", () => {
    const builder = new ContainerBuilder({ scopes: ['tenant', 'request'] })
      .add('a', made('scoped'))
      .add('b', made(scopedTo('request'), 'a'))
      .add('c', made('scoped', 'b'));
    expect(warningsOf(builder)).toEqual([]);
  });
});

describe('addAll', () => {
  @Injectable({ lifetime: 'singleton', eager: true })
  class Indexer {}
  @Injectable()
  class Broken {
    constructor(@Inject('absent') readonly absent) {}
  }
  class Plain {}
  const namesIn = (builder) => Object.keys(lifetimesOf(builder));

  test('verifies and starts the classes of modules, arrays and arguments, and skips all else', async () => {
    @Injectable()
    class A {}
    @Injectable()
    class B {}
    const module = { Indexer, default: Indexer, Plain, limit: 5, helper() {}, nothing: null };
    const builder = new ContainerBuilder()
      .addAll(module, [[A], { B }, 'text', undefined], Plain)
      .addAll(A);
    expect(namesIn(builder)).toEqual(['Indexer', 'A', 'B']);
    const container = builder.build();
    await container.start();
    expect(container.isCreated(Indexer)).toBe(true);
    expect(faultsOf(builder.addAll(Broken))).toEqual(['MISSING_DEPENDENCY Broken > absent']);
  });

  test.each([
    ['registered', (builder) => builder.add(Broken, { deps: ['url'] }), ['Broken']],
    ['replaced', (builder) => builder.replace(Broken, { useValue: {} }), ['Broken']],
    ['a useClass', (builder) => builder.add('key', { useClass: Broken, deps: ['url'] }), ['key']],
    [
      'a replaced useClass',
      (b) => b.add('key', { useClass: Broken }).replace('key', { useValue: 1 }),
      ['key'],
    ],
    [
      'a decorator',
      (builder) => builder.decorate('url', { useClass: Broken, deps: ['url'] }),
      ['Broken'],
    ],
  ])('skips a class that is %s, also by a later call', (_, register, names) => {
    const builder = new ContainerBuilder().add('url', { useValue: '' }).addAll([Broken]);
    expect(namesIn(register(builder))).toEqual(['url', ...names]);
  });

  test('skips the base of another in the same call, which is still found if asked for', async () => {
    @Injectable({ lifetime: 'singleton' })
    class Fast extends Indexer {}
    const container = new ContainerBuilder().addAll({ Indexer }, Fast).build();
    await container.start();
    expect(container.describe().services.map(({ id }) => id)).toEqual(['Fast']);
    expect(container.get(Indexer)).toBeInstanceOf(Indexer);
    expect(namesIn(new ContainerBuilder().addAll(Indexer).addAll(Fast))).toEqual([
      'Indexer',
      'Fast',
    ]);
  });

  test.each([[undefined], ['./controllers'], [Promise.resolve({})], [[Promise.resolve({})]]])(
    'refuses %p',
    (source) => {
      expect(thrownBy(() => new ContainerBuilder().addAll(source)).code).toBe(
        'INVALID_REGISTRATION',
      );
    },
  );
});

test('a service is in the group of its module, or else of its source folder', () => {
  const inFile = (name, file) => {
    const type = compiledAs(class {}, { name, file, parameters: [] });
    Injectable()(type);
    return type;
  };
  const [Listed, Found, Top] = [
    ['Listed', 'src/a/b.ts'],
    ['Found', 'src/mail/found.ts'],
    ['Top', 'top.ts'],
  ].map((each) => inFile(...each));
  const database = (builder) => builder.add('pool', made('singleton'));
  const orders = (builder) =>
    builder
      .use(database)
      .use((inner) => inner.add('orders', made('scoped', Found, Top)))
      .addAll(Listed);
  const { services } = new ContainerBuilder().use(orders).add('main', made()).build().describe();
  expect(Object.fromEntries(services.map(({ id, group }) => [id, group]))).toEqual({
    pool: 'database',
    orders: 'orders',
    Listed: 'orders',
    Found: 'src/mail',
  });
});

describe('record', () => {
  const builder = new ContainerBuilder()
    .add('a', made('scoped'))
    .add('slow', { useAsyncFactory: async () => 'arrived' })
    .add('user', made('scoped', record({ a: 'a', later: lazy(named('a', 1)) })))
    .add(named('a', 1), { useValue: 1 });

  test('gives a new object each time, and is not among the forms of describe()', () => {
    const container = builder.build();
    const scope = container.createScope();
    const both = record({ a: 'a', inner: record({ ['__proto__']: 'a' }) });
    expect(scope.get(both)).not.toBe(scope.get(both));
    expect(scope.get(both).a).toBe(scope.get('a'));
    expect(Object.keys(scope.get(both).inner)).toEqual(['__proto__']);
    expect(scope.get('user').args[0].later.value).toBe(1);
    expect(container.describe().services.find(({ id }) => id === 'user').dependencies).toEqual([
      { id: 'a', kind: 'direct', forms: [] },
      { id: 'a[1]', kind: 'lazy', forms: ['lazy'] },
    ]);
  });

  test('composes with each form', async () => {
    const scope = builder.build().createScope();
    const [a, parts] = [scope.get('a'), record({ a: 'a', none: optional('absent') })];
    expect(scope.get(lazy(parts)).value).toEqual({ a });
    expect(scope.get(factory(parts))().a).toBe(a);
    expect(scope.get(owned(parts)).value.a).not.toBe(a);
    expect(scope.get(all(parts))).toEqual([{ a }]);
    expect(scope.get(optional(parts))).toEqual({ a });
    expect(scope.get(optional(record({ a: 'a', b: 'absent' })))).toBeUndefined();
    expect(scope.get(all(record({ b: 'absent' })))).toEqual([]);
    expect(await scope.getAsync(record({ slow: 'slow' }))).toEqual({ slow: 'arrived' });
  });

  test('an optional one is undefined while a scope value or an argument of it is lacking', async () => {
    const [User, Month] = [scopeValue('User'), argument('Month')];
    const scope = builder.build().createScope();
    const [now, later] = [{}, { slow: 'slow' }].map((more) =>
      optional(record({ inner: record({ user: User }), month: optional(Month), ...more })),
    );
    expect([scope.get(now), await scope.getAsync(later)]).toEqual([undefined, undefined]);
    scope.set(User, 'ada');
    expect(scope.get(now)).toEqual({ inner: { user: 'ada' } });
    expect(await scope.getAsync(later)).toEqual({ inner: { user: 'ada' }, slow: 'arrived' });
    const dated = optional(record({ month: Month }));
    expect([scope.get(dated), scope.get(factory(dated, [Month]))('May')]).toEqual([
      undefined,
      { month: 'May' },
    ]);
  });

  test('is verified', () => {
    const faulty = new ContainerBuilder()
      .add('a', made('scoped'))
      .add('s', made('singleton', record({ a: 'a', b: 'b' })));
    expect(faultsOf(faulty)).toEqual(['MISSING_DEPENDENCY s > b', 'CAPTIVE_DEPENDENCY s > a']);
  });

  test.each([[undefined], [['a']], [lazy('a')], [{ a: undefined }], [{ [Symbol()]: 'a' }]])(
    'refuses %p',
    (given) => {
      expect(thrownBy(() => record(given)).code).toBe('INVALID_REGISTRATION');
    },
  );
});
