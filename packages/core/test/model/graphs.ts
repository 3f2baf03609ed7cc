import fc from 'fast-check';

// A graph is a list of nodes. A node's key is its index; VALUE is a scope value, GONE is absent.
export const VALUE = 'value';
export const GONE = 'gone';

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
  lifetime: weighted({ singleton: 3, tenant: 2, scoped: 4, perResolution: 1, transient: 4 }),
  provider: weighted({ class: 6, factory: 2, asyncFactory: 1, init: 1, alias: 1 }),
  // 'known' is on the prototype or in the options; 'hidden' shows only on the instance.
  disposal: weighted({ known: 5, hidden: 1, none: 3 }),
  disposer: weighted({ sync: 4, async: 4, throws: 1, rejects: 1 }),
  failsOnce: rarely(10),
  deps: fc.array(dependency, { maxLength: 3 }),
});

const ORDER = ['singleton', 'tenant', 'scoped', 'perResolution'];

export const graphs = fc
  .tuple(fc.array(node, { minLength: 2, maxLength: 8, size: 'max' }), rarely(4))
  .map(([nodes, isWild]) => {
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
  });

export const steps = fc.array(
  fc.record({
    action: weighted({
      resolve: 8,
      resolveAsync: 6,
      use: 10,
      open: 3,
      openTenant: 1,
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
