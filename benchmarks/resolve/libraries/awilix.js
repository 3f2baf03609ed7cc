import { asClass, createContainer, InjectionMode } from 'awilix';

export function wire(services) {
  // The mode that its manual recommends for speed.
  const container = createContainer({ injectionMode: InjectionMode.CLASSIC });
  for (const { type, name, lifetime } of services) {
    const dispose = type.prototype.dispose && ((instance) => instance.dispose());
    container.register(name, asClass(type, { lifetime: lifetime.toUpperCase(), dispose }));
  }
  return {
    container,
    getter:
      ({ name }) =>
      () =>
        container.resolve(name),
    requester:
      ({ name }) =>
      (keep) => {
        const scope = container.createScope();
        const root = scope.resolve(name);
        keep(root);
        return scope.dispose();
      },
  };
}
