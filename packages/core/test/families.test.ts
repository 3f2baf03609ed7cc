import {
  all,
  anyNamed,
  argument,
  ContainerBuilder,
  Inject,
  Injectable,
  lazy,
  NAME,
  named,
  optional,
  scopeValue,
  token,
} from 'tenon-di';
import {
  compiledAs,
  faultsOf,
  logged,
  problemsOf,
  thrownBy,
  warningsOf,
} from '../../../test/support/helpers';

class User {}
class Order {}
class Repository {
  constructor(@Inject(NAME) readonly entity) {}
}
const Queue = token('Queue');
const [users, orders] = [named(Repository, User), named(Repository, Order)];
const repositories = (options = {}) =>
  new ContainerBuilder().add(anyNamed(Repository), { lifetime: 'singleton', ...options });
const using = (...deps) => ({ deps, useFactory: (...args) => args });
const wrap = (label) => ({ useFactory: (inner) => `${label}(${inner})` });
const queues = () =>
  new ContainerBuilder().add(anyNamed(Queue), { useFactory: (name) => name, deps: [NAME] });

test('a name is a string, a number, a symbol or a class, and matches by identity', () => {
  const names = ['1', 1, 0, Symbol('mail'), Symbol('mail'), User, class User {}];
  const keys = names.map((name) => named(Queue, name));
  expect(new Set(keys).size).toBe(names.length);
  expect(keys.filter((key, i) => key !== named(Queue, names[i]))).toEqual([]);
  expect(keys.map(({ name }) => name)).toEqual(
    ['1', '1', '0', 'mail', 'mail', 'User', 'User'].map((name) => `Queue[${name}]`),
  );
  const container = queues().build();
  expect(keys.map((key) => container.get(key))).toEqual(names);
});

test('each name is a service of its own, shared, drawn and disposed as any other', async () => {
  const log = [];
  const container = new ContainerBuilder()
    .add('db', logged(log, 'db', 'singleton'))
    .add(anyNamed(Repository), {
      deps: [NAME, 'db'],
      lifetime: 'singleton',
      dispose: ({ entity }) => log.push(entity.name),
    })
    .add('signup', using(users))
    .build();
  expect(container.describe().services.map(({ id, family }) => [id, family])).toEqual([
    ['db', undefined],
    ['signup', undefined],
    ['Repository[User]', 'Repository[*]'],
  ]);
  expect(container.get('signup')[0]).toBe(container.createScope().get(users));
  expect([container.isCreated(users), container.isCreated(orders)]).toEqual([true, false]);
  expect(container.get(orders).entity).toBe(Order);
  await container.dispose();
  expect(log).toEqual(['Order', 'User', 'db']);
});

test('only names that are asked for are verified and eager, each when it is first seen', async () => {
  const broken = repositories({ deps: ['absent'] });
  const container = broken.build();
  for (let i = 0; i < 2; i++)
    expect(thrownBy(() => container.get(users))).toMatchObject({
      code: 'MISSING_DEPENDENCY',
      path: ['Repository[User]', 'absent'],
    });
  expect(faultsOf(broken.add('signup', using(users)))).toEqual([
    'MISSING_DEPENDENCY signup > Repository[User] > absent',
  ]);
  expect(
    faultsOf(
      repositories({ lifetime: 'scoped' }).add('s', { ...using(users), lifetime: 'singleton' }),
    ),
  ).toEqual(['CAPTIVE_DEPENDENCY s > Repository[User]']);
  const started = repositories({ eager: true })
    .add('signup', using(lazy(users)))
    .build();
  await started.start();
  expect([started.isCreated(users), started.isCreated(orders)]).toEqual([true, false]);
});

