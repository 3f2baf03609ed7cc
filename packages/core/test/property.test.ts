import fc from 'fast-check';
import { TenonError } from 'tenon-di';
import { settle } from '../../../test/support/helpers';
import { graphs, steps } from './model/graphs';
import { expectedCodes, reaches } from './model/rules';
import { Planned, Value, World } from './model/world';

const seed = Number(process.env.SEED ?? 20261220);
const numRuns = Number(process.env.RUNS ?? 1500);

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

/** Whether a graph has, below `key`, what it takes for a resolution to fail with `code`. */
function canFail(graph, key, code) {
  const culprits = {
    ASYNC_REQUIRED: (at) => ['asyncFactory', 'init'].includes(graph[at]?.provider),
    SCOPE_VALUE_MISSING: (at) => at === 'value',
    SCOPE_REQUIRED: (at) => at === 'value' || (graph[at] && graph[at].lifetime !== 'singleton'),
  };
  return code in culprits && reaches(graph, key, () => true, culprits[code]);
}

async function play(graph, script) {
  const world = new World(graph);
  world.build();
  const scopes = [world.container];
  const [releases, pending] = [[], []];
  let ending = false;

  const attempt = (action, key) =>
    pending.push(
      (async () => action())().catch((error) => {
        if (error instanceof AggregateError) return void world.delivered.push(...error.errors);
        if (error instanceof Planned) return;
        const isExpected =
          error instanceof TenonError &&
          (error.code === 'SCOPE_DISPOSED' ? ending : canFail(graph, key, error.code));
        world.check(isExpected, error);
      }),
    );
  const open = (parent, name, hasValue) => {
    const scope = parent.createScope({ name });
    const value = hasValue ? `value ${scopes.length}` : undefined;
    if (hasValue) scope.set(Value, value);
    world.scopes.set(scope, { parent, name, value, holds: 0 });
    scopes.push(scope);
    return scope;
  };
  open(open(world.container, 'tenant', true), undefined, true);

  for (const { action, on, what } of script) {
    // Mostly the inner scopes, where more can be resolved.
    const scope = scopes[Math.max(on % scopes.length, on % 3)];
    const key = what % graph.length;
    const inspect = (value) =>
      world.inspect(value, { forms: [], to: key }, scope, { resolution: new Map() });
    const handle = world.handles.at(-1 - (what % (world.handles.length || 1)));
    if (action === 'resolve') attempt(() => inspect(scope.get(`n${key}`)), key);
    if (action === 'resolveAsync') attempt(() => scope.getAsync(`n${key}`).then(inspect), key);
    if (action === 'use' && handle) {
      ending ||= handle.form === 'owned';
      attempt(() => world.operate(handle, scope), handle.rest?.to);
    }
    if (action.startsWith('open'))
      attempt(() => open(scope, action === 'open' ? undefined : 'tenant', what % 2 === 0));
    if (action === 'hold' && !scope.disposed) {
      const [release, model] = [scope.hold(), world.scopes.get(scope)];
      // A hold cannot bring back what a nested disposal has begun on, so only earlier ones count.
      const counts = ending ? 0 : 1;
      model.holds += counts;
      releases.push(() => ((model.holds -= counts), release()));
    }
    if (action === 'release') releases.shift()?.();
    if (action === 'dispose' && (scope !== world.container || what < 20)) {
      ending = true;
      attempt(() => scope.dispose());
    }
    if (action === 'tick') await (what % 2 ? settle() : Promise.resolve());
  }
  ending = true;
  attempt(() => world.container.dispose());
  for (const release of releases) release();
  await Promise.all(pending);
  await settle();
  return world;
}

test('whatever is resolved, held and disposed, instances are shared and disposed as the model says', async () => {
  const totals = { made: 0, disposed: 0, uses: 0 };
  const sound = graphs.filter((graph) => expectedCodes(graph).length === 0);
  const property = fc.asyncProperty(sound, steps, async (graph, script) => {
    const world = await play(graph, script);
    expect(world.violations).toEqual([]);
    const undisposed = world.made.filter(
      (instance) => graph[instance.key].disposal !== 'none' && !instance.gone,
    );
    expect(undisposed.map(({ key }) => key)).toEqual([]);
    expect(world.delivered).toHaveLength(world.thrownByDisposers.length);
    expect(world.thrownByDisposers.every((error) => world.delivered.includes(error))).toBe(true);
    for (const name in totals) totals[name] += world[name].length;
  });
  await fc.assert(property, { seed, numRuns });
  // The runs did real work: these are about half of what they reach.
  for (const name in totals) expect(totals[name]).toBeGreaterThan(1.5 * numRuns);
});
