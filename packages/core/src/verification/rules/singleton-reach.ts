import { singleton } from '@tenon-di/lifetimes';
import type { Batch } from '../../plan/batch.js';
import { isTransient, staysInScope, type Edge, type Service } from '../../plan/plan.js';
import { Tracer } from '../../plan/tracer.js';

/** The way from a long-lived service to an edge, and that edge. */
export type Reach = [path: Service[], edge: Edge];

/**
 * Finds the edges of a kind that are resolved from the container, on behalf of a singleton; or from
 * the scope of whichever services `isKeeper` picks. An edge is found once for each lifetime.
 */
export function singletonReach(
  matches: (edge: Edge) => boolean,
  isKeeper = ({ lifetime }: Service): boolean => lifetime === singleton,
): (batch: Batch) => Reach[] {
  const holders = new Tracer({
    isEnd: (service) => isTransient(service) && service.edges.some(matches),
    passes: (edge) => isTransient(edge.from) && staysInScope(edge),
  });
  return (batch) => {
    holders.extend(batch);
    const byLifetime = new Map<string, Map<Edge, Reach>>();
    for (const service of batch.services.filter(isKeeper)) {
      const found = byLifetime.get(service.lifetime.name) ?? new Map<Edge, Reach>();
      byLifetime.set(service.lifetime.name, found);
      for (const edge of service.edges) {
        if (matches(edge)) found.set(edge, [[service], edge]);
        const holder = staysInScope(edge) ? holders.endOf(edge.to) : undefined;
        for (const held of holder?.edges.filter(matches) ?? []) {
          if (!found.has(held)) found.set(held, [[service, ...holders.pathFrom(edge.to)], held]);
        }
      }
    }
    return [...byLifetime.values()].flatMap((found) => [...found.values()]);
  };
}
