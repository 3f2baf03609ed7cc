import {
  all,
  argument,
  asyncFactory,
  ContainerBuilder,
  factory,
  Inject,
  Injectable,
  lazy,
  named,
  optional,
  owned,
  record,
  Scope,
  scopeValue,
  token,
} from 'tenon-di';
import { current } from 'tenon-di/ambient';
import {
  compiledAs,
  faultsOf,
  gate,
  logged,
  problemsOf,
  thrownBy,
} from '../../../test/support/helpers';

const Month = argument<string>('Month');
const Copies = argument<number>('Copies');
const Payload = scopeValue('Payload');
/** Gives the list of what it was made with. */
const list = (lifetime, ...deps) => ({ lifetime, deps, useFactory: (...args) => args });
const builderOf = (nodes) =>
  Object.entries(nodes).reduce(
    (builder, [key, options]) => builder.add(key, options),
    new ContainerBuilder(),
  );

@Injectable({ lifetime: 'singleton' })
class Db {}
@Injectable()
class Report {
  @Inject(optional(Copies)) copies = 1;
  constructor(
    readonly db: Db,
    @Inject(Month) readonly month: string,
  ) {}
}

test('a factory takes the arguments that it lists, in that order', () => {
  const container = builderOf({ page: list('singleton', factory(Report, [Month])) }).build();
  const [make] = container.get('page');
  expect(make('May')).toEqual({ db: container.get(Db), month: 'May', copies: 1 });
  expect(['June', 'July'].map(make).map(({ month, copies }) => [month, copies])).toEqual([
    ['June', 1],
    ['July', 1],
  ]);
  expect(container.get(factory(Report, [Copies, Month]))(3, 'May')).toMatchObject({
    month: 'May',
    copies: 3,
  });
  expect(container.get(factory(Report, [Month, Copies]))('May', 3)).toMatchObject({
    month: 'May',
    copies: 3,
  });
});

test('one reaches the transients below, through aliases, decorators, all, record and owned', () => {
  const builder = builderOf({
    leaf: list('transient', Month),
    shared: list('perResolution', Month),
    alias: { useExisting: 'leaf' },
    top: list('transient', 'alias', all('leaf'), record({ it: 'shared' }), 'shared', owned('leaf')),
    page: list('transient', factory('top', [Month])),
  }).decorate('leaf', { useFactory: (inner, month) => [...inner, month], deps: [Month] });
  const [make] = builder.build().createScope().get('page');
  for (const month of ['May', 'June']) {
    const [alias, [item], { it }, shared, { value }] = make(month);
    expect([alias, item, value, shared]).toEqual([
      [month, month],
      [month, month],
      [month, month],
      [month],
    ]);
    expect(it).toBe(shared);
  }
});

test('calls that overlap each keep their own across awaits', async () => {
  const gates = { May: gate(), June: gate() };
  const container = builderOf({
    slow: { useAsyncFactory: (month) => gates[month].then(() => month), deps: [Month] },
    pool: { useAsyncFactory: async () => 'pool', lifetime: 'singleton' },
    plain: list('transient', 'pool', Month),
    top: list('transient', 'slow', 'plain', owned('slow'), Month),
  }).build();
  const make = container.createScope().get(asyncFactory('top', [Month]));
  const calls = [make('May'), make('June')];
  gates.June.open();
  expect(await calls[1]).toMatchObject(['June', ['pool', 'June'], { value: 'June' }, 'June']);
  gates.May.open();
  expect(await calls[0]).toMatchObject(['May', ['pool', 'May'], { value: 'May' }, 'May']);
});

