// The design's rules for arguments, and for the default lifetime, which turns on them.
import { ARGUMENTS, CALLS, DEFERRING, has, isEager, isLongLived, leadsTo, reaches } from './edges';

/** Whether an argument would reach a node from a call that makes it. */
export const takesArgument = (graph, key, passes = (node) => !isLongLived(node)) =>
  reaches(
    graph,
    key,
    (edge, from) => isEager(edge) && passes(graph[from]),
    (at) => ARGUMENTS.includes(at),
  );

/** Gives the nodes that state no lifetime the one that they end up with. */
export function withDefault(graph, lifetime = 'transient') {
  const passes = (node) => node.isUnstated || !isLongLived(node);
  return graph.map((node, key) => {
    if (!node.isUnstated) return node;
    const staysTransient = node.takesConsumer || takesArgument(graph, key, passes);
    return { ...node, lifetime: staysTransient ? 'transient' : lifetime };
  });
}

/** Says of an edge whether it keeps `argument` too long, and whether it goes without. */
export function argumentRules(graph, argument) {
  const someEdge = (test) => graph.some(({ deps }, from) => deps.some((edge) => test(edge, from)));
  const carries = (edge, from) => isEager(edge) && !isLongLived(graph[from]);
  const insists = (edge) => !(edge.to === argument && has(edge, 'optional'));
  const takes = (edge) => leadsTo(graph, edge.to, argument, carries);
  const requires = (edge) =>
    insists(edge) &&
    leadsTo(graph, edge.to, argument, (each, from) => carries(each, from) && insists(each));
  // A lazy or a factory inside the factory starts without it.
  const supplies = (edge) =>
    CALLS.includes(edge.forms.findLast((form) => DEFERRING.includes(form))) &&
    edge.supplies?.includes(argument);
  const asksItself = (key) => graph[key].deps.some((edge) => isEager(edge) && edge.to === argument);
  const isInCall = (key) =>
    someEdge((edge) => supplies(edge) && leadsTo(graph, edge.to, key, isEager));
  const isAlias = (key) => graph[key].provider === 'alias';
  const isDependedOn = (key) =>
    someEdge(
      (edge, from) => !isAlias(from) && leadsTo(graph, edge.to, key, (_, at) => isAlias(at)),
    );
  const wouldKeep = (key) => asksItself(key) || isInCall(key);

  return {
    isCaptive: (edge, from) =>
      isLongLived(graph[from]) && isEager(edge) && takes(edge) && wouldKeep(from),
    isMissing(edge, from) {
      if (!requires(edge)) return false;
      if (!isEager(edge)) return !supplies(edge);
      if (graph[from].isCaller) return true;
      if (isLongLived(graph[from])) return !wouldKeep(from);
      return !isAlias(from) && !isDependedOn(from) && !asksItself(from);
    },
  };
}
