import fc from 'fast-check';

// A graph is a list of nodes. A node's key is its index; VALUE is a scope value, GONE is absent.
export const VALUE = 'value';
export const GONE = 'gone';
/** As a form: the node's code gets the dependency from its `Scope`, so the plan does not show it. */
export const FETCH = 'fetch';

const weighted = (weights) =>
  fc.oneof(
    ...Object.entries(weights).map(([value, weight]) => ({
      arbitrary: fc.constant(value),
      weight,
    })),
  );
const rarely = (oneIn) => fc.nat(oneIn - 1).map((n) => n === oneIn - 1);

const form = weighted({
  lazy: 3,
  factory: 3,
  owned: 3,
  asyncFactory: 2,
  optional: 1,
  all: 1,
  current: 1,
});
const dependency = fc.record({
  forms: fc.oneof(
    { arbitrary: fc.constant([]), weight: 3 },
    { arbitrary: fc.array(form, { minLength: 1, maxLength: 2 }), weight: 4 },
  ),
  aim: weighted({ earlier: 40, any: 4, [VALUE]: 3, [GONE]: 1 }),
  pick: fc.nat(100),
});
const node = fc.record({
  lifetime: weighted({
    singleton: 3,
    custom: 1,
    tenant: 2,
    scoped: 4,
    perResolution: 1,
    transient: 4,
  }),
  provider: weighted({ class: 6, factory: 2, asyncFactory: 2, init: 1, alias: 1 }),
  // It hands back its first dependency, taken out of the forms around that or out of its scope.
  handsBack: weighted({ no: 8, given: 2, [FETCH]: 1 }),
  takesScope: rarely(4),
  // How many turns an async node takes, so that siblings overlap.
  turns: fc.nat(3),
  // 'known' is on the prototype or in the options; 'hidden' shows only on the instance;
  // 'refused' is hidden, with `dispose: false`.
  disposal: weighted({ known: 5, hidden: 1, none: 3, refused: 1 }),
  disposer: weighted({ sync: 4, async: 4, throws: 1, rejects: 1 }),
  failsOnce: rarely(7),
  deps: fc.array(dependency, { maxLength: 3 }),
});

const ORDER = ['singleton', 'custom', 'tenant', 'scoped', 'perResolution'];

/** Whether some walk from `start` over the edges that `follows` accepts reaches an end. */
export function reaches(graph, start, follows, isEnd, seen = new Set()) {
  if (isEnd(start)) return true;
  if (seen.has(start)) return false;
  seen.add(start);
  return (graph[start]?.deps ?? []).some(
    (edge) => follows(edge, start) && reaches(graph, edge.to, follows, isEnd, seen),
  );
}

export const leadsTo = (graph, from, to) =>
  reaches(
    graph,
    from,
    () => true,
    (at) => at === to,
  );

function wire(nodes, isWild) {
  // Most graphs have their longest lifetimes first, so that enough of them are sound.
  const sorted = nodes
    .map(({ lifetime }) => lifetime)
    .filter((l) => l !== 'transient')
    .sort((a, b) => ORDER.indexOf(a) - ORDER.indexOf(b));
  return nodes.map((each, index) => {
    const lifetime = isWild || each.lifetime === 'transient' ? each.lifetime : sorted.shift();
    const deps = each.deps
      .filter(({ aim }) => aim !== 'earlier' || index > 0)
      .map(({ forms, aim, pick }) => ({
        forms,
        to: { earlier: pick % index, any: pick % nodes.length }[aim] ?? aim,
      }));
    if (each.provider !== 'alias') return { ...each, lifetime, deps };
    if (index === 0) return { ...each, provider: 'class', lifetime, deps };
    return {
      provider: 'alias',
      lifetime: 'transient',
      disposal: 'none',
      deps: [{ forms: [], to: deps[0]?.to ?? 0 }],
    };
  });
}

/** A node hands back only what is there and does not need the node itself. */
function settleHandBack(node, index, graph) {
  const [first] = node.deps;
  const isPossible = typeof first?.to === 'number' && !leadsTo(graph, first.to, index);
  if (!node.handsBack || node.handsBack === 'no' || !isPossible)
    return { ...node, handsBack: false };
  const forms = node.handsBack === FETCH ? [FETCH] : first.forms;
  const isAsync =
    ['asyncFactory', 'init'].includes(node.provider) || forms.includes('asyncFactory');
  return {
    ...node,
    handsBack: true,
    takesScope: forms.includes(FETCH) || forms.includes('current'),
    provider: isAsync ? 'asyncFactory' : node.provider,
    disposal: 'none',
    deps: [{ forms, to: first.to }],
  };
}

export const graphs = fc
  .tuple(fc.array(node, { minLength: 2, maxLength: 8, size: 'max' }), rarely(4))
  .map(([nodes, isWild]) => wire(nodes, isWild).map(settleHandBack));

/** The same graph with every node async, so that async closures make all of it. */
export const allAsync = (graph) =>
  graph.map((node) => ({
    ...node,
    provider:
      node.provider === 'alias'
        ? 'alias'
        : node.handsBack || node.provider.endsWith('actory')
          ? 'asyncFactory'
          : 'init',
  }));

/** The same graph with none of the forms that cannot wait. */
export const awaitable = (graph) =>
  graph.map((node) => {
    const deps = node.deps.map(({ forms, to }) => ({
      forms: forms.map((form) =>
        ['lazy', 'factory', 'current'].includes(form) ? 'asyncFactory' : form,
      ),
      to,
    }));
    return { ...node, deps, provider: node.handsBack ? 'asyncFactory' : node.provider };
  });

export const steps = fc.array(
  fc.record({
    action: weighted({
      resolve: 8,
      resolveAsync: 6,
      use: 10,
      open: 3,
      openTenant: 1,
      openKeyed: 3,
      evict: 2,
      expire: 2,
      start: 1,
      hold: 2,
      release: 2,
      dispose: 2,
      tick: 4,
    }),
    on: fc.nat(100),
    what: fc.nat(100),
  }),
  { minLength: 10, maxLength: 50, size: 'max' },
);