test('a lazy, a factory or a get further down starts without it, even during the call', () => {
  const useFactory = (later, make, again, scope, month) => [
    later.value,
    make(),
    again('June'),
    scope.get('maybe'),
    month,
  ];
  const container = builderOf({
    maybe: list('transient', optional(Month)),
    top: {
      useFactory,
      deps: [lazy('maybe'), factory('maybe'), factory('maybe', [Month]), Scope, Month],
    },
  }).build();
  expect(container.get(factory('top', [Month]))('May')).toEqual([
    [undefined],
    [undefined],
    ['June'],
    [undefined],
    'May',
  ]);
  expect([
    container.get(optional(Month)),
    container.has(Month),
    container.isCreated(Month),
  ]).toEqual([undefined, false, false]);
});

test('a service may use its own factory, as a tree does', () => {
  const node = {
    useFactory: (n, make) => (n === 0 ? [] : [n, ...make(n - 1)]),
    deps: [Copies, factory('node', [Copies])],
  };
  expect(
    builderOf({ node })
      .build()
      .get(factory('node', [Copies]))(3),
  ).toEqual([3, 2, 1]);
});

test('an argument that is handed back stays its caller’s', async () => {
  const connection = { dispose: jest.fn() };
  const scope = builderOf({ same: { useFactory: (it) => it, deps: [Month] } })
    .build()
    .createScope();
  expect(scope.get(factory('same', [Month]))(connection)).toBe(connection);
  await scope.dispose();
  expect(connection.dispose).not.toHaveBeenCalled();
});

test('a named argument is another argument', () => {
  const [from, to] = [named(Month, 'from'), named(Month, 'to')];
  expect(
    builderOf({ span: list('transient', from, to) })
      .build()
      .get(factory('span', [to, from]))('June', 'May'),
  ).toEqual(['May', 'June']);
});

describe('with owned, a scope value may be listed', () => {
  test.each([factory, asyncFactory])(
    'it is set before anything is made, for that scope alone',
    async (form) => {
      const log = [];
      const container = builderOf({
        work: logged(log, 'work', 'scoped', [Payload, lazy(Payload), Scope]),
        job: list('transient', 'work', Month),
        worker: list('singleton', form(owned('job'), [Payload, Month])),
      }).build();
      const [run] = container.get('worker');
      const jobs = await Promise.all([run('first', 'May'), run('second', 'June')]);
      expect(
        jobs.map(({ value: [{ args }, month] }) => [
          args[0],
          args[1].value,
          args[2].get(Payload),
          month,
        ]),
      ).toEqual([
        ['first', 'first', 'first', 'May'],
        ['second', 'second', 'second', 'June'],
      ]);
      await jobs[0].dispose();
      expect([log, container.has(Payload)]).toEqual([['work'], false]);
    },
  );

  test('a factory that lists it hides no other that does not', () => {
    const builder = builderOf({
      job: list('scoped', Payload),
      careless: list('transient', factory(owned('job'))),
      careful: list('transient', factory(owned('job'), [Payload]), 'careless'),
      worker: list('singleton', 'careful'),
    });
    expect(faultsOf(builder)).toEqual([
      'SCOPE_VALUE_MISSING worker > careful > careless > job > Payload',
    ]);
  });

  test('a value that is not listed is still missed, whichever comes first', () => {
    const User = scopeValue('User');
    const faults = (job, ...supplies) =>
      faultsOf(
        builderOf({
          job,
          step: list('scoped', User),
          worker: list('singleton', factory(owned('job'), supplies)),
        }),
      );
    expect(faults(list('scoped', Payload, 'step'), Payload)).toEqual([
      'SCOPE_VALUE_MISSING worker > job > step > User',
    ]);
    expect(faults(list('scoped', Payload, factory(owned('step'), [User])))).toEqual([
      'SCOPE_VALUE_MISSING worker > job > Payload',
    ]);
    const nested = builderOf({
      step: list('scoped', User, Payload),
      job: list('scoped', factory(owned('step'), [User])),
      worker: list('singleton', factory(owned('job'), [Payload])),
    });
    expect(nested.build().get('worker')[0]('payload').value[0]('user').value).toEqual([
      'user',
      'payload',
    ]);
  });
});

