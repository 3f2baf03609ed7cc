import {
  all,
  ContainerBuilder,
  factory,
  Inject,
  Injectable,
  lazy,
  named,
  Scope,
  scopeValue,
} from 'tenon-di';
import { faultsOf, logged, problemsOf, thrownBy } from '../../../test/support/helpers';

abstract class Store {}
@Injectable({ lifetime: 'singleton' })
class PgStore extends Store {}
@Injectable()
class Cached extends Store {
  constructor(readonly inner: Store) {
    super();
  }
}
class Fake extends Store {}
const builder = () => new ContainerBuilder();
const value = (useValue, multi) => ({ useValue, multi });

describe('add', () => {
  test("useClass takes its defaults from the class's @Injectable", () => {
    const container = builder()
      .add(Store, { useClass: PgStore })
      .add('t', { useClass: PgStore, lifetime: 'transient' })
      .build();
    expect(container.get(Store)).toBe(container.get(Store));
    expect(container.get('t')).not.toBe(container.get('t'));
  });

  test.each([null, undefined, 0, -0, '', false, NaN, Promise.resolve(1), { then() {} }, class {}])(
    'useValue gives %p untouched',
    (given) => {
      class Holder {
        constructor(
          readonly zero,
          readonly held,
        ) {}
      }
      const container = builder()
        .add('zero', value(0))
        .add('v', value(given))
        .add(Holder, { deps: ['zero', 'v'] })
        .build();
      expect(container.get(Holder).held).toBe(given);
    },
  );

  test('a singleton factory that returns undefined runs once', () => {
    const useFactory = jest.fn();
    const container = builder().add('v', { useFactory, lifetime: 'singleton' }).build();
    expect([container.get('v'), container.get(all('v'))]).toEqual([undefined, [undefined]]);
    expect(useFactory).toHaveBeenCalledTimes(1);
  });

  test('a factory is called with no this', () => {
    const useFactory = jest.fn();
    builder().add('v', { useFactory }).build().get('v');
    expect(useFactory.mock.contexts).toEqual([undefined]);
  });

  test('useExisting is the same instance, disposed once', async () => {
    const log = [];
    const scope = builder()
      .add('a', logged(log, 'a', 'scoped'))
      .add('b', { useExisting: 'a' })
      .build()
      .createScope();
    expect(scope.get('b')).toBe(scope.get('a'));
    await scope.dispose();
    expect(log).toEqual(['a']);
  });

  test('any number of arguments arrives in order', () => {
    class Args {
      args;
      constructor(...args) {
        this.args = args;
      }
    }
    for (let count = 0; count < 8; count++) {
      const deps = [...'abcdefg'].slice(0, count);
      const container = deps
        .reduce((b, key) => b.add(key, value(key)), builder().add(Args, { deps }))
        .build();
      expect(container.get(Args).args).toEqual(deps);
    }
  });

  test('each build() is independent, and is not changed by later calls', () => {
    const shared = builder().add(PgStore);
    const [first, second] = [shared.build(), shared.build()];
    shared.add('late', value(1));
    expect(first.get(PgStore)).not.toBe(second.get(PgStore));
    expect(first.has('late')).toBe(false);
  });

  test('two adds of a key are refused unless both are multi', () => {
    expect(faultsOf(builder().add('k', value(1)).add('k', value(2)).add('k', value(3)))).toEqual([
      'DUPLICATE_REGISTRATION k',
    ]);
    expect(faultsOf(builder().add('k', value(1, true)).add('k', value(2)))).toEqual([
      'DUPLICATE_REGISTRATION k',
    ]);
  });

  test('a multi key without all() says so', () => {
    const error = thrownBy(() => builder().add('k', value(1, true)).build().get('k'));
    expect(error).toMatchObject({
      code: 'MISSING_DEPENDENCY',
      message: expect.stringContaining('all(k)'),
    });
  });

  test.each([
    ['an undefined key', (b) => b.add(undefined), /circular import/],
    ['a form as a key', (b) => b.add(lazy(Store), value(1)), /dependency form/],
    ['two use forms', (b) => b.add('k', { useValue: 1, useClass: Fake }), /not both/],
    ['no use form', (b) => b.add('k'), /give one of/],
    ['an unknown option', (b) => b.add(Fake, { lifeTime: 'scoped' }), /'lifeTime'/],
    ['an unknown lifetime', (b) => b.add(Fake, { lifetime: 'request' }), /'request'/],
    ['a lifetime in place of options', (b) => b.add(Fake, 'scoped'), /must be an object/],
    ['an async useFactory', (b) => b.add('k', { useFactory: async () => 1 }), /useAsyncFactory/],
    ['a class as useFactory', (b) => b.add('k', { useFactory: Fake }), /useClass/],
    ['an arrow as useClass', (b) => b.add('k', { useClass: () => 1 }), /useFactory/],
    ['an undefined useClass', (b) => b.add('k', { useClass: undefined }), /circular import/],
    ['an undefined dependency', (b) => b.add(Fake, { deps: [Store, undefined] }), /deps\[1\]/],
    [
      'a factory whose parameters nothing fills',
      (b) => b.add('k', { useFactory: (c) => c }),
      /no deps/,
    ],
    ['eager on a non-singleton', (b) => b.add(Fake, { eager: true }), /only a singleton/],
    ['a scopeValue', (b) => b.add(scopeValue('v'), value(1)), /scope\.set/],
    ['Scope', (b) => b.add(Scope, value(1)), /itself/],
    [
      'a decorator with a lifetime',
      (b) => b.decorate(Store, { useClass: Cached, lifetime: 'scoped' }),
      /'lifetime'/,
    ],
    ['an async module', (b) => b.use(async () => {}), /synchronous/],
    ['an unknown build option', (b) => b.build({ jit: true }), /'jit'/],
  ])('%s throws from the call itself', (_, call, message) => {
    expect(thrownBy(() => call(builder()))).toMatchObject({
      code: 'INVALID_REGISTRATION',
      message: expect.stringMatching(message),
    });
  });
});

