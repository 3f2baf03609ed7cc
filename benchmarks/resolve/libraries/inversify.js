import { Container, injectable } from 'inversify';
import { decorate } from './decorate.js';

// Inversify has no scope that outlives a `get`, and disposes nothing. Its request scope shares
// instances within one `get`, and the benchmark disposes by hand.
const SCOPES = {
  singleton: 'inSingletonScope',
  scoped: 'inRequestScope',
  transient: 'inTransientScope',
};

export function wire(services, options) {
  const container = new Container(options);
  for (const service of services) {
    const binding = container.bind(decorate(injectable(), service)).toSelf();
    binding[SCOPES[service.lifetime]]();
  }
  return {
    getter:
      ({ type }) =>
      () =>
        container.get(type),
    requester:
      ({ type }) =>
      (keep) => {
        const root = container.get(type);
        keep(root);
        return root.orders.work.dispose();
      },
  };
}
