import fc from 'fast-check';
import { asyncFactory, ContainerBuilder, marked } from 'tenon-di';
import { problemsOf, settle } from '../../../test/support/helpers';
import { rarely } from './model/chance';
import { allAsync, apps, awaitable } from './model/graphs';
import { Player } from './model/player';
import { keyInId, lifetimeNameOf } from './model/registrations';
import { expectedCodes, verifiedKeys } from './model/rules';
import { steps } from './model/scripts';
import { breachesOf, builderOf, dependsOn, isPrivate, Mark, structures } from './model/structure';
import { World } from './model/world';

const seed = Number(process.env.SEED ?? 20261220);
const numRuns = Number(process.env.RUNS ?? 560);
const isSound = (app) => expectedCodes(app).length === 0;

function addTo(totals, counts) {
  for (const name in counts) totals[name] = (totals[name] ?? 0) + counts[name];
}

/** The runs did real work. `wanted` is for each run, and about half of what they reach. */
function expectReached(totals, runs, wanted) {
  const rare = Object.keys(wanted).filter((name) => !(totals[name] > wanted[name] * runs));
  expect(rare.map((name) => [name, totals[name] / runs])).toEqual([]);
}

/** The services of a container are those that the model verifies, with the lifetimes that it says. */
function expectDescribed({ root, graph }) {
  const described = root.scope
    .describe()
    .services.filter(({ provider }) => !['argument', 'scopeValue'].includes(provider))
    .map(({ id, provider, lifetime }) => [keyInId(id), provider === 'alias' || lifetime])
    .sort(([a], [b]) => a - b);
  expect(described).toEqual(
    verifiedKeys(graph).map((key) => [
      key,
      graph[key].provider === 'alias' || lifetimeNameOf(graph[key]),
    ]),
  );
}

test('build() refuses exactly the graphs that the model refuses, for the same reasons', () => {
  const totals = {};
  const property = fc.property(apps, (app) => {
    const world = new World(app);
    let codes = [];
    try {
      world.build();
    } catch (error) {
      if (error.problems === undefined) throw error;
      codes = [...new Set(error.problems.map(({ code }) => code))].sort();
    }
    expect(codes).toEqual(expectedCodes(app));
    expect(world.made).toEqual([]);
    if (codes.length === 0) expectDescribed(world);
    for (const code of codes.length > 0 ? codes : ['sound']) addTo(totals, { [code]: 1 });
  });
  fc.assert(property, { seed, numRuns: 2 * numRuns });
  expectReached(totals, 2 * numRuns, {
    sound: 0.25,
    ARGUMENT_MISSING: 0.03,
    ASYNC_REQUIRED: 0.08,
    CAPTIVE_DEPENDENCY: 0.09,
    CIRCULAR_DEPENDENCY: 0.04,
    MISSING_DEPENDENCY: 0.04,
    SCOPE_REQUIRED: 0.012,
    SCOPE_VALUE_MISSING: 0.006,
    UNKNOWN_SCOPE: 0.006,
  });
});

function expectAllDisposed(world) {
  expect(world.violations).toEqual([]);
  const undisposed = world.made.filter(
    (instance) => world.isDisposable(instance) && !instance.gone,
  );
  expect(undisposed.map(({ key }) => key)).toEqual([]);
  expect(world.delivered).toHaveLength(world.thrownByDisposers.length);
  expect(world.thrownByDisposers.every((error) => world.delivered.includes(error))).toBe(true);
}

test('whatever is resolved, held and disposed, instances are shared and disposed as the model says', async () => {
  const totals = {};
  const cases = [apps.filter(isSound), steps, rarely(3)];
  const property = fc.asyncProperty(...cases, async (app, script, isObserved) => {
    const player = new Player(app, { isObserved });
    for (const step of script) {
      const waiting = player.play(step);
      if (step.action === 'tick') await waiting;
    }
    const world = await player.finish();
    expectAllDisposed(world);
    for (const name of ['made', 'disposed', 'uses', 'handedBack'])
      addTo(totals, { [name]: world[name].length });
    addTo(totals, world.reached);
  });
  await fc.assert(property, { seed, numRuns });
  expectReached(totals, numRuns, {
    made: 2.2,
    disposed: 1.3,
    uses: 0.9,
    handedBack: 0.3,
    argument: 0.25,
    'argument further down': 0.03,
    'argument of an async service': 0.04,
    'unsupplied argument': 0.1,
    'scope value of a call': 0.025,
    'refused get': 0.4,
    record: 0.1,
    'default lifetime': 0.12,
    'second named scope': 0.02,
    named: 0.15,
    family: 0.15,
    'second name': 0.2,
    'late family': 0.2,
    listed: 0.2,
    base: 0.04,
    'late base': 0.04,
    'observed create': 1,
    'observed dispose': 0.4,
    'observed failure to create': 0.08,
    'observed failure to dispose': 0.07,
  });
});