describe('a class that is found while another key keeps it', () => {
  const user = { useFactory: (store) => store, deps: [PgStore] };

  test('is SECOND_INSTANCE, at build() or when found late', () => {
    const kept = () => builder().add(Store, { useClass: PgStore });
    expect(faultsOf(kept().add('user', user))).toEqual(['SECOND_INSTANCE user > PgStore']);
    expect(thrownBy(() => kept().build().get(PgStore)).code).toBe('SECOND_INSTANCE');
  });

  test.each([
    ['it is added', (b) => b.add(Store, { useClass: PgStore }).add(PgStore)],
    ['the key is an alias', (b) => b.add(Store, { useExisting: PgStore })],
    ['the key is transient', (b) => b.add(Store, { useClass: PgStore, lifetime: 'transient' })],
    ['the key is named', (b) => b.add(named(Store, 'replica'), { useClass: PgStore })],
    ['the key is multi', (b) => b.add(Store, { useClass: PgStore, multi: true })],
  ])('is fine if %s', (_, register) => {
    expect(register(builder()).add('user', user).build().get('user')).toBeInstanceOf(PgStore);
  });
});

describe('tryAdd, replace and use', () => {
  test('any add beats tryAdd, and the first tryAdd beats the rest', () => {
    const container = builder()
      .tryAdd('a', value('default'))
      .add('a', value('added'))
      .add('b', value('added'))
      .tryAdd('b', value('default'))
      .tryAdd('c', value('first'))
      .tryAdd('c', value('second'))
      .build();
    expect([...'abc'].map((key) => container.get(key))).toEqual(['added', 'added', 'first']);
  });

  test('the last replace wins, before or after add, and takes the place of all members', () => {
    const container = builder()
      .replace('a', value(1))
      .replace('a', value(2))
      .add('a', value(3))
      .add('m', value(1, true))
      .add('m', value(2, true))
      .replace('m', value(3))
      .build();
    expect([container.get('a'), container.get(all('m'))]).toEqual([2, [3]]);
  });

  test.each([
    ['a registration', (b) => b.add(Store, { useClass: PgStore }), Store],
    ['an alias', (b) => b.add(Store, { useExisting: PgStore }), Store],
    ['a class that is only found', (b) => b, PgStore],
  ])('replace keeps the lifetime of %s unless given one', (_, register, key) => {
    const kept = register(builder()).replace(key, { useClass: Fake }).build();
    const given = register(builder())
      .replace(key, { useClass: Fake, lifetime: 'transient' })
      .build();
    expect(kept.get(key)).toBeInstanceOf(Fake);
    expect(kept.get(key)).toBe(kept.get(key));
    expect(given.get(key)).not.toBe(given.get(key));
  });

  test('what was replaced needs nothing, and a scope value can be replaced', () => {
    const User = scopeValue('User');
    const container = builder()
      .add('a', { useExisting: 'absent' })
      .replace('a', { useExisting: User })
      .replace(User, value('ann'))
      .build();
    expect([container.get('a'), container.has(User)]).toEqual(['ann', true]);
  });

  test('a replacement is eager if what it replaces was', async () => {
    const useFactory = jest.fn(() => new Fake());
    await builder().add(PgStore, { eager: true }).replace(PgStore, { useFactory }).build().start();
    expect(useFactory).toHaveBeenCalledTimes(1);
  });

  test('an eager replacement has to turn out a singleton', () => {
    expect(faultsOf(builder().add(Fake).replace(Fake, { eager: true }))).toEqual([
      'INVALID_REGISTRATION Fake',
    ]);
  });

  test('a module is applied once, also where modules use each other', () => {
    const first = (b) => b.use(second).add('m', value(1, true));
    const second = (b) => b.use(first).add('m', value(2, true));
    expect(builder().use(first).use(second).use(first).build().get(all('m'))).toEqual([2, 1]);
  });
});