describe('build()', () => {
  test.each([
    ['directly', list('transient', Report)],
    ['from a singleton', list('singleton', Report)],
    ['through lazy', list('transient', lazy(Report))],
    ['through current', list('transient', current(Report))],
    ['through owned', list('scoped', owned(Report))],
    ['through a factory that lists nothing', list('singleton', factory(Report))],
    ['through a factory that lists another', list('singleton', factory(Report, [Copies]))],
    ['through a lazy inside the factory', list('singleton', factory(lazy(Report), [Month]))],
  ])('refuses to depend on a class that needs one %s', (_, page) => {
    const builder = builderOf({ page, other: list('singleton', factory(Report, [Month])) });
    expect(faultsOf(builder)).toEqual(['ARGUMENT_MISSING page > Report > Month']);
  });

  test('reports a chain once, at its top, with the factory to write', () => {
    const problems = problemsOf(
      builderOf({ middle: list('transient', Report), page: list('transient', 'middle') }),
    );
    expect(problems).toMatchObject([
      {
        path: ['page', 'middle', 'Report', 'Month'],
        message: expect.stringContaining('factory(middle, [Month])'),
      },
    ]);
  });

  test('does not blame a service for being left with no factory by a replacement', () => {
    const app = () =>
      builderOf({
        section: list('transient', Report),
        book: list('transient', 'section'),
        shop: list('singleton', factory('book', [Month])),
      });
    for (const key of ['shop', 'book'])
      expect(app().replace(key, { useValue: 'fake' }).build().get(key)).toBe('fake');
    const faulty = app()
      .replace('shop', { useValue: 'fake' })
      .add('page', list('transient', Report));
    expect(faultsOf(faulty)).toEqual(['ARGUMENT_MISSING page > Report > Month']);
  });

  test('lets the class be added, aliased and decorated, but not got', async () => {
    const container = builderOf({ alias: { useExisting: Report } })
      .add(Report)
      .decorate(Report, { useFactory: (inner) => ({ inner }) })
      .build();
    for (const dependency of [Report, 'alias', Month, all(Report), factory(Report)])
      expect(thrownBy(() => container.get(dependency)).code).toBe('ARGUMENT_MISSING');
    await expect(container.getAsync(Report)).rejects.toMatchObject({ code: 'ARGUMENT_MISSING' });
    expect(container.get(factory('alias', [Month]))('May').inner.month).toBe('May');
  });

  test.each(['singleton', 'scoped'])(
    'a %s that takes one, or stands in its way, is captive',
    (lifetime) => {
      expect(faultsOf(builderOf({ keeper: list(lifetime, Month) }))).toEqual([
        'CAPTIVE_DEPENDENCY keeper > Month',
      ]);
      const between = builderOf({
        keeper: list(lifetime, Report),
        top: list('transient', 'keeper'),
        page: list('scoped', factory('top', [Month])),
      });
      expect(faultsOf(between)).toEqual(['CAPTIVE_DEPENDENCY keeper > Report > Month']);
    },
  );

  test('a factory that is verified later may not pass one to a singleton either', () => {
    const container = builderOf({
      maybe: list('transient', optional(Month)),
      keeper: list('singleton', 'maybe'),
      top: list('transient', 'keeper'),
    }).build();
    expect(thrownBy(() => container.verify(factory('top', [Month]))).problems).toMatchObject([
      { code: 'CAPTIVE_DEPENDENCY', path: ['keeper', 'maybe', 'Month'] },
    ]);
  });

  test('lists both faults of a service that keeps one and lacks it elsewhere', () => {
    expect(faultsOf(builderOf({ keeper: list('singleton', Month, lazy(Report)) }))).toEqual([
      'ARGUMENT_MISSING keeper > Report > Month',
      'CAPTIVE_DEPENDENCY keeper > Month',
    ]);
  });

  test('a decorator depends on what it takes besides the service that it wraps', () => {
    const decorated = (page) =>
      builderOf({ page }).decorate('page', { useFactory: (...args) => args, deps: [Report] });
    expect(faultsOf(decorated(list('transient')))).toEqual([
      'ARGUMENT_MISSING page > Report > Month',
    ]);
    const make = decorated(list('transient', Month))
      .build()
      .get(factory('page', [Month]));
    expect(make('May')).toMatchObject([['May'], { month: 'May' }]);
  });

  test('what depends on a decorated service answers for its arguments', () => {
    const builder = builderOf({
      section: list('transient', Report),
      page: list('transient', 'section'),
    }).decorate('section', { useFactory: (inner) => inner });
    expect(faultsOf(builder)).toEqual([
      'ARGUMENT_MISSING page > section > section > Report > Month',
    ]);
  });

  test('reports a circle of aliases whose decorator takes one', () => {
    const builder = builderOf({ self: { useExisting: 'self' } }).decorate('self', {
      useFactory: (inner) => inner,
      deps: [Month],
    });
    expect(problemsOf(builder).map(({ code }) => code)).toEqual(['CIRCULAR_DEPENDENCY']);
  });

  test('describes arguments, and the factories that supply them', () => {
    const { services } = builderOf({
      page: list('singleton', factory(owned(Report), [Month, Payload])),
    })
      .build()
      .describe();
    expect(services.find(({ id }) => id === 'Month')).toMatchObject({
      provider: 'argument',
      lifetime: 'argument',
    });
    expect(services[0].dependencies).toEqual([
      {
        id: 'Report',
        kind: 'factory',
        forms: ['factory', 'owned'],
        arguments: ['Month', 'Payload'],
      },
    ]);
  });
});