test('modules, marks, interceptors and hooks do as the model says', async () => {
  const totals = {};
  const property = fc.asyncProperty(structures, async (graph) => {
    const log = [];
    const builder = builderOf(graph, log);
    const breaches = breachesOf(graph);
    if (breaches.length > 0) {
      const found = problemsOf(builder).map(({ path }) => path.slice(-2).join(' > '));
      expect(found.sort()).toEqual(breaches.sort());
      return addTo(totals, { refused: 1 });
    }
    const container = builder.build({ pedantic: true });
    const described = container.describe().services.map((it) => [keyInId(it.id), it]);
    for (const [i, service] of described) expect(!!service.private).toBe(isPrivate(graph[i]));

    const hasFailed = await container.start().then(
      () => false,
      () => true,
    );
    expect(hasFailed).toBe(graph.some((it) => it.hasStart && it.failsToStart));
    for (let turn = 0; turn < 3 && !hasFailed; turn++) {
      const scope = container.createScope();
      const calls = [];
      for (const { value, resolve } of scope.get(marked(Mark)))
        calls.push([value, ...(await resolve(scope))()]);
      const callsOf = ([i]) =>
        Array.from({ length: graph[i].marks }, (_, mark) => [mark, ...graph[i].interceptors, i]);
      expect(calls).toEqual(described.flatMap(callsOf));
      addTo(totals, { intercepted: calls.filter(({ length }) => length > 2).length });
    }
    await container.dispose();

    const [starts, stops, disposals] = ['start', 'stop', 'dispose'].map((step) =>
      log.filter(([it]) => it === step).map(([, i]) => i),
    );
    const keys = (has) => [...graph.keys()].filter((i) => has(graph[i], i));
    if (!hasFailed) expect(starts.toSorted()).toEqual(keys((it) => it.hasStart));
    expect(stops.toSorted()).toEqual(
      keys((it, i) => it.hasStop && (!it.hasStart || starts.includes(i))),
    );
    expect(log.map(([step]) => step).join('')).toMatch(/^(start)*(stop)*(dispose)*$/);
    expect(disposals).toEqual(expect.arrayContaining([...starts, ...stops]));
    for (const order of [starts, stops.toReversed()])
      expect(order.filter((i, at) => order.slice(at).some((j) => dependsOn(graph, i, j)))).toEqual(
        [],
      );
    addTo(totals, { stopped: stops.length, 'failed start': Number(hasFailed) });
  });
  await fc.assert(property, { seed, numRuns });
  expectReached(totals, numRuns, {
    refused: 0.08,
    intercepted: 0.7,
    stopped: 0.3,
    'failed start': 0.03,
  });
});

