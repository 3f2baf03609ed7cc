import {
  all,
  asyncFactory,
  ContainerBuilder,
  factory,
  forwardRef,
  Inject,
  Injectable,
  lazy,
  optional,
  owned,
  token,
} from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { compiledAs } from '../../../test/support/helpers';

abstract class Store {}
@Injectable()
class Pool extends Store {
  query() {}
}
class Distant extends Pool {}
class Holder {}
class Resettable {
  get value() {
    return 0;
  }
  reset() {}
}
class Closable {
  dispose() {}
}
class List extends Array {}
@Injectable()
class Callable extends Function {}
const Key = token('Key');
class Config {
  url = '';
}
class Ref {
  value = 1;
}
const [Setting, Boxed, Provided, Made] = ['Setting', 'Boxed', 'Provided', 'Made'].map((name) =>
  token(name),
);

/** What `build()` makes of `@Inject(dependency)` on a parameter of this type, emitted or as text. */
function verdictOn(dependency, type) {
  class S {
    constructor(_a) {}
  }
  if (typeof type === 'string') compiledAs(S, { parameters: [{ name: 'a', type }] });
  else Reflect.defineMetadata('design:paramtypes', [type], S);
  Inject(dependency)(S, undefined, 0);
  const codes = [];
  try {
    new ContainerBuilder()
      .add(S)
      .add(Key, { useValue: 1 })
      .add(Setting, { useValue: new Config() })
      .add(Boxed, { useValue: new Ref() })
      .add(Provided, { useClass: Distant, lifetime: 'transient' })
      .add(Made, { useFactory: () => new Config() })
      .add(List, { deps: [] })
      .build({ onWarning: ({ code }) => codes.push(`warning ${code}`) });
  } catch (error) {
    codes.push(...error.problems.map(({ code }) => code));
  }
  return codes.join();
}

test.each([
  ...[lazy, all, owned, factory, asyncFactory, current].map((form) => [form(Pool), Pool]),
  [optional(forwardRef(() => lazy(Pool))), Pool],
  [lazy(Pool), Store],
  [all(Store), Store],
  [lazy(Key), Distant],
  [lazy(Key), Closable],
  [factory(Key), Resettable],
  [all(Key), String],
  [factory(Key), Number],
  [lazy(Key), Array],
  [factory(Key), Array],
  [asyncFactory(Key), Promise],
  [Pool, Boolean],
  [optional(Pool), Array],
  [lazy(Pool), 'Pool'],
  [lazy(Setting), Config],
  [lazy(Setting), 'Config'],
  [lazy(Provided), Store],
  [lazy(Provided), 'Store'],
  [lazy(Key), 'bigint'],
  [lazy(Key), 'ns.Item[]'],
])('contradiction %# is a problem', (dependency, type) => {
  expect(verdictOn(dependency, type)).toBe('INVALID_REGISTRATION');
});

test.each([
  [lazy(Key), Function],
  [lazy(Key), Resettable],
  [lazy(Boxed), Ref],
  [Pool, Function],
  [Pool, '() => Pool'],
  [Provided, '() => Pool'],
  [all(Key), Set],
  [all(Key), Promise],
])('contradiction %#, with which a program may work, is a warning', (dependency, type) => {
  expect(verdictOn(dependency, type)).toBe('warning INVALID_REGISTRATION');
});

test.each([
  [lazy(Pool), Object],
  [lazy(Pool), undefined],
  [lazy(Pool), Key],
  [lazy(Pool), Holder],
  [owned(Pool), Closable],
  [all(Pool), Array],
  [all(Pool), List],
  [factory(Pool), Function],
  [all(List), Array],
  [factory(Callable), Function],
  [Pool, Holder],
  [Callable, Function],
  [Key, Function],
  [Provided, Function],
  [Pool, 'Store'],
  [lazy(Setting), Holder],
  [lazy(Setting), 'Lazy<Config>'],
  [lazy(Made), Config],
  [List, Array],
  [Key, Array],
  [optional('absent'), String],
  [lazy(Key), 'Key'],
  [lazy(Pool), 'Lazy<Pool>'],
  [factory(all(Pool)), '() => Pool[]'],
])('sound twin %# passes', (dependency, type) => {
  expect(verdictOn(dependency, type)).toBe('');
});

test('each parameter is judged by its own service, and a rest by none', () => {
  class S {
    constructor(_a, _b, _c = 1, ..._rest) {}
  }
  Reflect.defineMetadata('design:paramtypes', [Pool, Number, Number, Array], S);
  [Pool, Key, Pool, Pool].forEach((dependency, i) => Inject(dependency)(S, undefined, i));
  expect(() => new ContainerBuilder().add(S).add(Key, { useValue: 1 }).build()).toThrow(
    /^1 problem[^]*parameter 3 of S one Pool, but its type is Number/,
  );
});
