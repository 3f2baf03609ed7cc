import {
  ContainerBuilder,
  Inject,
  Injectable,
  all,
  asyncFactory,
  factory,
  lazy,
  named,
  owned,
  scopedTo,
  token,
} from 'tenon-di';
import { brokenGraphOf, muteDefaultWarnings } from '@tenon-di/core/internal';
import * as tsyringe from 'tsyringe';
import { compiledAs, problemsOf, thrownBy, warningsOf } from '../../../test/support/helpers';

const builder = () => new ContainerBuilder();
const fake = { useValue: 'fake' };
const needing = (...deps) => ({ deps, useFactory: () => 0 });
const codesOf = (b) => warningsOf(b).map(({ code, path }) => `${code} ${path.join(' > ')}`);

@Injectable({ lifetime: 'singleton' })
class Db {}

describe('a warning', () => {
  let made = 0;
  /** Each has a message of its own. */
  const doubtful = (name = `key${made++}`) =>
    builder().add(name, fake).replace(name.toUpperCase(), fake);
  /** A class that is doubtful only once something asks for it. */
  function late() {
    @Injectable()
    class Late {
      constructor(@tsyringe.inject('replica') _db: Db) {}
    }
    return Late;
  }
  afterEach(() => jest.restoreAllMocks());

  test('has the shape of a problem, and is one under strict', () => {
    const onWarning = jest.fn();
    const { problems } = thrownBy(() => doubtful('a').build({ strict: true, onWarning }));
    expect(problems).toEqual([
      { code: 'UNUSED_REPLACEMENT', path: ['A'], message: expect.stringMatching(/\nA\nFix: /) },
    ]);
    expect(warningsOf(doubtful('a'))).toEqual(problems);
    expect(onWarning).not.toHaveBeenCalled();
  });

  test('goes to console.warn once for each message, unless onWarning takes it', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const [first, second] = [doubtful(), doubtful()];
    for (const each of [first, first, second]) each.build({ onWarning: undefined });
    expect([first, first, doubtful()].flatMap(warningsOf)).toHaveLength(3);
    expect(warn.mock.calls).toEqual(
      Array(2).fill([expect.stringContaining('UNUSED_REPLACEMENT: KEY')]),
    );
  });

  test('is given beside problems, which it may explain', () => {
    const onWarning = jest.fn();
    const broken = builder().add('app', needing('mail')).replace('Mail', fake);
    expect(thrownBy(() => broken.build({ onWarning })).problems).toHaveLength(1);
    expect(onWarning).toHaveBeenCalledTimes(1);
  });

  test('comes once for a class that is found later, and the listener may use the container', () => {
    const seen = [];
    const Late = late();
    const container = builder().build({
      onWarning: ({ code }) => seen.push(code, container.get(Late)),
    });
    container.get(Late);
    container.verify(Late);
    expect(seen).toEqual(['FOREIGN_DECORATOR', expect.any(Late)]);
  });

  test('under strict refuses a class that is found later, each time', () => {
    const Late = late();
    const container = builder().build({ strict: true });
    expect(thrownBy(() => container.get(Late)).code).toBe('FOREIGN_DECORATOR');
    expect(thrownBy(() => container.verify(Late)).problems).toHaveLength(1);
  });

  test.each([
    [{ strict: 'yes' }, 'strict must be true or false'],
    [{ onWarning: true }, 'onWarning must be a function'],
    [
      { strikt: true },
      "'strikt' is not an option. Use codegen, observe, onError, onWarning, strict",
    ],
  ])('build(%p) is refused', (options, message) => {
    expect(() => builder().build(options)).toThrow(message);
  });
});