// Only there is code generated from the first call.
if (globalThis.ENGINE === 'generated') {
  /** Plays one step at a time, and notes what each showed. */
  async function record(app, script, options) {
    const player = new Player(app, options);
    const { world } = player;
    const keysOf = (instances) => instances.map(({ key }) => key);
    const frames = [];
    for (const { action, ...rest } of script) {
      if (action === 'hold' || action === 'tick') continue;
      player.play({
        action: ['resolve', 'call'].includes(action) ? `${action}Async` : action,
        ...rest,
      });
      await Promise.all(player.pending);
      await settle();
      frames.push({
        errors: [...player.errors],
        // Which of the results are one object.
        seen: world.seen.map((instance) => [instance.key, world.seen.indexOf(instance)].join()),
        made: keysOf(world.made),
        disposed: keysOf(world.disposed),
      });
    }
    expectAllDisposed(await player.finish());
    const inputs = world.made.map(({ name, args }) => [
      name,
      args.filter((it) => typeof it === 'string'),
    ]);
    return { frames, inputs, disposed: keysOf(world.disposed) };
  }

  test('closures and generated code, observed or not, make and dispose the same things in the same order', async () => {
    const cases = [apps.filter(isSound), steps, rarely(2)];
    const property = fc.asyncProperty(...cases, async (app, script, alsoObserved) => {
      const expected = await record(app, script, { codegen: false });
      expect(await record(app, script)).toEqual(expected);
      if (alsoObserved) expect(await record(app, script, { isObserved: true })).toEqual(expected);
    });
    await fc.assert(property, { seed, numRuns: numRuns / 5 });
  });

  test('on async graphs they also agree when scopes end and creations fail in mid-flight', async () => {
    const totals = {};
    /** No step waits for the one before, so a disposal may meet a creation. */
    async function race(app, script, options) {
      const player = new Player(app, options);
      for (const { action, ...rest } of script) {
        const waiting = player.play({
          action: action === 'resolve' ? 'resolveAsync' : action,
          ...rest,
        });
        if (action === 'tick') await waiting;
      }
      const world = await player.finish();
      expectAllDisposed(world);
      const keys = [world.made, world.disposed].map((list) => list.map(({ key }) => key));
      return { errors: player.errors, keys };
    }
    const isAsync = ({ provider }) => ['asyncFactory', 'init'].includes(provider);
    const mixed = apps.filter((app) => app.graph.some(isAsync) && isSound(app));
    const property = fc.asyncProperty(mixed, steps, async (app, script) => {
      const expected = await race(app, script, { codegen: false });
      expect(await race(app, script)).toEqual(expected);
      for (const error of expected.errors) addTo(totals, { [error]: 1 });
    });
    await fc.assert(property, { seed, numRuns: numRuns / 4 });
    expectReached(totals, numRuns / 4, { Planned: 0.05, SCOPE_DISPOSED: 0.5 });
  });

  test('and on which calls are a cycle, where factories ask for each other as they are made', async () => {
    const node = fc.record({
      lifetime: fc.constantFrom('scoped', 'transient'),
      isAsync: fc.boolean(),
      // A node that it is made with, counted back, and any one that it calls for.
      back: fc.nat(2),
      calls: fc.option(fc.nat(4), { freq: 2 }),
    });
    async function outcomeOf(nodes, codegen) {
      const builder = new ContainerBuilder();
      nodes.forEach(({ lifetime, isAsync, back, calls }, i) => {
        const make = (call) => (calls === null ? [i] : call());
        builder.add(`n${i}`, {
          lifetime,
          deps: [
            asyncFactory(`n${(calls ?? 0) % nodes.length}`),
            ...(back < i ? [`n${i - 1 - back}`] : []),
          ],
          ...(isAsync
            ? { useAsyncFactory: async (call) => make(call) }
            : { useFactory: () => [i] }),
        });
      });
      const container = builder.build({ codegen, onError() {} });
      const ask = (scope) => scope.getAsync(`n${nodes.length - 1}`).catch(({ code }) => code);
      return [await container.withScope(ask), await container.withScope(ask)];
    }
    const totals = {};
    const property = fc.asyncProperty(
      fc.array(node, { minLength: 2, maxLength: 5 }),
      async (nodes) => {
        const [first, second] = await outcomeOf(nodes, false);
        expect([second, ...(await outcomeOf(nodes, true))]).toEqual([first, first, first]);
        addTo(totals, { [Array.isArray(first) ? 'made' : first]: 1 });
      },
    );
    await fc.assert(property, { seed, numRuns: numRuns / 4 });
    expect(Object.keys(totals).sort()).toEqual(['CIRCULAR_DEPENDENCY', 'made']);
  });

  test('async closures give what those give, and dispose it at the same steps', async () => {
    let compared = 0;
    // They make siblings side by side, so the order differs, and so does what a failure leaves.
    const untilFailure = ({ frames }) =>
      frames
        .filter(({ errors }) => errors.length === 0)
        .map(({ seen, made, disposed }) => ({
          seen,
          made: made.sort(),
          disposed: disposed.sort(),
        }));
    const both = apps.map(awaitable).filter(isSound);
    const property = fc.asyncProperty(both, steps, async (app, fullScript) => {
      const script = fullScript.filter(({ action }) => action !== 'start');
      const expected = untilFailure(await record(app, script, { codegen: false }));
      expect(untilFailure(await record(app, script))).toEqual(expected);
      expect(untilFailure(await record(allAsync(app), script))).toEqual(expected);
      compared += expected.at(-1)?.made.length ?? 0;
    });
    await fc.assert(property, { seed, numRuns: numRuns / 5 });
    expect(compared).toBeGreaterThan(numRuns / 5);
  });
}
