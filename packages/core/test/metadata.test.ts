import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import {
  ContainerBuilder,
  forwardRef,
  Init,
  Inject,
  Injectable,
  named,
  optional,
  token,
} from 'tenon-di';
import { faultsOf, problemsOf, thrownBy } from '../../../test/support/helpers';

@Injectable()
class Dep {}
class Unregistered {}
interface Shape {
  area: number;
}
const builder = () => new ContainerBuilder();
const make = (type) => builder().build().createScope().get(type);

describe('constructor parameters', () => {
  test('come from the emitted types, and @Inject replaces one', () => {
    const Port = token('Port');
    @Injectable()
    class Server {
      constructor(
        readonly dep: Dep,
        @Inject(Port) readonly port: number,
      ) {}
    }
    expect(builder().add(Port, { useValue: 80 }).build().get(Server)).toEqual({
      dep: expect.any(Dep),
      port: 80,
    });
  });

  test("the registration's deps win over the decorator's, and those over @Inject", () => {
    @Injectable({ deps: ['decorator'] })
    class Source {
      constructor(@Inject('parameter') readonly from) {}
    }
    const values = () =>
      ['registration', 'decorator', 'parameter'].reduce(
        (b, key) => b.add(key, { useValue: key }),
        builder(),
      );
    expect(values().build().get(Source).from).toBe('decorator');
    expect(
      values()
        .add(Source, { deps: ['registration'] })
        .build()
        .get(Source).from,
    ).toBe('registration');
  });

  test("the registration's deps win over the emitted types", () => {
    @Injectable()
    class Typed {
      constructor(readonly dep: Dep) {}
    }
    const container = builder()
      .add('a', { useValue: 1 })
      .add(Typed, { deps: ['a'] })
      .build();
    expect(container.get(Typed).dep).toBe(1);
  });

  test('every erased type is reported with its position and likely cause', () => {
    @Injectable()
    class Erased {
      constructor(
        _a: Shape,
        _b: () => Dep,
        _c: Dep[],
        _d: Promise<Dep>,
        _e: string,
        _f: number,
        _g: boolean,
        _h: symbol,
        _i: bigint,
        _j: undefined,
      ) {}
    }
    const problems = problemsOf(builder().add(Erased));
    expect(problems.map(({ code }) => code)).toEqual(Array(10).fill('ERASED_TYPE'));
    const causes = [
      /interface or a union/,
      /import type/,
      /all\(key\)/,
      /promise/,
      ...Array(5).fill(/primitive/),
      /circular import/,
    ];
    causes.forEach((cause, i) => {
      expect(problems[i].message).toContain(`parameter ${i + 1} of Erased`);
      expect(problems[i].message).toMatch(cause);
    });
  });

  test("a class of the user's own that is called Promise is not erased", () => {
    @Injectable()
    class Promise {}
    @Injectable()
    class User {
      constructor(readonly promise: Promise) {}
    }
    expect(make(User).promise).toBeInstanceOf(Promise);
  });

  test('undescribed parameters are one MISSING_METADATA, however many keys use the class', () => {
    class Plain {
      constructor(_a, _b) {}
    }
    expect(faultsOf(builder().add(Plain).add('again', { useClass: Plain }))).toEqual([
      'MISSING_METADATA Plain',
    ]);
  });

  test('@Inject(undefined) and a forwardRef to nothing point to circular imports', () => {
    @Injectable()
    class Early {
      constructor(@Inject(undefined) _a, @Inject(forwardRef(() => undefined)) _b) {}
    }
    expect(faultsOf(builder().add(Early))).toEqual(['ERASED_TYPE Early', 'ERASED_TYPE Early']);
  });

  test('forwardRef is read at build()', () => {
    @Injectable()
    class First {
      constructor(@Inject(forwardRef(() => Second)) readonly second) {}
    }
    const early = builder().add(First);
    @Injectable()
    class Second {}
    expect(early.build().get(First).second).toBeInstanceOf(Second);
  });

  test('the first default applies unless its key resolves, and a later erased type is undefined', () => {
    const fallback = new Unregistered();
    @Injectable()
    class Defaults {
      constructor(
        readonly dep: Dep,
        readonly first: Unregistered = fallback,
        readonly later = 5,
      ) {}
    }
    expect(make(Defaults).first).toBe(fallback);
    expect(make(Defaults).later).toBe(5);
    expect(builder().add(Unregistered).build().get(Defaults).first).not.toBe(fallback);
  });

  test('a later parameter with a class type is required', () => {
    @Injectable()
    class Later {
      constructor(_first = 1, _second: Unregistered) {}
    }
    expect(faultsOf(builder().add(Later))).toEqual(['MISSING_DEPENDENCY Later > Unregistered']);
  });

  test('a rest parameter gets nothing', () => {
    @Injectable()
    class Rest {
      rest;
      constructor(...rest: unknown[]) {
        this.rest = rest;
      }
    }
    expect(make(Rest).rest).toEqual([]);
  });
});