describe('UNUSED_REPLACEMENT', () => {
  const load = () => {
    @Injectable()
    class Mail {}
    return Mail;
  };
  const [Stale, Fresh] = [load(), load()];
  const app = () => builder().add('app', needing(Fresh));

  test.each([
    ['a class that was loaded twice', app().replace(Stale, fake), 'Mail'],
    ['a second token', app().replace(token('Mail'), fake), 'Mail'],
    ['a string in another case', app().replace('mail', fake), 'mail'],
    ['one with two namesakes', app().add('MAIL', fake).replace('mail', fake), 'mail'],
    [
      'one that only its decorator needs',
      app()
        .replace('mail', fake)
        .decorate('mail', { useFactory: (x) => x }),
      'mail',
    ],
  ])('is given for %s', (_, b, name) => {
    expect(codesOf(b)).toEqual([`UNUSED_REPLACEMENT ${name}`]);
  });

  test('is given for each of two that miss', () => {
    expect(codesOf(app().replace('mail', fake).replace(Stale, fake))).toHaveLength(2);
  });

  test.each([
    ['one that is needed', app().add('mail', fake).replace(Fresh, fake)],
    [
      'one that is needed later',
      app()
        .add('other', needing(lazy(Stale)))
        .replace(Stale, fake),
    ],
    ['one that is added', app().replace(Stale, fake).add(Stale)],
    ['one that is meant', app().replace(Stale, fake).tryAdd(Stale)],
    ['one with no namesake', app().replace('sms', fake)],
    ['a named twin', app().replace(named(Fresh, 'test'), fake)],
    [
      'a decorator of another key',
      app()
        .add('mail', fake)
        .decorate('mail', { useFactory: (x) => x }),
    ],
  ])('is not given for %s', (_, b) => {
    expect(codesOf(b)).toEqual([]);
  });

  test('is given when the namesake is found later, unless the key is needed by then', () => {
    const strict = () =>
      builder().replace(Stale, fake).replace('the caller', fake).build({ strict: true });
    expect(thrownBy(() => strict().get(Fresh)).code).toBe('UNUSED_REPLACEMENT');
    const container = strict();
    container.verify(Stale);
    expect(container.get(Fresh)).toBeInstanceOf(Fresh);
  });
});

