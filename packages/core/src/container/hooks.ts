// The `@OnStart` and `@OnStop` methods of a container, in the order for its `Lifecycle` to call them.
import type { Hook, Hooks } from '@tenon-di/lifetimes/internal';
import { ambient } from '../keys/shared.js';
import type { Mark } from '../metadata/annotations.js';
import { hasHooks } from '../plan/marks.js';
import { pathFromTop, Paths } from '../plan/paths.js';
import type { Edge, Service } from '../plan/plan.js';
import { singletonOf } from '../resolution/closures.js';
import type { Engine } from '../resolution/engine.js';
import { blame, signCreation } from '../resolution/failures.js';

export function hooksOf(engine: Engine): Hooks {
  const services = dependenciesFirst(engine.plan.services.filter(hasHooks));
  const of = (marker: string): Hook[] =>
    services.flatMap((service) =>
      service.members.marks
        .filter((mark) => mark.marker === marker)
        .map((mark) => toHook(engine, service, mark)),
    );
  return { starts: of('OnStart'), stops: of('OnStop').reverse() };
}

/** A service reaches all that its dependencies do, and itself. In a cycle, only what it is made with counts. */
function dependenciesFirst(services: Service[]): Service[] {
  const count = (from: Service, follows?: (edge: Edge) => boolean): number =>
    new Paths(follows).explore([from]).reached.filter(hasHooks).length;
  return services
    .map((service) => ({
      service,
      all: count(service),
      immediate: count(service, (edge) => edge.immediate),
    }))
    .sort((a, b) => a.all - b.all || a.immediate - b.immediate)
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
