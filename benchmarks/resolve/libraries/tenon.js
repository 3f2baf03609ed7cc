import { ContainerBuilder, Injectable } from '@tenon-di/core';
import { decorate } from './decorate.js';

export function wire(services, options) {
  const builder = new ContainerBuilder();
  for (const service of services)
    builder.add(decorate(Injectable({ lifetime: service.lifetime }), service));
  const container = builder.build(options);
  return {
    container,
    getter:
      ({ type }) =>
      () =>
        container.get(type),
    requester:
      ({ type }) =>
      (keep) => {
        const scope = container.createScope();
        const root = scope.get(type);
        keep(root);
        return scope.dispose();
      },
  };
}
