// What a random graph is made of. It is a list of nodes, and a node's key is its index.
// An edge is `{ forms, to, supplies }`: its forms, outermost first, and what their factories list.

/** An edge may also lead to a scope value, to a key that is absent, or to an argument. */
export const VALUE = 'value';
export const GONE = 'gone';
export const ARGUMENTS = ['month', 'copies'];
/** As a form: the node's code gets the dependency from its `Scope`, so the plan does not show it. */
export const FETCH = 'fetch';

export const CALLS = ['factory', 'asyncFactory'];
export const DEFERRING = ['lazy', 'current', ...CALLS];
export const NAMED_SCOPES = ['tenant', 'session'];

export const has = (edge, ...forms) => edge.forms.some((form) => forms.includes(form));
export const isEager = (edge) => !has(edge, FETCH, ...DEFERRING);
export const isLongLived = ({ lifetime }) => !['transient', 'perResolution'].includes(lifetime);

/** What a factory around the forms `inner` lists. A scope value needs an `owned` to be set in. */
export function listFor({ supplies = [] }, inner) {
  const next = inner.find((form) => !['optional', 'all', 'record'].includes(form));
  return supplies.filter((key) => key !== VALUE || next === 'owned');
}

/** Whether some walk from `start` over the edges that `follows` accepts reaches an end. */
export function reaches(graph, start, follows, isEnd, seen = new Set()) {
  if (isEnd(start)) return true;
  if (seen.has(start)) return false;
  seen.add(start);
  return (graph[start]?.deps ?? []).some(
    (edge) => follows(edge, start) && reaches(graph, edge.to, follows, isEnd, seen),
  );
}

export const leadsTo = (graph, from, to, follows = (_edge, _from) => true) =>
  reaches(graph, from, follows, (at) => at === to);
