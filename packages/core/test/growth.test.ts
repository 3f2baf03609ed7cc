// What look-ups and failures leave behind, and how often they go back to the plan.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import {
  all,
  anyNamed,
  ContainerBuilder,
  factory,
  forwardRef,
  Injectable,
  lazy,
  named,
  optional,
  owned,
  scopeValue,
  token,
} from 'tenon-di';
import { broken, workbench } from '../../../test/support/graphs';
import { sleep, thrownBy, until } from '../../../test/support/helpers';

const { build } = workbench();
setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

/** How many of the objects that `make` gives are still alive after collections. */
async function survivors(make) {
  const refs = (await make()).map((object) => new WeakRef(object));
  for (let i = 0; i < 3; i++) await sleep(1).then(() => gc());
  return refs.filter((ref) => ref.deref() !== undefined).length;
}

test('a name that was only looked up is forgotten, and one that is held stays the same key', async () => {
  const [Handler, Header] = [token('Handler'), scopeValue('Header')];
  const container = new ContainerBuilder()
    .add(named(Handler, 'paid'), { useValue: 1 })
    .add(named('handler', 'paid'), { useValue: 2 })
    .build();
  const lookUp = () =>
    [Handler, 'handler', 'other', Header].map((base) => {
      const key = named(base, 'input');
      expect([container.get(optional(key)), container.has(key)]).toEqual([undefined, false]);
      thrownBy(() => container.get(key));
      return key;
    });
  expect(await survivors(lookUp)).toBe(0);
  const { primitives } = globalThis[Symbol.for('tenon.named.v1')];
  await until(() => !primitives.has('other'));
  const again = named('other', 'input');
  await sleep(1).then(() => gc());
  expect([Handler, 'handler'].map((base) => container.get(named(base, 'paid')))).toEqual([1, 2]);
  expect([named('other', 'input') === again, container.describe().services.length]).toEqual([
    true,
    2,
  ]);
});

test('a copy of the first release and this one agree on named keys, whichever is first', () => {
  const { objects } = globalThis[Symbol.for('tenon.named.v1')];
  const namedAtFirst = (key, name) => {
    if (!objects.has(key)) objects.set(key, new Map());
    const names = objects.get(key);
    if (!names.has(name)) names.set(name, token(name));
    return names.get(name);
  };
  for (const [first, second] of [
    [named, namedAtFirst],
    [namedAtFirst, named],
  ]) {
    const key = token('Key');
    expect([first(key, 'a') === second(key, 'a'), second(key, 'b') === first(key, 'b')]).toEqual([
      true,
      true,
    ]);
  }
});

test('a failure keeps nothing that it made, and a scope little that it does not dispose', async () => {
  const made = [];
  const useFactory = () => made[made.push({ dispose() {} }) - 1];
  const container = build({
    part: { useFactory },
    spared: { useFactory, dispose: false },
    client: broken('singleton', 'part', 'spared', owned('part'), owned('spared')),
  });
  const scope = container.createScope();
  const use = () => {
    thrownBy(() => container.get('client'));
    container.get('spared');
    return made.splice(0);
  };
  expect(await survivors(use)).toBe(0);
  expect(
    await survivors(
      () => (Array.from({ length: 100 }, () => scope.get('spared')), made.splice(0).slice(20)),
    ),
  ).toBe(0);
});

test('a singleton does not keep the request whose async factory first asked for it', async () => {
  const container = build({
    part: { useFactory: () => ({}) },
    pool: { lifetime: 'singleton', deps: [factory('part')], useAsyncFactory: async (make) => make },
    slow: { useAsyncFactory: async () => 1, deps: ['pool'] },
  });
  const request = async (scope = container.createScope()) => (
    await scope.getAsync('slow'),
    [scope]
  );
  expect(await survivors(request)).toBe(0);
});

test('equal forms are planned once, whatever their key, and others are not taken for them', () => {
  let depth = 0;
  const container = build({
    one: { useValue: 1, multi: true },
    two: { useValue: 2 },
    self: { useFactory: () => (depth++, container.get(optional('self'))) },
  });
  // A recursion is counted by the entry that it comes back to.
  expect([thrownBy(() => container.get(optional('self'))).code, depth]).toEqual([
    'CIRCULAR_DEPENDENCY',
    200,
  ]);
  for (let i = 0; i < 2; i++) {
    const forms = [
      all('one'),
      all('two'),
      all('none'),
      optional('two'),
      optional('none'),
      optional(all('gone')),
    ];
    expect(forms.map((form) => container.get(form))).toEqual([[1], [2], [], 2, undefined, []]);
    expect(
      [1, 2].map((n) => container.get(all(forwardRef(() => (n === 1 ? 'one' : 'two'))))),
    ).toEqual([[1], [2]]);
    expect(container.get(all(lazy('two')))[0].value).toBe(2);
    expect(thrownBy(() => container.get(lazy(`gone ${i}`))).path).toEqual([`gone ${i}`]);
  }
});

test('a class or a scope value that the plan lacks is not taken for absent', () => {
  @Injectable()
  class Late {}
  const User = scopeValue('User');
  const scope = build({}).createScope();
  scope.set(User, 'ann');
  expect(['none', Late, User].map((key) => scope.get(optional(key)))).toEqual([
    undefined,
    new Late(),
    'ann',
  ]);
});

test('a miss reads the name of each service once, and still knows a namesake', () => {
  let reads = 0;
  class Counted {}
  Object.defineProperty(Counted, 'name', { get: () => (reads++, 'Counted') });
  const container = new ContainerBuilder().add(Counted).build();
  thrownBy(() => container.get('absent'));
  reads = 0;
  expect(thrownBy(() => container.get('Counted')).message).toMatch(/Another key is also called/);
  expect(thrownBy(() => container.get('absent')).message).not.toMatch(/Another key/);
  expect(reads).toBe(0);
});

/** Insertions into Maps while `work` runs. */
async function insertions(work) {
  const set = jest.spyOn(Map.prototype, 'set');
  await work();
  const count = set.mock.calls.length;
  set.mockRestore();
  return count;
}

test('failing disposers cost one walk of the graph, and a late service costs an observer none', async () => {
  const builder = new ContainerBuilder();
  const useFactory = () => ({ dispose: () => JSON.parse('') });
  for (let i = 0; i < 300; i++)
    builder.add(`s${i}`, { useFactory, lifetime: 'singleton', eager: true });
  const container = builder.add(anyNamed('late'), { useFactory: () => 1 }).build({ observe() {} });
  await container.start();
  container.get(named('late', 1));
  expect(await insertions(() => container.get(named('late', 2)))).toBeLessThan(50);
  expect(await insertions(() => container.dispose().catch(() => {}))).toBeLessThan(3000);
});
