import { singleton } from '@tenon-di/lifetimes';
import type { Batch } from '../../plan/batch.js';
import { isTransient, staysInScope, type Edge, type Service } from '../../plan/plan.js';
import { Tracer } from '../../plan/tracer.js';

/** The way from a singleton to an edge, and that edge. */
export type Reach = [path: Service[], edge: Edge];

/** Finds the edges of a kind that are resolved from the container, on behalf of a singleton. */
export function singletonReach(matches: (edge: Edge) => boolean): (batch: Batch) => Reach[] {
  const holders = new Tracer({
    isEnd: (service) => isTransient(service) && service.edges.some(matches),
    passes: (edge) => isTransient(edge.from) && staysInScope(edge),
  });
  return (batch) => {
    holders.extend(batch);
    const found = new Map<Edge, Reach>();
    for (const service of batch.services) {
      if (service.lifetime !== singleton) continue;
      for (const edge of service.edges) {
        if (matches(edge)) found.set(edge, [[service], edge]);
        const holder = staysInScope(edge) ? holders.endOf(edge.to) : undefined;
        for (const held of holder?.edges.filter(matches) ?? []) {
          if (!found.has(held)) found.set(held, [[service, ...holders.pathFrom(edge.to)], held]);
        }
      }
    }
    return [...found.values()];
  };
}
