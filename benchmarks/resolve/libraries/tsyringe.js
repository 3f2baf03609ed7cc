import { decorate } from './decorate.js';
import { container, injectable, Lifecycle } from 'tsyringe';

const LIFECYCLES = {
  singleton: Lifecycle.Singleton,
  scoped: Lifecycle.ContainerScoped,
  transient: Lifecycle.Transient,
};

export function wire(services) {
  for (const service of services) {
    const type = decorate(injectable(), service);
    container.register(type, { useClass: type }, { lifecycle: LIFECYCLES[service.lifetime] });
  }
  return {
    getter:
      ({ type }) =>
      () =>
        container.resolve(type),
    requester:
      ({ type }) =>
      (keep) => {
        const scope = container.createChildContainer();
        const root = scope.resolve(type);
        keep(root);
        return scope.dispose();
      },
  };
}