test('[A, B].map(factory) takes no index for a list', () => {
  const container = builderOf({ page: list('singleton', ...[Db, Db].map(factory)) }).build();
  expect(container.get('page').map((make) => make())).toEqual([
    container.get(Db),
    container.get(Db),
  ]);
});

test.each([
  [() => argument(''), 'needs a name'],
  [() => factory(Report, Month), 'in an array'],
  [() => factory(Report, [token('Year')]), 'Year, which is no argument'],
  [() => asyncFactory(Report, [undefined]), 'circular import'],
  [() => factory(Report, [Month, Month]), 'listed twice'],
  [() => factory(Report, [Payload]), 'Put owned()'],
  [() => factory(lazy(owned(Report)), [Payload]), 'Put owned()'],
  [() => new ContainerBuilder().add(Month, { useValue: 'May' }), 'supplied by a call'],
])('misuse is refused at once: %s', (misuse, message) => {
  expect(thrownBy(misuse)).toMatchObject({
    code: 'INVALID_REGISTRATION',
    message: expect.stringContaining(message),
  });
});

describe('a function type that the plugin read', () => {
  const page = (forms, ...parameters) => {
    const call = { key: () => Report, forms, parameters: [parameters.map((key) => () => key)] };
    class Page {
      constructor(readonly make) {}
    }
    return compiledAs(Page, {
      name: 'Page',
      parameters: [{ name: 'make', type: '(x: X) => Report', call }],
    });
  };

  test('is a factory if each parameter is an argument or, with Owned, a scope value', () => {
    const [Plain, Owning] = [page(['factory'], Month), page(['factory', 'owned'], Payload, Month)];
    const container = new ContainerBuilder().add(Plain).add(Owning).build();
    expect(container.get(Plain).make('May').month).toBe('May');
    expect(container.get(Owning).make('payload', 'June').value.month).toBe('June');
  });

  test.each([[Db], [Payload], [undefined]])('is erased as before for %p', (key) => {
    expect(faultsOf(new ContainerBuilder().add(page(['factory'], key)))).toEqual([
      'ERASED_TYPE Page',
    ]);
  });
});
