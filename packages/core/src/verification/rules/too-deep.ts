import type { Service } from '../../plan/plan.js';
import type { Rule } from '../finding.js';

/** Resolution recurses, and a chain of this many services fits the default stack. */
const MAX_DEPTH = 1000;

/** A chain of dependencies that would overflow the stack. */
export function tooDeep(): Rule {
  /** By id: the number of services in the longest chain that starts there. */
  const depths: number[] = [];
  const depthOf = ({ id }: Service): number => (id < 0 ? 0 : (depths[id] ?? 0));

  function measure(start: Service): void {
    const path = [start];
    const cursors = [0];
    depths[start.id] = 1;
    while (path.length > 0) {
      const service = path[path.length - 1]!;
      const edge = service.edges[cursors[cursors.length - 1]!];
      if (edge === undefined) {
        path.pop();
        cursors.pop();
      } else if (edge.immediate && edge.to.id >= 0 && depthOf(edge.to) === 0) {
        depths[edge.to.id] = 1;
        path.push(edge.to);
        cursors.push(0);
      } else {
        if (edge.immediate) depths[service.id] = Math.max(depthOf(service), depthOf(edge.to) + 1);
        cursors[cursors.length - 1]!++;
      }
    }
  }

  return ({ batch, report }) => {
    if (batch.plan.services.length <= MAX_DEPTH && depths.length === 0) return;
    // The first time, earlier batches are measured too: they were too small to need it.
    const fresh =
      depths.length === 0 ? batch.plan.services : batch.services.filter(({ id }) => id >= 0);
    for (const { id } of fresh) depths[id] = 0;
    let deepest: Service | undefined;
    for (const service of fresh) {
      if (depthOf(service) === 0) measure(service);
      if (depthOf(service) > (deepest ? depthOf(deepest) : MAX_DEPTH)) deepest = service;
    }
    if (deepest === undefined) return;

    const path: Service[] = [];
    for (let at: Service | undefined = deepest; at !== undefined;) {
      const below: number = depthOf(at) - 1;
      path.push(at);
      at = at.needs.find((need) => depthOf(need) === below);
    }
    report({
      code: 'TOO_DEEP',
      cause: `${deepest.name} starts a chain of ${depthOf(deepest)} services; the limit is ${MAX_DEPTH}.`,
      path,
      culprit: deepest,
      fix: 'shorten the chain, or cut it with lazy().',
    });
  };
}