describe('FOREIGN_DECORATOR', () => {
  const writing = (key, value) => (target) => Reflect.defineMetadata(key, value, target);
  // As these write theirs. test/neighbours.test.ts runs the real Inversify, which Jest cannot load.
  const inversify8 = (argument) =>
    writing('@inversifyjs/core/classMetadataReflectKey', {
      constructorArguments: [undefined, { kind: 1, tags: new Map(), value: Db, ...argument }],
    });
  const nest = (...params) =>
    writing('self:paramtypes', [
      ...params.map((param) => ({ index: 1, param })),
      { index: 2, param: 'other' },
    ]);
  const inversify6 = (tags) =>
    writing('inversify:tagged', {
      1: Object.entries(tags).map(([key, value]) => ({ key, value })),
    });
  const never = () => {
    throw new Error('A deferred reference was called.');
  };
  function reports(...decorators) {
    class Reports {
      constructor(_first, _second) {}
    }
    Reflect.defineMetadata('design:paramtypes', [Db, Db], Reports);
    for (const decorator of decorators) decorator(Reports, undefined, 1);
    Injectable()(Reports);
    return Reports;
  }

  test.each([
    ['tsyringe', 'the key replica', [tsyringe.inject('replica')]],
    ['tsyringe', 'a collection', [tsyringe.injectAll(Db)]],
    ['tsyringe', 'a transform', [tsyringe.injectWithTransform(Db, class Pick {})]],
    ['tsyringe', 'the key old', [writing('injectionTokens', { 1: 'old' })]],
    ['Inversify', 'the key replica', [inversify8({ value: Symbol('replica') })]],
    ['Inversify', 'a collection', [inversify8({ kind: 0 })]],
    ['Inversify', 'a name', [inversify8({ name: 'replica' })]],
    ['Inversify', 'a tag', [inversify8({ tags: new Map([['role', 'replica']]) })]],
    ['Inversify', 'the key replica', [inversify6({ inject: 'replica' })]],
    ['Inversify', 'a collection', [inversify6({ multi_inject: Db })]],
    ['Inversify', 'the key all', [inversify6({ multi_inject: 'all' })]],
    ['Inversify', 'a name', [inversify6({ named: 'replica' })]],
    ['Inversify', 'a tag', [inversify6({ inject: Db, role: 'replica' })]],
    ['Nest', 'the key replica', [nest(Db, 'replica')]],
  ])(
    'is given for a decorator of %s that names %s, until it is meant',
    (library, what, decorators) => {
      const Reports = reports(...decorators);
      expect(warningsOf(builder().add(Reports).add('again', { useClass: Reports }))).toEqual([
        {
          code: 'FOREIGN_DECORATOR',
          path: ['Reports'],
          message: expect.stringContaining(
            `parameter 2 of Reports has a decorator of ${library} that names ${what}.`,
          ),
        },
      ]);
      expect(codesOf(builder().add(Reports, { deps: [Db, Db] }))).toEqual([]);
      expect(codesOf(builder().add(reports(...decorators, Inject(Db))))).toEqual([]);
    },
  );

  test.each([
    [[tsyringe.inject(Db, { isOptional: true })]],
    [[tsyringe.inject(tsyringe.delay(never))]],
    [[inversify8({ optional: true })]],
    [[inversify6({ inject: Db, optional: true, name: 'db', unmanaged: true })]],
    [[nest('of the base', Db)]],
    [[nest({ forwardRef: never })]],
  ])('is not given for sound twin %#', (decorators) => {
    expect(codesOf(builder().add(reports(...decorators)))).toEqual([]);
  });

  test("is not given for an entry that Nest copied from the list of a base's constructor", () => {
    class Base {}
    class Sub extends Base {
      constructor(_db) {
        super();
      }
    }
    const inherited = [{ index: 0, param: 'config' }];
    Reflect.defineMetadata('self:paramtypes', inherited, Base);
    Reflect.defineMetadata('design:paramtypes', [Db], Sub);
    const codesWith = (...own) => {
      Reflect.defineMetadata('self:paramtypes', [...inherited, ...own], Sub);
      return codesOf(builder().add(Sub));
    };
    expect(codesWith()).toEqual([]);
    expect(codesWith({ index: 0, param: 'config' })).toEqual(['FOREIGN_DECORATOR Sub']);
  });

  test('is given where a default would apply, but not beside an erased type', () => {
    @Injectable()
    class Client {
      constructor(@tsyringe.inject('retries') _retries = 3) {}
    }
    @Injectable()
    class Erased {
      constructor(@tsyringe.inject('url') _url: string) {}
    }
    expect(codesOf(builder().add(Client))).toEqual(['FOREIGN_DECORATOR Client']);
    expect(thrownBy(() => builder().add(Erased).build({ strict: true })).problems).toHaveLength(1);
  });

  test('is not given where the plugin asks for the same collection', () => {
    const Reports = compiledAs(reports(tsyringe.injectAll(Db)), {
      parameters: [{ key: () => Db }, { key: () => Db, forms: ['all'] }],
    });
    expect(codesOf(builder().add(Reports))).toEqual([]);
  });

  test('is not given where the decorator only took the emitted type', () => {
    const Reports = compiledAs(reports(nest(Db)), {
      parameters: [{ key: () => Db }, { key: () => 'a' }],
    });
    expect(codesOf(builder().add(Reports).add('a', fake))).toEqual([]);
  });

  test('a type that tsyringe overwrote is blamed on it', () => {
    const Reports = reports(tsyringe.inject(Db), tsyringe.injectable());
    expect(problemsOf(builder().add(Reports))[0].message).toContain(
      'tsyringe, whose @injectable()',
    );
  });
});

