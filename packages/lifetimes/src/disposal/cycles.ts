import type { GraphNode } from '../scope/graph.js';

/** Nodes that need each other in a cycle, or a single node that is in none. */
export interface Group {
  readonly needs: Set<Group>;
}

interface Visit {
  readonly node: GraphNode;
  readonly needs: readonly GraphNode[];
  readonly index: number;
  low: number;
  cursor: number;
}

/** Groups all that `starts` reach, by Tarjan's algorithm, without recursion. */
export function groupCycles(
  starts: Iterable<GraphNode>,
  needsOf: (node: GraphNode) => readonly GraphNode[],
): Map<GraphNode, Group> {
  const groups = new Map<GraphNode, Group>();
  const visits = new Map<GraphNode, Visit>();
  const path: Visit[] = [];
  const ungrouped: Visit[] = [];

  const enter = (node: GraphNode): void => {
    const index = visits.size;
    const visit = { node, needs: needsOf(node), index, low: index, cursor: 0 };
    visits.set(node, visit);
    path.push(visit);
    ungrouped.push(visit);
  };

  const close = (first: Visit): void => {
    const group: Group = { needs: new Set() };
    const members = ungrouped.splice(ungrouped.lastIndexOf(first));
    for (const { node } of members) groups.set(node, group);
    for (const { needs } of members) for (const need of needs) group.needs.add(groups.get(need)!);
    group.needs.delete(group);
  };

  for (const start of starts) {
    if (!visits.has(start)) enter(start);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      const need = visit.needs[visit.cursor++];
      if (need !== undefined) {
        const seen = visits.get(need);
        if (seen === undefined) enter(need);
        else if (!groups.has(need)) visit.low = Math.min(visit.low, seen.index);
        continue;
      }
      path.pop();
      if (visit.low === visit.index) close(visit);
      else path.at(-1)!.low = Math.min(path.at(-1)!.low, visit.low);
    }
  }
  return groups;
}
