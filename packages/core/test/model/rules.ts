// The design's rules for build(), as plainly as they can be put: by trying every path.
import { FETCH, GONE, reaches, VALUE } from './graphs';

const RANK = { singleton: 5, custom: 4, tenant: 3, scoped: 2, perResolution: 1 };
const DEFERRING = ['lazy', 'factory', 'asyncFactory', 'current'];
const has = (edge, ...forms) => edge.forms.some((form) => forms.includes(form));
const isEager = (edge) => !has(edge, ...DEFERRING);
const staysInScope = (edge) => !has(edge, 'owned', 'current');

/** The codes that build() must report. */
export function expectedCodes(nodes) {
  const graph = nodes.map((node) => ({
    ...node,
    deps: node.deps.filter((edge) => !has(edge, FETCH)),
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
      staysInScope(edge) &&
      reaches(graph, edge.to, inTransient, (at) => RANK[lifetime(at)] < RANK[lifetime(from)]),
    ASYNC_REQUIRED: (edge) =>
      ['lazy', 'factory'].includes(edge.forms.findLast((form) => DEFERRING.includes(form))) &&
      reaches(graph, edge.to, belowSingletons(isEager), isAsyncAgain),
    SCOPE_REQUIRED: (edge, from) =>
      onContainer(from) &&
      (staysInScope(edge)
        ? has(edge, 'factory', 'asyncFactory') &&
          reaches(graph, edge.to, inTransient, isDisposableTransient)
        : !has(edge, 'current') &&
          reaches(graph, edge.to, belowSingletons(isEager), (at) => lifetime(at) === 'tenant')),
    SCOPE_VALUE_MISSING: (edge, from) =>
      onContainer(from) &&
      has(edge, 'owned') &&
      insists(edge) &&
      reaches(graph, edge.to, belowSingletons(insists), (at) => at === VALUE),
  };
  return Object.keys(rules)
    .filter((code) => graph.some(({ deps }, from) => deps.some((edge) => rules[code](edge, from))))
    .sort();
}
