import { singleton } from '@tenon-di/lifetimes';
import { passesThrough, type Service } from '../plan/plan.js';
import type { Engine, Store } from './engine.js';

/**
 * The awaited services at or below `start` that do not exist yet, each with the store to ask.
 * Once they exist, `start` resolves synchronously. Without a store, only singletons are looked at.
 */
export function frontier(
  engine: Engine,
  start: Service,
  from: Store | undefined,
): [Service, Store][] {
  const { traits, container } = engine;
  const found: [Service, Store][] = [];
  const seen = new Map<Store | undefined, Set<Service>>();
  const queue: [Service, Store | undefined][] = [[start, from]];
  for (let next = queue.pop(); next !== undefined; next = queue.pop()) {
    const [service, asker] = next;
    const { sharing } = engine.stateOf(service);
    const owner = service.lifetime === singleton ? container : asker && sharing.ownerFor(asker);
    const visited = seen.get(owner) ?? new Set();
    if (visited.has(service) || sharing.isCreatedIn(owner)) continue;
    seen.set(owner, visited.add(service));
    if (traits.awaited.has(service) && owner !== undefined) {
      found.push([service, owner]);
      continue;
    }
    for (const edge of [...service.edges].reverse()) {
      if (edge.immediate && traits.async.has(edge.to)) {
        queue.push([edge.to, passesThrough(edge, 'owned') ? undefined : owner]);
      }
    }
  }
  return found;
}
