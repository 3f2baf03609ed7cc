import { createInjector, Scope } from 'typed-inject';

const provide = (injector, { name, type, lifetime }) =>
  injector.provideClass(name, type, lifetime === 'transient' ? Scope.Transient : Scope.Singleton);

export function wire(services) {
  for (const { type, depNames } of services) type.inject = depNames;
  // A scope is a child injector, which provides the scoped services and those above them.
  const firstScoped = services.findIndex(({ lifetime }) => lifetime === 'scoped');
  const perRequest = firstScoped < 0 ? [] : services.slice(firstScoped, -1);
  const injector = services
    .slice(0, firstScoped < 0 ? undefined : firstScoped)
    .reduce(provide, createInjector());
  return {
    getter:
      ({ name }) =>
      () =>
        injector.resolve(name),
    requester:
      ({ type }) =>
      (keep) => {
        const scope = injector.createChildInjector();
        const root = perRequest.reduce(provide, scope).injectClass(type);
        keep(root);
        return scope.dispose();
      },
  };
}
