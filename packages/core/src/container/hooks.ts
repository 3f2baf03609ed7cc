// The `@OnStart` and `@OnStop` methods of a container, in the order for its `Lifecycle` to call them.
import type { Hook, Hooks } from '@tenon-di/lifetimes/internal';
import { ambient } from '../keys/shared.js';
import type { Mark } from '../metadata/annotations.js';
import { hasHooks, markedIn } from '../plan/marks.js';
import { pathFromTop } from '../plan/paths.js';
import type { Service } from '../plan/plan.js';
import { singletonOf } from '../resolution/closures.js';
import type { Engine } from '../resolution/engine.js';
import { blame, signCreation } from '../resolution/failures.js';

export function hooksOf(engine: Engine): Hooks {
  const services = dependenciesFirst(engine.plan.services);
  const of = (marker: string): Hook[] =>
    services.flatMap((service) =>
      service.members.marks
        .filter((mark) => mark.marker === marker)
        .map((mark) => toHook(engine, service, mark)),
    );
  return { starts: of('OnStart'), stops: of('OnStop').reverse() };
}

/**
 * Sorts by how many services with hooks each one reaches, since it reaches all that its dependencies do,
 * and itself. What it finds by `marked` counts as a dependency, since it may call that. Services in a
 * cycle tie, and are counted again: first without `marked`, and then without `lazy` and factories too.
 */
function dependenciesFirst(all: readonly Service[]): Service[] {
  const targets = new Map<unknown, Service[]>();
  const markedBy = (marker: unknown): Service[] =>
    targets.get(marker) ??
    targets
      .set(
        marker,
        markedIn(all, marker).map(({ service }) => service),
      )
      .get(marker)!;
  const count = (from: Service, next: (service: Service) => Service[]): number => {
    const reached = new Set([from]);
    for (const service of reached) for (const each of next(service)) reached.add(each);
    return [...reached].filter(hasHooks).length;
  };
  return all
    .filter(hasHooks)
    .map((service) => ({
      service,
      used: count(service, ({ edges, markers }) => [
        ...edges.map(({ to }) => to),
        ...markers.flatMap(markedBy),
      ]),
      asked: count(service, ({ edges }) => edges.map(({ to }) => to)),
      needed: count(service, ({ needs }) => needs),
    }))
    .sort((a, b) => a.used - b.used || a.asked - b.asked || a.needed - b.needed)
    .map(({ service }) => service);
}

function toHook(engine: Engine, service: Service, mark: Mark): Hook {
  const { container, observer, plan } = engine;
  const isStart = mark.marker === 'OnStart';
  async function call(): Promise<void> {
    const instance = singletonOf(engine, service);
    const ended = observer?.beginHook(isStart ? 'create' : 'dispose', service, container);
    try {
      await (mark.get(instance) as () => unknown).call(instance);
    } catch (error) {
      ended?.(true, error);
      if (isStart) signCreation(blame(error, service), (culprit) => pathFromTop(plan, culprit));
      throw error;
    }
    ended?.(false);
  }
  return {
    service,
    exists: () => engine.stateOf(service).sharing.isCreatedIn(container),
    // As a singleton is made: a timer that it sets must not keep the caller's ambient scope.
    call: () => (ambient.storage?.getStore() ? ambient.storage.run(undefined, call) : call()),
  };
}
