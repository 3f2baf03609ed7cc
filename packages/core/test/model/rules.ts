// The design's rules for build(), as plainly as they can be put: by trying every path.
import { argumentRules } from './arguments';
import {
  ARGUMENTS,
  CALLS,
  DEFERRING,
  FETCH,
  GONE,
  has,
  isEager,
  leadsTo,
  listFor,
  NAMED_SCOPES,
  reaches,
  VALUE,
} from './edges';

const RANK = { singleton: 5, custom: 4, tenant: 3, session: 3, scoped: 2, perResolution: 1 };
const staysInScope = (edge) => !has(edge, 'owned', 'current');
const isPlanned = (edge) => !has(edge, FETCH);
const setsValue = (edge) =>
  edge.forms.some(
    (form, i) => CALLS.includes(form) && listFor(edge, edge.forms.slice(i + 1)).includes(VALUE),
  );

/** How a node is provided. Only a class can be given to `addAll`. */
export const sourceOf = ({ source, provider }) =>
  ['listed', 'base'].includes(source) && !['class', 'init'].includes(provider) ? 'added' : source;

/** The keys that are verified: a family's name and a skipped class only if something asks for them. */
export function verifiedKeys(graph) {
  const keys = [...graph.keys()];
  const roots = keys.filter((key) => !['family', 'base'].includes(sourceOf(graph[key])));
  return keys.filter(
    (key) => roots.includes(key) || roots.some((root) => leadsTo(graph, root, key, isPlanned)),
  );
}

/** The codes with which a container that was built may refuse a `get` of `edge`. */
export const codesOfGet = ({ graph, options }, edge) =>
  expectedCodes({
    graph: [...graph, { isCaller: true, lifetime: 'transient', deps: [edge] }],
    options,
  });

/** The codes that build() must report. */
export function expectedCodes({ graph: nodes, options: { scopes } }) {
  const verified = verifiedKeys(nodes);
  const graph = nodes.map((node, key) => ({
    ...node,
    deps: verified.includes(key) ? node.deps.filter(isPlanned) : [],
  }));
  const lifetime = (key) => (key === VALUE ? 'scoped' : graph[key]?.lifetime);
  const inTransient = (edge, from) => lifetime(from) === 'transient' && staysInScope(edge);
  const belowSingletons = (follows) => (edge, from) =>
    lifetime(from) !== 'singleton' && follows(edge);
  const isAsyncAgain = (key) =>
    ['asyncFactory', 'init'].includes(graph[key]?.provider) && lifetime(key) !== 'singleton';
  const isDisposableTransient = (key) =>
    lifetime(key) === 'transient' && graph[key].disposal === 'known';
  const insists = (edge) => !has(edge, 'current') && !(edge.to === VALUE && has(edge, 'optional'));
  const lacksValue = (edge) => insists(edge) && !setsValue(edge);
  const isInNamedScope = (key) => NAMED_SCOPES.includes(lifetime(key));
  const isListed = (key) => isInNamedScope(key) && scopes?.includes(lifetime(key));
  const outlives = (keeper, kept) =>
    isListed(keeper) && isListed(kept)
      ? scopes.indexOf(lifetime(keeper)) < scopes.indexOf(lifetime(kept))
      : RANK[lifetime(kept)] < RANK[lifetime(keeper)];
  const ofArguments = ARGUMENTS.filter((argument) =>
    graph.some(({ deps }) => deps.some(({ to }) => to === argument)),
  ).map((argument) => argumentRules(graph, argument));
  const onContainer = (key) =>
    lifetime(key) === 'singleton' ||
    (lifetime(key) === 'transient' &&
      graph.some(
        (top) =>
          top.lifetime === 'singleton' &&
          top.deps.some(
            (edge) =>
              staysInScope(edge) && reaches(graph, edge.to, inTransient, (at) => at === key),
          ),
      ));

  const rules = {
    MISSING_DEPENDENCY: (edge) => edge.to === GONE && !has(edge, 'optional', 'all'),
    CIRCULAR_DEPENDENCY: (edge, from) =>
      isEager(edge) && reaches(graph, edge.to, isEager, (at) => at === from),
    CAPTIVE_DEPENDENCY: (edge, from) =>
      (staysInScope(edge) && reaches(graph, edge.to, inTransient, (at) => outlives(from, at))) ||
      ofArguments.some(({ isCaptive }) => isCaptive(edge, from)),
    ARGUMENT_MISSING: (edge, from) => ofArguments.some(({ isMissing }) => isMissing(edge, from)),
    ASYNC_REQUIRED: (edge) =>
      ['lazy', 'factory'].includes(edge.forms.findLast((form) => DEFERRING.includes(form))) &&
      reaches(graph, edge.to, belowSingletons(isEager), isAsyncAgain),
    SCOPE_REQUIRED: (edge, from) =>
      onContainer(from) &&
      (staysInScope(edge)
        ? has(edge, 'factory', 'asyncFactory') &&
          reaches(graph, edge.to, inTransient, isDisposableTransient)
        : !has(edge, 'current') &&
          reaches(graph, edge.to, belowSingletons(isEager), isInNamedScope)),
    SCOPE_VALUE_MISSING: (edge, from) =>
      onContainer(from) &&
      has(edge, 'owned') &&
      lacksValue(edge) &&
      reaches(graph, edge.to, belowSingletons(lacksValue), (at) => at === VALUE),
  };
  const codes = Object.keys(rules).filter((code) =>
    graph.some(({ deps }, from) => deps.some((edge) => rules[code](edge, from))),
  );
  if (scopes && verified.some((key) => isInNamedScope(key) && !isListed(key)))
    codes.push('UNKNOWN_SCOPE');
  return codes.sort();
}
