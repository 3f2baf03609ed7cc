// Generated code keeps scoped instances in a way of its own, which all other code has to agree with.
import { ContainerBuilder, factory, lazy, record, scopeValue } from 'tenon-di';
import { workbench } from '../../../test/support/graphs';
import { thrownBy } from '../../../test/support/helpers';

const { log, build } = workbench();
const scoped = (useFactory, ...deps) => ({ lifetime: 'scoped', useFactory, deps });

test('routes that overlap share what they have in common, however many there are', async () => {
  const routes = Array.from({ length: 30 }, (_, i) => `route${i}`);
  const scope = build({
    work: ['scoped'],
    log: ['scoped', 'work'],
    ...Object.fromEntries(
      routes.map((route, i) => [route, ['scoped', i % 2 ? 'log' : 'work', 'work']]),
    ),
  }).createScope();
  const first = routes.map((route) => scope.get(route));
  expect(
    routes.filter((route, i) => scope.get(route) !== first[i] || !scope.isCreated(route)),
  ).toEqual([]);
  expect(new Set(first.map(({ args }) => args[1])).size).toBe(1);
  await scope.dispose();
  expect(log).toHaveLength(32);
});

test('a service that a constructor fetches early is not made again when its turn comes', () => {
  const scope = build({
    late: ['scoped'],
    early: scoped(
      (later, make) => [later.value, make().late],
      lazy('late'),
      factory(record({ late: 'late' })),
    ),
    top: ['transient', 'early', 'late'],
  }).createScope();
  const [early, late] = scope.get('top').args;
  expect(early.map((each) => each === late)).toEqual([true, true]);
});

test('a dependency is still given where the consumer that comes first exists already', () => {
  const scope = build({
    work: ['scoped'],
    a: ['scoped', 'work'],
    top: ['transient', 'a', 'work'],
  }).createScope();
  const [work] = scope.get('a').args;
  expect(scope.get('top').args[1]).toBe(work);
});

test('a failure frees what was being made for another route, and keeps what was finished', () => {
  let attempts = 0;
  const scope = build({
    work: ['scoped'],
    flaky: scoped(() => (attempts++ === 0 ? JSON.parse('{') : 'made'), 'work'),
    a: ['scoped', 'flaky'],
    b: ['scoped', 'a'],
  }).createScope();
  expect(() => scope.get('a')).toThrow(SyntaxError);
  expect(['work', 'flaky', 'a'].map((key) => scope.isCreated(key))).toEqual([true, false, false]);
  expect(scope.get('b').args[0]).toBe(scope.get('a'));
  expect(attempts).toBe(2);
});

test('one that is asked for while it is being made is a cycle', () => {
  const scope = build({ a: scoped((b) => b.value, lazy('b')), b: ['scoped', 'a'] }).createScope();
  expect(thrownBy(() => scope.get('a')).code).toBe('CIRCULAR_DEPENDENCY');
});

test.each([undefined, null, Symbol('value')])('%p is made once, as any other value', (value) => {
  const useFactory = jest.fn(() => value);
  const scope = build({
    it: scoped(useFactory),
    a: ['scoped', 'it'],
    top: ['transient', 'a', 'it'],
  }).createScope();
  expect([scope.get('top').args[1], scope.get('top').args[1], scope.get('it')]).toEqual([
    value,
    value,
    value,
  ]);
  expect(useFactory).toHaveBeenCalledTimes(1);
});

test('what a large scope spares stays spared when it is handed on', async () => {
  const others = Array.from({ length: 40 }, (_, i) => `other${i}`);
  const scope = build({
    ...Object.fromEntries(others.map((name) => [name, ['transient']])),
    lent: { ...scoped(() => ({ dispose: () => log.push('lent') })), dispose: false },
    again: scoped((lent) => lent, 'lent'),
  }).createScope();
  for (const name of others) scope.get(name);
  scope.get('again');
  await scope.dispose();
  expect(log).toHaveLength(others.length);
});

test('a class owns its new instance, unless it or its base may return another', async () => {
  const Self = scopeValue('Self');
  class Pool {
    dispose() {
      log.push(this.constructor.name);
    }
  }
  class Borrowing extends Pool {
    constructor(pool) {
      super();
      return pool;
    }
  }
  class Heir extends Borrowing {}
  class Announcing extends Pool {
    constructor() {
      super();
      scope.set(Self, this);
    }
  }
  const scope = new ContainerBuilder()
    .add(Pool, { lifetime: 'singleton' })
    .add(Borrowing, { deps: [Pool] })
    .add(Heir, { deps: [Pool] })
    .add(Announcing, { lifetime: 'scoped', deps: [] })
    .build()
    .createScope();
  for (const type of [Borrowing, Heir, Announcing]) scope.get(type);
  await scope.dispose();
  expect(log).toEqual(['Announcing']);
});