describe('LIFETIME_NOT_INHERITED', () => {
  @Injectable({ lifetime: scopedTo('tenant') })
  class Cart {}
  @Injectable()
  class Job extends Db {}
  class Replica extends Db {}
  class Distant extends Replica {}

  test.each([
    [builder().add(Replica), 'Replica'],
    [builder().tryAdd(Distant), 'Distant'],
    [builder().add('cart', { useClass: class Big extends Cart {}, multi: true }), 'cart'],
    [
      builder()
        .add('db', { useClass: Replica, multi: true, lifetime: 'transient' })
        .add('db', { useClass: Distant, multi: true }),
      'db',
    ],
  ])('is given for case %#', (b, name) => {
    expect(codesOf(b)).toEqual([`LIFETIME_NOT_INHERITED ${name}`]);
  });

  test.each([
    ['a stated lifetime', builder().add(Replica, { lifetime: 'transient' })],
    ['a decorated subclass', builder().add(Job)],
    ['a subclass of a transient', builder().add(class Nightly extends Job {})],
    ['a subclass of an undecorated class', builder().add(class Failure extends Error {})],
    [
      'a replacement',
      builder().add(Db, { lifetime: 'transient' }).replace(Db, { useClass: Replica }),
    ],
    ['a default that loses', builder().tryAdd(Db, { useClass: Replica }).add(Db)],
    [
      'a decorator',
      builder()
        .add(Job)
        .decorate(Job, { useClass: Replica, deps: [Job] }),
    ],
    [
      'a value',
      builder().add('class', { useValue: Replica }).add('alias', { useExisting: 'class' }),
    ],
  ])('is not given for %s', (_, b) => {
    expect(codesOf(b)).toEqual([]);
  });

  test('is given for a subclass that merely has the name of its base', () => {
    const Base = Db;
    expect(codesOf(builder().add(class Db extends Base {}))).toEqual(['LIFETIME_NOT_INHERITED Db']);
  });
});

describe('AMBIGUOUS_TYPE_ARGUMENTS', () => {
  const user = (name, typeArguments, key = 'Repo', forms = []) => {
    const type = class {
      constructor(_repo) {}
    };
    Injectable()(type);
    return compiledAs(type, {
      name,
      parameters: [{ name: 'repo', key: () => key, forms, typeArguments }],
    });
  };
  const [Users, Orders] = [user('Users', 'User'), user('Orders', 'Order')];
  const repo = (lifetime) => builder().add('Repo', { ...needing(), lifetime });

  test('is given once for a key, and names two that differ', () => {
    expect(warningsOf(repo('scoped').add(Users).add(Orders).add(user('Items', 'Item')))).toEqual([
      {
        code: 'AMBIGUOUS_TYPE_ARGUMENTS',
        path: ['Orders', 'Repo'],
        message: expect.stringContaining(
          'Users asks for Repo<User> and Orders asks for Repo<Order>',
        ),
      },
    ]);
  });

  test.each([
    ['singleton', 1],
    ['transient', 0],
  ])('goes by what an alias stands for: %s', (lifetime, count) => {
    const b = repo(lifetime).add('Alias', { useExisting: 'Repo' });
    expect(
      codesOf(b.add(user('A', 'User', 'Alias')).add(user('B', 'Order', 'Alias', ['lazy']))),
    ).toHaveLength(count);
  });

  test.each([
    ['a transient', repo('transient').add(Users).add(Orders)],
    ['equal arguments', repo('singleton').add(Users).add(user('Admins', 'User'))],
    ['a use with none', repo('singleton').add(Users).add(user('Any', undefined))],
    [
      'two keys',
      repo('singleton')
        .add('Other', fake)
        .add(Users)
        .add(user('Orders', 'Order', 'Other')),
    ],
    [
      'listed deps',
      repo('singleton')
        .add(Users)
        .add(Orders, { deps: [all('Repo')] }),
    ],
  ])('is not given for %s', (_, b) => {
    expect(codesOf(b)).toEqual([]);
  });

  test('compares a class that is found later with those that were admitted', () => {
    const container = repo('singleton').build({ strict: true });
    expect(thrownBy(() => container.verify(Users, 'absent')).problems).toHaveLength(1);
    container.get(Orders);
    expect(thrownBy(() => container.get(Users)).code).toBe('AMBIGUOUS_TYPE_ARGUMENTS');
  });
});