describe('a subclass', () => {
  @Injectable({ lifetime: 'singleton' })
  class Base {
    constructor(
      readonly dep: Dep,
      @Inject(optional('name')) readonly name,
    ) {}
  }

  test('with no constructor takes the parameters of its ancestor, but not its options', () => {
    class Middle extends Base {}
    @Injectable()
    class Leaf extends Middle {}
    const container = builder().add('name', { useValue: 'n' }).build();
    expect(container.get(Leaf)).toEqual({ dep: expect.any(Dep), name: 'n' });
    expect(container.get(Leaf)).not.toBe(container.get(Leaf));
    expect(container.has(Middle)).toBe(false);
  });

  test("with a constructor takes none of its ancestor's @Inject", () => {
    @Injectable()
    class Own extends Base {
      constructor(a: Dep, b: Dep) {
        super(a, b);
      }
    }
    expect(make(Own).name).toBeInstanceOf(Dep);
  });

  test('inherits deps', () => {
    @Injectable({ deps: [Dep] })
    class Listed {
      constructor(readonly dep) {}
    }
    @Injectable()
    class Leaf extends Listed {}
    expect(make(Leaf).dep).toBeInstanceOf(Dep);
  });

  test('is refused when a nearer ancestor is undescribed, until deps: [] says that none are wanted', () => {
    class Undescribed extends Base {
      constructor(other) {
        super(other, '');
      }
    }
    @Injectable()
    class Leaf extends Undescribed {}
    const [problem] = problemsOf(builder().add(Leaf));
    expect(problem.code).toBe('MISSING_METADATA');
    expect(problem.message).toContain('constructor of Undescribed');
    expect(builder().add(Leaf, { deps: [] }).build().get(Leaf)).toBeInstanceOf(Leaf);
  });

  test.each([EventEmitter, Error, Readable, Map])('of %p gets no arguments', (Native) => {
    @Injectable()
    class Leaf extends Native {}
    expect(make(Leaf)).toBeInstanceOf(Native);
  });
});

describe('properties and @Init()', () => {
  test('properties are set after construction, by key or by type, and are inherited', () => {
    class Base {
      @Inject() byType: Dep;
      @Inject('a') overridden;
      seenInConstructor;
      constructor() {
        this.seenInConstructor = this.byType;
      }
    }
    @Injectable()
    class Leaf extends Base {
      @Inject('b') overridden;
    }
    expect(builder().add('b', { useValue: 2 }).build().get(Leaf)).toEqual({
      byType: expect.any(Dep),
      overridden: 2,
    });
  });

  test('each counts on a class that is otherwise the usual one', async () => {
    @Injectable()
    class Other {}
    @Injectable()
    class WithProperty {
      @Inject() other: Other;
      constructor(_dep: Dep) {}
    }
    @Injectable()
    class WithInit {
      constructor(_dep: Dep) {}
      @Init() init() {
        this.other = new Other();
      }
    }
    @Injectable()
    class WithInject {
      constructor(@Inject(Other) readonly other: Dep) {}
    }
    @Injectable({ deps: [Other] })
    class WithDeps {
      constructor(readonly other: Dep) {}
    }
    for (const type of [WithProperty, WithInit, WithInject, WithDeps])
      expect((await builder().build().getAsync(type)).other).toBeInstanceOf(Other);
  });

  test('an erased property is reported by name', () => {
    @Injectable()
    class Holder {
      @Inject() shape: Shape;
    }
    expect(problemsOf(builder().add(Holder))[0].message).toContain(
      'property shape of Holder was emitted as Object',
    );
  });

  test('@Init() methods run after injection, base first, an override once', async () => {
    const log = [];
    class Base {
      @Inject() dep: Dep;
      @Init() async first() {
        log.push(this.dep instanceof Dep);
      }
      @Init() second() {
        log.push('base');
      }
    }
    @Injectable()
    class Leaf extends Base {
      @Init() second() {
        log.push('leaf');
      }
    }
    await builder().build().getAsync(Leaf);
    expect(log).toEqual([true, 'leaf']);
  });
});

test.each([
  ['@Injectable with no parentheses', () => Injectable(class A {})],
  ['an unknown option', () => Injectable({ scope: 'singleton' })(class A {})],
  ['eager on a transient', () => Injectable({ lifetime: 'transient', eager: true })(class A {})],
  ['@Inject on a method parameter', () => Inject(Dep)(Dep.prototype, 'method', 0)],
  ['@Inject on a static property', () => Inject(Dep)(Dep, 'field')],
  ['@Inject of a number', () => Inject(5)],
  ['@Init() on a property', () => Init()(Dep.prototype, 'field')],
  ['a token with no name', () => token()],
  ['a form of undefined', () => optional(undefined)],
  ['forwardRef of a class', () => forwardRef(Dep)],
])('%s is INVALID_REGISTRATION', (_, misuse) => {
  expect(thrownBy(misuse).code).toBe('INVALID_REGISTRATION');
});

test('keys match by identity, and named keys by their arguments', () => {
  const twin = () => class Twin {};
  const keys = [
    twin(),
    twin(),
    token('Twin'),
    token('Twin'),
    'Twin',
    Symbol('Twin'),
    named('Twin', 'a'),
    named(Dep, 'a'),
    named(Dep, 'b'),
  ];
  const container = keys.reduce((b, key, i) => b.add(key, { useValue: i }), builder()).build();
  expect(keys.map((key) => container.get(key))).toEqual(keys.map((_, i) => i));
  expect([container.get(named('Twin', 'a')), container.get(named(Dep, 'b'))]).toEqual([6, 8]);
});