test('has is true for every name, optional finds it and all gives one, but the key itself is not provided', () => {
  const container = queues().build();
  expect([container.get(optional('absent')), container.get(all('absent'))]).toEqual([
    undefined,
    [],
  ]);
  expect([container.has(named(Queue, 'a')), container.has(Queue), container.has(users)]).toEqual([
    true,
    false,
    false,
  ]);
  expect([
    container.get(optional(named(Queue, 'b'))),
    container.get(all(named(Queue, 'c'))),
  ]).toEqual(['b', ['c']]);
  expect(container.get(optional('absent'))).toBeUndefined();
  expect(problemsOf(queues().add('mail', using(Queue)))[0].message).toContain(
    'ask for named(Queue, name)',
  );
});

test('a name with a registration of its own is not the family’s', () => {
  const builder = queues()
    .add(named(Queue, 'added'), { useValue: 'own' })
    .tryAdd(named(Queue, 'tried'), { useValue: 'default' })
    .replace(named(Queue, 'replaced'), { useValue: 'fake' })
    .decorate(anyNamed(Queue), wrap('family'))
    .decorate(named(Queue, 'wrapped'), wrap('name'))
    .decorate(anyNamed(Queue), wrap('last'));
  const get = (container) =>
    ['added', 'tried', 'replaced', 'wrapped', 'other'].map((name) =>
      container.get(named(Queue, name)),
    );
  const before = builder.build();
  expect(
    get(
      builder
        .replace(anyNamed(Queue), { useValue: 'stub' })
        .decorate(anyNamed(Queue), wrap('later'))
        .build(),
    ),
  ).toEqual([
    'own',
    'default',
    'fake',
    'later(last(name(family(stub))))',
    'later(last(family(stub)))',
  ]);
  expect(get(before)).toEqual([
    'own',
    'default',
    'fake',
    'last(name(family(wrapped)))',
    'last(family(other))',
  ]);
});

test('a replacement, of a name or of the family, keeps the lifetime', () => {
  const fake = { useFactory: (name) => ({ name }), deps: [NAME] };
  for (const key of [users, anyNamed(Repository)]) {
    const builder = repositories().replace(key, fake);
    const container = builder.build();
    expect(container.get(users)).toEqual({ name: User });
    expect(container.get(users)).toBe(container.get(users));
    expect(warningsOf(builder)).toEqual([]);
  }
});

test('a replacement that misses its name is warned of, though the family provides that too', () => {
  const builder = queues()
    .add('signup', using(named(Queue, 'mail')))
    .replace(named(Queue, 'Mail'), { useValue: 'fake' });
  expect(warningsOf(builder)).toMatchObject([{ code: 'UNUSED_REPLACEMENT' }]);
});

test('so is a family’s class that is asked for with no name, unless it is added', () => {
  @Injectable()
  class Table {
    constructor(@Inject(NAME) readonly name) {}
  }
  const builder = new ContainerBuilder().add(anyNamed(Table)).add('signup', using(Table));
  expect(warningsOf(builder)).toMatchObject([
    { code: 'MISSING_DEPENDENCY', path: ['signup', 'Table'] },
  ]);
  expect(warningsOf(builder.add(Table))).toEqual([]);
});

test('a class decorates a family through a parameter of its key', () => {
  @Injectable()
  class Cached {
    constructor(
      readonly inner: Repository,
      @Inject(NAME) readonly name,
    ) {}
  }
  const container = repositories().decorate(anyNamed(Repository), { useClass: Cached }).build();
  expect(container.get(users)).toEqual(new Cached(new Repository(User), User));
  expect(container.get(users)).toBe(container.get(users));
});

test('the builder’s default lifetime is for a family too', () => {
  const container = new ContainerBuilder({ defaultLifetime: 'singleton' })
    .add(anyNamed(Repository))
    .decorate(anyNamed(Repository), { useFactory: (inner) => ({ inner }) })
    .build();
  expect(container.get(users)).toBe(container.get(users));
});

