import {
  ContainerBuilder,
  Init,
  Inject,
  Injectable,
  interceptor,
  marked,
  marker,
  OnStart,
  withoutInterceptors,
} from 'tenon-di';
import { faultsOf, thrownBy } from '../../../../test/support/helpers';

let log;
beforeEach(() => void (log = []));

@Injectable({ lifetime: 'singleton' })
class Tracer {
  intercept({ options, method, proceed }) {
    log.push(options ?? method);
    return proceed();
  }
}
const Traced = interceptor(Tracer);

@Injectable()
class Orders {
  #count = 0;
  @Traced() place(amount, _note) {
    return (this.#count += amount);
  }
  placeTwice() {
    return [this.place(1), this.place(1)];
  }
}

/** Several times, since a resolution that is hot takes another way. */
const made = (type, builder = new ContainerBuilder()) => {
  const container = builder.add(type).build({ pedantic: true });
  return [1, 2, 3].map(() => container.get(type)).at(-1);
};

test('a call has the options, the instance, the name and the arguments, and may proceed any number of times', () => {
  const intercept = (call) => [call, call.proceed(), call.proceed([10])];
  const orders = made(Orders, new ContainerBuilder().replace(Tracer, { useValue: { intercept } }));
  const [{ target, ...call }, ...results] = orders.place(1, 'note');
  expect(target).toBe(orders);
  expect([call, results]).toMatchObject([
    { options: undefined, method: 'place', args: [1, 'note'] },
    [1, 11],
  ]);
});

test('the instance is no proxy, gains no key, and has its own calls intercepted', () => {
  const orders = made(Orders);
  expect([orders.placeTwice(), log]).toEqual([
    [1, 2],
    ['place', 'place'],
  ]);
  expect([Reflect.ownKeys({ ...orders }), Object.getPrototypeOf(orders)]).toEqual([
    [],
    Orders.prototype,
  ]);
});

test('the uppermost is outermost, and the method keeps its name, length and metadata', () => {
  const On = marker('On');
  const Role = (role) => (target, _, descriptor) =>
    Reflect.defineMetadata('role', role, descriptor?.value ?? target);
  @Injectable({ lifetime: 'singleton' })
  class Many {
    @Traced('outer')
    @On()
    @Traced('inner')
    @Role('admin')
    run(_a, _b) {
      log.push('run');
    }
  }
  const many = made(Many);
  many.run();
  expect(log).toEqual(['outer', 'inner', 'run']);
  const { run } = many;
  expect([run.name, run.length, Reflect.getMetadata('role', run)]).toEqual(['run', 2, 'admin']);
  expect(new ContainerBuilder().add(Many).build().get(marked(On))).toHaveLength(1);
});

test('it is in place for injected setters, @Init and hooks, in any order of the decorators', async () => {
  @Injectable({ lifetime: 'singleton' })
  class Early {
    @Inject('port') set port(_) {
      this.note();
    }
    @Traced() note() {}
    @Init() @Traced() first() {}
    @Traced() @Init() second() {}
    @Traced() @OnStart() third() {}
  }
  await new ContainerBuilder().add(Early).add('port', { useValue: 1 }).build().start();
  expect(log).toEqual(['note', 'first', 'second', 'third']);
});

test("a scoped and async interceptor is each scope's own", async () => {
  let count = 0;
  const container = new ContainerBuilder()
    .add(Orders)
    .replace(Tracer, {
      lifetime: 'scoped',
      useAsyncFactory: async (id = ++count) => ({ intercept: () => id }),
    })
    .build();
  const ask = () => container.withScope(async (scope) => (await scope.getAsync(Orders)).place());
  expect([await ask(), await ask(), await ask()]).toEqual([1, 2, 3]);
});

test('it is a dependency: drawn, and verified as missing, captive, circular or private', () => {
  const [orders] = new ContainerBuilder().add(Orders).build().describe().services;
  expect(orders.dependencies.map(({ id }) => id)).toEqual(['Tracer']);

  @Injectable({ lifetime: 'singleton' })
  class Cache {
    @(interceptor('key')()) read() {}
  }
  const using = (options) => new ContainerBuilder().add(Cache).add('key', options);
  const useFactory = (_) => new Tracer();
  const hidden = (builder) => builder.add('key', { useValue: new Tracer() }).exportOnly();
  expect(
    [
      new ContainerBuilder().add(Cache),
      using({ useClass: Tracer, lifetime: 'scoped' }),
      using({ useFactory, deps: [Cache] }),
      new ContainerBuilder().add(Cache).use(hidden),
    ].flatMap(faultsOf),
  ).toEqual([
    'MISSING_DEPENDENCY Cache > key',
    'CAPTIVE_DEPENDENCY Cache > key',
    'CIRCULAR_DEPENDENCY Cache > key > Cache',
    'NOT_EXPORTED Cache > key',
  ]);
  const container = using({ useValue: {} }).build();
  expect(() => container.get(Cache)).toThrow('has no intercept method');
});

test("a subclass inherits it, and a call of super passes through the base's", () => {
  class Plain extends Orders {}
  class Override extends Orders {
    @Traced('sub') place(amount) {
      return super.place(amount);
    }
  }
  expect([made(Plain).place(1), made(Override).place(2), log]).toEqual([
    1,
    2,
    ['place', 'sub', 'place'],
  ]);
});

test('an override without the decorator is refused, as a method or as a field', () => {
  class Method extends Orders {
    place() {}
  }
  class Below extends Method {}
  class Field extends Orders {
    place = () => {};
  }
  expect(faultsOf(new ContainerBuilder().add(Below))).toEqual(['INVALID_REGISTRATION Below']);
  class Other extends Orders {
    place = this.placeTwice.bind(this);
  }
  for (const type of [Field, Other]) expect(() => made(type)).toThrow('overrides place without');
  for (const type of [Below, Field, Other])
    expect(() => Traced.attach(new type(), new Tracer())).toThrow('overrides place without');
  class Bound extends Orders {
    place = this.place.bind(this);
  }
  expect([made(Bound).place(1), log]).toEqual([1, ['place']]);
});

test('a call on an instance that Tenon did not make, or in the constructor, is INTERCEPTOR_MISSING', () => {
  class Hasty extends Orders {
    first = this.place(1);
  }
  const { place } = made(Orders);
  const calls = [() => new Orders().place(1), () => made(Hasty), () => place(1)];
  expect(calls.map((call) => thrownBy(call).code)).toEqual(Array(3).fill('INTERCEPTOR_MISSING'));
});

test.each([
  ['an instance', () => new Orders()],
  ['a frozen instance', () => Object.freeze(new Orders())],
])('attach and withoutInterceptors return %s that works', (_, make) => {
  const [attached, bare] = [make(), make()];
  expect(Traced.attach(attached, new Tracer())).toBe(attached);
  expect(withoutInterceptors(bare)).toBe(bare);
  expect([attached.place(1), bare.place(2), log]).toEqual([1, 2, ['place']]);
  expect(thrownBy(() => make().place(1)).code).toBe('INTERCEPTOR_MISSING');
});

test('misuse is refused', () => {
  const misuses = [
    () => interceptor(undefined),
    () => Traced.attach(new Orders(), {}),
    () => Traced.attach(undefined, new Tracer()),
    () => withoutInterceptors(undefined),
  ];
  expect(misuses.map((misuse) => thrownBy(misuse).code)).toEqual([
    'INVALID_REGISTRATION',
    'INVALID_REGISTRATION',
    'INVALID_ARGUMENT',
    'INVALID_ARGUMENT',
  ]);
});
