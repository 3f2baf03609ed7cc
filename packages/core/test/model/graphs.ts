import fc from 'fast-check';
import { takesArgument, withDefault } from './arguments';
import { rarely, weighted } from './chance';
import { ARGUMENTS, FETCH, GONE, isLongLived, leadsTo, VALUE } from './edges';

const [MONTH, COPIES] = ARGUMENTS;

const form = weighted({
  lazy: 3,
  factory: 3,
  owned: 3,
  asyncFactory: 2,
  optional: 1,
  all: 1,
  current: 1,
  record: 1,
});
const dependency = fc.record({
  forms: fc.oneof(
    { arbitrary: fc.constant([]), weight: 7 },
    { arbitrary: fc.array(form, { minLength: 1, maxLength: 2 }), weight: 8 },
    { arbitrary: fc.constant(['factory', 'owned']), weight: 1 },
    { arbitrary: fc.tuple(form, form, form), weight: 1 },
  ),
  supplies: weighted([
    [[], 2],
    [[MONTH], 1],
    [[VALUE], 2],
    [[COPIES, MONTH], 1],
    [[MONTH, VALUE, COPIES], 2],
  ]),
  aim: weighted({ earlier: 40, any: 4, [VALUE]: 3, [GONE]: 1, [MONTH]: 1 }),
  pick: fc.nat(100),
});
const node = fc.record({
  lifetime: weighted({
    singleton: 3,
    custom: 1,
    tenant: 2,
    session: 1,
    scoped: 4,
    perResolution: 1,
    transient: 5,
  }),
  isUnstated: rarely(2),
  // 'named' has a registration of its own beside a family, and 'family' has none. The last two are
  // `@Injectable` classes that `addAll` is given; a 'base' comes with a subclass, and so is skipped.
  source: weighted({ added: 8, named: 1, family: 3, listed: 2, base: 1 }),
  nameKind: weighted({ string: 1, number: 1, symbol: 1, class: 1 }),
  // What else it asks for, if the graph has arguments.
  asks: weighted([
    [[], 4],
    [[{ forms: [], to: MONTH }], 3],
    [[{ forms: ['optional'], to: MONTH }], 2],
    [[{ forms: ['optional'], to: COPIES }], 1],
    [[{ forms: ['record'], to: COPIES }], 1],
    [[{ forms: [], to: VALUE }], 1],
  ]),
  // And through which forms it takes the short-lived node before it, so that they travel.
  link: weighted([
    [undefined, 2],
    [[], 3],
    [['owned'], 1],
    [['all'], 1],
    [['record'], 1],
  ]),
  // It takes all its dependencies as one record.
  takesRecord: rarely(6),
  takesConsumer: rarely(10),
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

const options = fc.record({
  defaultLifetime: weighted([
    [undefined, 3],
    ['singleton', 2],
    ['scoped', 1],
  ]),
  scopes: weighted([
    [undefined, 4],
    [['tenant', 'session'], 4],
    [['session', 'tenant', 'request'], 1],
    [['tenant'], 1],
  ]),
});

const ORDER = ['singleton', 'custom', 'tenant', 'session', 'scoped', 'perResolution'];

function wire(nodes, { isWild, hasArguments }) {
  // Most graphs have their longest lifetimes first, so that enough of them are sound.
  const sorted = nodes
    .map(({ lifetime }) => lifetime)
    .filter((l) => l !== 'transient')
    .sort((a, b) => ORDER.indexOf(a) - ORDER.indexOf(b));
  const lifetimes = nodes.map(({ lifetime }) =>
    isWild || lifetime === 'transient' ? lifetime : sorted.shift(),
  );
  const isShortLived = (lifetime) => !isLongLived({ lifetime });
  return nodes.map(({ asks, link, ...each }, index) => {
    const lifetime = lifetimes[index];
    const deps = each.deps
      .filter(({ aim }) => aim !== 'earlier' || index > 0)
      .map(({ aim, ...edge }) => ({
        ...edge,
        to: { earlier: edge.pick % index, any: edge.pick % nodes.length }[aim] ?? aim,
      }));
    if (hasArguments && isShortLived(lifetime)) {
      const before = lifetimes.slice(0, index).findLastIndex(isShortLived);
      deps.push(...asks, ...(link && before >= 0 ? [{ forms: link, to: before }] : []));
    }
    if (each.provider !== 'alias') return { ...each, lifetime, deps };
    if (index === 0) return { ...each, provider: 'class', lifetime, deps };
    return {
      provider: 'alias',
      source: each.source,
      nameKind: each.nameKind,
      lifetime: 'transient',
      disposal: 'none',
      deps: [{ forms: [], to: deps[0]?.to ?? 0 }],
    };
  });
}

/** Most who depend on a node that takes an argument have a factory of it, so that enough is sound. */
function callForArguments(graph) {
  const calls = [['factory'], ['asyncFactory'], ['factory', 'owned'], ['asyncFactory', 'owned']];
  const call = (node, edge) =>
    edge.pick !== undefined &&
    graph[edge.to] &&
    takesArgument(graph, edge.to) &&
    edge.pick % 8 < (isLongLived(node) ? 7 : 2)
      ? { ...edge, forms: calls[edge.pick % 4], supplies: [COPIES, VALUE, MONTH] }
      : edge;
  return graph.map((node) => ({ ...node, deps: node.deps.map((edge) => call(node, edge)) }));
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
    deps: [{ ...first, forms }],
  };
}

/** Gives the first family a second name: one more node, which takes over some of the edges. */
function addSecondName(graph) {
  const first = graph.findIndex(({ source }) => source === 'family');
  if (first < 0) return graph;
  const turn = (edge) =>
    edge.to === first && edge.pick % 3 === 0 ? { ...edge, to: graph.length } : edge;
  const turned = graph.map((node) => ({ ...node, deps: node.deps.map(turn) }));
  return [...turned, { ...turned[first], familyOf: first }];
}

function assemble({ nodes, options, ...traits }) {
  const { defaultLifetime = 'transient' } = options;
  const wired = callForArguments(wire(nodes, traits)).map(settleHandBack);
  // Mostly, a lifetime is left out only where it would come to the same.
  const mayOmit = ({ lifetime, takesConsumer }, key) =>
    traits.isWild || lifetime === defaultLifetime || takesConsumer || takesArgument(wired, key);
  const stated = wired.map((node, key) => ({
    ...node,
    isUnstated: node.isUnstated && mayOmit(node, key),
  }));
  return { graph: withDefault(addSecondName(stated), defaultLifetime), options };
}

/** A graph, and the options of its builder. */
export const apps = fc
  .record({
    nodes: fc.array(node, { minLength: 2, maxLength: 8, size: 'max' }),
    options,
    isWild: rarely(4),
    hasArguments: rarely(2),
  })
  .map(assemble);

const eachNode = (change) => (app) => ({ ...app, graph: app.graph.map(change) });

/** The same graph with every node async, so that async closures make all of it. */
export const allAsync = eachNode((node) => ({
  ...node,
  provider:
    node.provider === 'alias'
      ? 'alias'
      : node.handsBack || node.provider.endsWith('actory')
        ? 'asyncFactory'
        : 'init',
}));

/** The same graph with none of the forms that cannot wait. */
export const awaitable = eachNode((node) => {
  const deps = node.deps.map((edge) => ({
    ...edge,
    forms: edge.forms.map((form) =>
      ['lazy', 'factory', 'current'].includes(form) ? 'asyncFactory' : form,
    ),
  }));
  return { ...node, deps, provider: node.handsBack ? 'asyncFactory' : node.provider };
});