describe('decorate', () => {
  const wrap = (mark) => ({ useFactory: (inner, log) => `${mark}${log}(${inner})`, deps: ['log'] });

  test('applies in order, the last outermost, to each member, wherever the add stands', () => {
    const container = builder()
      .decorate('m', wrap('a'))
      .add('m', value(1, true))
      .add('m', value(2, true))
      .decorate('m', wrap('b'))
      .add('log', value('!'))
      .build();
    expect(container.get(all('m'))).toEqual(['b!(a!(1))', 'b!(a!(2))']);
  });

  test.each([{ useClass: PgStore }, { useExisting: PgStore }])(
    'a class gets the inner service, and shares its lifetime: %p',
    (options) => {
      const container = builder().add(Store, options).decorate(Store, { useClass: Cached }).build();
      expect(container.get(Store).inner).toBeInstanceOf(PgStore);
      expect(container.get(Store)).toBe(container.get(Store));
    },
  );

  test('works on a class that is only found, and through a form', () => {
    class Deferred {
      constructor(@Inject(factory(PgStore)) readonly inner) {}
    }
    expect(
      builder().decorate(PgStore, { useClass: Deferred }).build().get(PgStore).inner(),
    ).toBeInstanceOf(PgStore);
  });

  test('of a key that nothing provides, or by a class that does not ask for it, is refused', () => {
    expect(faultsOf(builder().decorate(Store, { useClass: Cached }))).toEqual([
      'MISSING_DEPENDENCY Cached > Store',
    ]);
    expect(
      problemsOf(builder().add(Store, { useClass: PgStore }).decorate(Store, { useClass: Fake }))[0]
        .message,
    ).toMatch(/does not ask for it/);
  });
});