test('NAME is that of the service’s own key', () => {
  const container = new ContainerBuilder()
    .add(Repository)
    .add(users, { useClass: Repository })
    .add(named(Queue, 'outer'), using(Repository, NAME))
    .build();
  expect(container.get(users).entity).toBe(User);
  expect(container.get(named(Queue, 'outer'))).toEqual([{ entity: undefined }, 'outer']);
  expect(container.get(NAME)).toBeUndefined();
});

test('a family that is added twice, or only decorated, is refused', () => {
  expect(faultsOf(queues().add(anyNamed(Queue), { useValue: 1 }))).toEqual([
    'DUPLICATE_REGISTRATION Queue[*]',
  ]);
  expect(problemsOf(new ContainerBuilder().decorate(anyNamed(Queue), wrap('x')))).toMatchObject([
    { code: 'MISSING_DEPENDENCY', message: expect.stringContaining('add(anyNamed(Queue)') },
  ]);
});

test.each([
  [() => named(Queue, undefined), 'circular import'],
  [() => named(Queue, {}), 'needs a name'],
  [() => named(Queue, NaN), 'needs a name'],
  [() => named(Queue, () => User), 'needs a name'],
  [() => anyNamed(scopeValue('User')), 'has no family'],
  [() => anyNamed(argument('Month')), 'has no family'],
  [() => named(anyNamed(Queue), 'mail'), 'only for registering'],
  [() => lazy(anyNamed(Queue)), 'only for registering'],
  [() => queues().add('mail', using(anyNamed(Queue))), 'only for registering'],
  [() => queues().build().get(anyNamed(Queue)), 'only for registering'],
  [() => queues().add(anyNamed(Queue), { useValue: 1, multi: true }), 'cannot be multi'],
  [() => queues().add(anyNamed(Queue)), 'give one of'],
])('misuse is refused at once: %s', (misuse, message) => {
  expect(misuse).toThrow(message);
});

describe('a type argument that the plugin read', () => {
  class Signup {
    constructor(
      readonly users,
      readonly orders,
    ) {}
  }
  const slot = (name, type, forms) => ({
    name,
    key: () => Repository,
    forms,
    typeArgument: () => type,
    typeArguments: type.name,
  });
  compiledAs(Signup, {
    name: 'Signup',
    parameters: [slot('users', User, []), slot('orders', Order, ['lazy'])],
  });
  const entitiesIn = (builder) => {
    const { users, orders } = builder.build({ onWarning() {} }).get(Signup);
    return [users.entity, orders.value.entity];
  };

  test('names the key if that or its family is registered', () => {
    const plain = () =>
      new ContainerBuilder().add(Signup).add(Repository, { lifetime: 'singleton' });
    expect(entitiesIn(repositories().add(Signup))).toEqual([User, Order]);
    expect(warningsOf(repositories().add(Signup))).toEqual([]);
    expect(entitiesIn(plain().add(orders, { useClass: Repository }))).toEqual([undefined, Order]);
    expect(entitiesIn(plain())).toEqual([undefined, undefined]);
    expect(warningsOf(plain())).toMatchObject([{ code: 'AMBIGUOUS_TYPE_ARGUMENTS' }]);
  });

  test('gets a hint if it differs from another only in its own type arguments', () => {
    class Page {}
    const asking = (...texts) => {
      @Injectable()
      class Lists {}
      const parameters = texts.map((text) => ({ ...slot('list', Page, []), typeArguments: text }));
      compiledAs(Lists, { name: 'Lists', parameters });
      return new ContainerBuilder().add(named(Repository, Page), { useValue: {} }).add(Lists);
    };
    expect(warningsOf(asking('Page<User>', 'Page<User>', 'Page'))).toEqual([]);
    const mixed = asking('Page<User>', 'Page<Order>');
    expect(() => mixed.build({ strict: true, onWarning() {} })).not.toThrow();
    expect(() => mixed.build({ pedantic: true })).toThrow(
      'Lists asks for Repository<Page<User>> and Repository<Page<Order>>, but both get the same',
    );
  });
});
