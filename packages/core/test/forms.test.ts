import {
  all,
  CONSUMER,
  ContainerBuilder,
  factory,
  forwardRef,
  Inject,
  Injectable,
  lazy,
  optional,
  owned,
  Scope,
} from 'tenon-di';
import { logged, thrownBy } from '../../../test/support/helpers';

const builder = () => new ContainerBuilder();
@Injectable({ lifetime: 'scoped' })
class Work {}

test('optional forgives an absent key, also around other forms; an @Injectable class is never absent', () => {
  const scope = builder().build().createScope();
  expect([optional('x'), optional(lazy('x')), optional(all('x'))].map((d) => scope.get(d))).toEqual(
    [undefined, undefined, []],
  );
  expect(scope.get(lazy(optional('x'))).value).toBeUndefined();
  expect(scope.get(optional(Work))).toBeInstanceOf(Work);
});

test('all gives members in order, one item for a plain key, and a new array each time', () => {
  const container = builder()
    .add('m', { useValue: 1, multi: true })
    .add('m', { useFactory: () => 2, multi: true })
    .add('p', { useValue: 3 })
    .build();
  container.get(all('m')).pop();
  expect(
    [all('m'), all('p'), all('none'), all(forwardRef(() => 'm'))].map((d) => container.get(d)),
  ).toEqual([[1, 2], [3], [], [1, 2]]);
  expect(container.get(all(lazy('m'))).map(({ value }) => value)).toEqual([1, 2]);
  expect(container.get(lazy(all('m'))).value).toEqual([1, 2]);
});

test("lazy resolves once, on first use, in its consumer's scope, and tries again after a failure", () => {
  const useFactory = jest
    .fn((work) => ({ work }))
    .mockImplementationOnce(() => {
      throw new Error('first');
    });
  const scope = builder()
    .add('t', { useFactory, deps: [Work] })
    .build()
    .createScope();
  const later = scope.get(lazy('t'));
  expect(useFactory).not.toHaveBeenCalled();
  expect(() => later.value).toThrow('first');
  expect(later.isCreated).toBe(false);
  expect(later.value).toBe(later.value);
  expect(later.value.work).toBe(scope.get(Work));
  expect(later.isCreated).toBe(true);
});

test("factory follows the target's lifetime, and ends with the scope", async () => {
  const scope = builder()
    .add('t', { useFactory: () => ({}) })
    .build()
    .createScope();
  const [work, transient, unused] = [factory(Work), factory('t'), lazy(Work)].map((d) =>
    scope.get(d),
  );
  expect(work()).toBe(work());
  expect(transient()).not.toBe(transient());
  await scope.dispose();
  expect([thrownBy(work).code, thrownBy(() => unused.value).code]).toEqual([
    'SCOPE_DISPOSED',
    'SCOPE_DISPOSED',
  ]);
});

test('owned has a scope of its own, which is released early or with its owner', async () => {
  const log = [];
  const scope = builder()
    .add('work', logged(log, 'work', 'scoped'))
    .add('job', logged(log, 'job', 'transient', ['work']))
    .build()
    .createScope();
  {
    await using job = scope.get(owned('job'));
    expect(job.value.args[0]).not.toBe(scope.get(owned('work')).value);
  }
  expect(log).toEqual(['job', 'work']);
  await scope.dispose();
  expect(log).toEqual(['job', 'work', 'work']);
});

test('CONSUMER names the service that a transient is injected into, through aliases, decorators and forms', () => {
  @Injectable()
  class Logger {
    constructor(@Inject(CONSUMER) readonly consumer) {}
  }
  @Injectable()
  class Orders {
    constructor(
      readonly log: Logger,
      @Inject(lazy('log')) readonly later,
    ) {}
  }
  @Injectable()
  class Billing {
    @Inject('log') log;
  }
  const container = builder()
    .add('log', { useExisting: Logger })
    .decorate('log', { useFactory: (inner) => ({ ...inner }) })
    .add('shared', { useClass: Logger, lifetime: 'singleton', multi: true })
    .build();
  const loggers = [
    container.get(Orders).log,
    container.get(Orders).later.value,
    container.get(Billing).log,
    container.get('log'),
    ...container.get(all('shared')),
  ];
  expect(loggers.map(({ consumer }) => consumer?.name)).toEqual([
    'Orders',
    'Orders',
    'Billing',
    undefined,
    undefined,
  ]);
});

describe('a cycle that only shows at run time', () => {
  test.each(['singleton', 'scoped', 'perResolution', 'transient'])(
    'is CIRCULAR_DEPENDENCY for a %s',
    (lifetime) => {
      class A {}
      class B {
        constructor(a) {
          void a.value;
        }
      }
      const scope = builder()
        .add(A, { lifetime, deps: [B] })
        .add(B, { lifetime, deps: [lazy(A)] })
        .build()
        .createScope();
      expect(thrownBy(() => scope.get(A))).toMatchObject({
        code: 'CIRCULAR_DEPENDENCY',
        path: ['A', 'B', 'A'],
      });
    },
  );

  test('is seen through the scope, and at the end of a long chain', () => {
    const links = builder().add('self', {
      useFactory: (scope) => scope.get('self'),
      deps: [Scope],
    });
    for (let i = 0; i < 500; i++)
      links.add(`s${i}`, { useFactory: (next) => next, deps: [`s${i + 1}`] });
    const container = links
      .add('s500', { useFactory: (again) => again(), deps: [factory('s0')] })
      .build();
    expect([
      thrownBy(() => container.get('self')).code,
      thrownBy(() => container.get('s0')).code,
    ]).toEqual(['CIRCULAR_DEPENDENCY', 'CIRCULAR_DEPENDENCY']);
  });

  test('is not a recursion that ends', () => {
    let depth = 0;
    const container = builder()
      .add('tree', {
        useFactory: (child) => (++depth < 50 ? child() + 1 : 1),
        deps: [factory('tree')],
      })
      .build();
    expect(container.get('tree')).toBe(50);
  });
});
