import fc from 'fast-check';
import { settle } from '../../../test/support/helpers';
import { allAsync, awaitable, graphs, steps } from './model/graphs';
import { Player } from './model/player';
import { expectedCodes } from './model/rules';
import { World } from './model/world';

const seed = Number(process.env.SEED ?? 20261220);
const numRuns = Number(process.env.RUNS ?? 700);
const isSound = (graph) => expectedCodes(graph).length === 0;

test('build() refuses exactly the graphs that the model refuses, for the same reasons', () => {
  const seen = new Set();
  const property = fc.property(graphs, (graph) => {
    const world = new World(graph);
    let codes = [];
    try {
      world.build();
    } catch (error) {
      codes = [...new Set(error.problems.map(({ code }) => code))].sort();
    }
    expect(codes).toEqual(expectedCodes(graph));
    expect(world.made).toEqual([]);
    for (const code of codes.length > 0 ? codes : ['sound']) seen.add(code);
  });
  fc.assert(property, { seed, numRuns: 2 * numRuns });
  expect(seen.size).toBe(7);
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
  const totals = { made: 0, disposed: 0, uses: 0, handedBack: 0 };
  const property = fc.asyncProperty(graphs.filter(isSound), steps, async (graph, script) => {
    const player = new Player(graph);
    for (const step of script) {
      const waiting = player.play(step);
      if (step.action === 'tick') await waiting;
    }
    const world = await player.finish();
    expectAllDisposed(world);
    for (const name in totals) totals[name] += world[name].length;
  });
  await fc.assert(property, { seed, numRuns });
  // The runs did real work: these are about half of what they reach.
  const wanted = { made: 2.2, disposed: 1.3, uses: 0.9, handedBack: 0.3 };
  for (const name in totals) expect(totals[name]).toBeGreaterThan(wanted[name] * numRuns);
});

// Only there is code generated from the first call.
if (globalThis.ENGINE === 'generated') {
  /** Plays one step at a time, and notes what each showed. */
  async function record(graph, script, options) {
    const player = new Player(graph, options);
    const { world } = player;
    const keysOf = (instances) => instances.map(({ key }) => key);
    const frames = [];
    for (const { action, ...rest } of script) {
      if (action === 'hold' || action === 'tick') continue;
      player.play({ action: action === 'resolve' ? 'resolveAsync' : action, ...rest });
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
    return { frames, disposed: keysOf(world.disposed) };
  }

  test('closures and generated code make and dispose the same things in the same order', async () => {
    const property = fc.asyncProperty(graphs.filter(isSound), steps, async (graph, script) => {
      expect(await record(graph, script)).toEqual(await record(graph, script, { codegen: false }));
    });
    await fc.assert(property, { seed, numRuns: numRuns / 5 });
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
    const both = graphs.map(awaitable).filter(isSound);
    const property = fc.asyncProperty(both, steps, async (graph, fullScript) => {
      const script = fullScript.filter(({ action }) => action !== 'start');
      const expected = untilFailure(await record(graph, script, { codegen: false }));
      expect(untilFailure(await record(graph, script))).toEqual(expected);
      expect(untilFailure(await record(allAsync(graph), script))).toEqual(expected);
      compared += expected.at(-1)?.made.length ?? 0;
    });
    await fc.assert(property, { seed, numRuns: numRuns / 5 });
    expect(compared).toBeGreaterThan(numRuns / 5);
  });
}
