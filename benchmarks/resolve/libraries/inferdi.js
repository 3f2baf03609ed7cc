import { Container } from '@inferdi/inferdi';

export function wire(services, options) {
  const container = new Container(options);
  for (const { name, type, depNames, lifetime } of services)
    container.registerClass(name, type, depNames, lifetime);
  return {
    getter:
      ({ name }) =>
      () =>
        container.get(name),
    requester:
      ({ name }) =>
      (keep) => {
        const scope = container.createScope();
        const root = scope.get(name);
        keep(root);
        return scope.dispose();
      },
  };
}