describe('TRANSIENT_PILE_UP', () => {
  @Injectable()
  class Connection {
    dispose() {}
  }
  const app = (dependency, lifetime = scopedTo('tenant')) =>
    builder()
      .add('holder', needing(factory(Connection)))
      .add('pool', { ...needing(dependency), lifetime });
  function open(b) {
    const seen = [];
    const container = b.build({
      onWarning: ({ code, path }) => seen.push(`${code} ${path.join(' > ')}`),
    });
    return { container, seen };
  }

  test.each([
    [factory(Connection), 'pool > Connection'],
    [asyncFactory(Connection), 'pool > Connection'],
    ['holder', 'pool > holder > Connection'],
  ])('is given once, when keyedScopes names the scope: case %#', (dependency, path) => {
    const { container, seen } = open(
      app(dependency).add('cart', { ...needing('holder'), lifetime: scopedTo('session') }),
    );
    container.keyedScopes({ name: 'locale' });
    expect(seen).toEqual([]);
    container.keyedScopes({ name: 'tenant' });
    container.keyedScopes({ name: 'tenant' });
    container.keyedScopes({ name: 'session' });
    expect(seen).toEqual([
      `TRANSIENT_PILE_UP ${path}`,
      'TRANSIENT_PILE_UP cart > holder > Connection',
    ]);
  });

  test.each([
    ['owned', app(factory(owned(Connection)))],
    ['one instance', app(Connection)],
    ['a lazy one', app(lazy(Connection))],
    [
      'one that Tenon does not dispose',
      app(factory(Connection)).add(Connection, { dispose: false }),
    ],
    ['a shared one', app(factory(Connection)).add(Connection, { lifetime: scopedTo('tenant') })],
    ["a request's service", app(factory(Connection), 'scoped')],
  ])('is not given for %s', (_, b) => {
    const { container, seen } = open(b);
    container.keyedScopes({ name: 'tenant' });
    expect(seen).toEqual([]);
  });

  test('under strict, each call of keyedScopes throws', () => {
    const container = app(factory(Connection)).build({ strict: true });
    const call = () => container.keyedScopes({ name: 'tenant' });
    expect(call).toThrow(
      /TRANSIENT_PILE_UP: .* with its 'tenant' scope[^]*factory\(owned\(Connection\)\).* meant/,
    );
    expect(call).toThrow('1 problem');
  });

  test('is given for a class that is found after keyedScopes, and not for one that was refused', () => {
    @Injectable({ lifetime: scopedTo('tenant'), deps: [factory(Connection)] })
    class Late {}
    const { container, seen } = open(builder());
    thrownBy(() => container.verify(Late, 'absent'));
    container.keyedScopes({ name: 'tenant' });
    expect(seen).toEqual([]);
    container.verify(Late);
    expect(seen).toEqual(['TRANSIENT_PILE_UP Late > Connection']);
  });
});

test('the command gets the warnings that a container has had, and mutes the default output', () => {
  const warn = jest.spyOn(console, 'warn');
  muteDefaultWarnings();
  const container = builder().add('muted', fake).replace('MUTED', fake).build();
  const warnings = [{ code: 'UNUSED_REPLACEMENT', ids: ['MUTED'], culprit: 'MUTED' }];
  expect(brokenGraphOf(container)).toMatchObject({
    ...container.describe(),
    problems: [],
    warnings,
  });
  expect(brokenGraphOf(thrownBy(() => container.verify('absent')))).toMatchObject({ warnings });
  expect(warn).not.toHaveBeenCalled();
});
