import { transient, type Lifetime } from '@tenon-di/lifetimes';
import type { Batch } from './batch.js';
import { behindAliases, type Service } from './plan.js';
import { wouldStayTransient } from './replaced.js';
import { Tracer } from './tracer.js';
import { REACHES_ARGUMENT } from './traits.js';

/**
 * Returns what gives the default to the services of a wired batch that state no lifetime. One that is made
 * with an argument or `CONSUMER` stays transient. If only its decorator is, it has to state that itself.
 */
export function defaultLifetime(lifetime: Lifetime): (batch: Batch) => void {
  if (lifetime === transient) return () => {};
  const withArgument = new Tracer(REACHES_ARGUMENT);
  return (batch) => {
    withArgument.extend(batch);
    const unstated = batch.services.filter(
      ({ blueprint, recipe }) => blueprint.lifetime === undefined && recipe !== 'alias',
    );
    for (const service of unstated) {
      if (service.origin === 'decorator' || withArgument.has(service)) continue;
      const { replaces } = service.blueprint;
      if (replaces && wouldStayTransient(replaces, batch.plan, withArgument)) continue;
      if (!service.asksForConsumer) service.lifetime = lifetime;
    }
    for (const service of unstated) {
      if (service.origin !== 'decorator') continue;
      const inner = decorated(service);
      // A value is a singleton, but its decorators keep the lifetime that they would have had.
      const { replaces } = inner.blueprint;
      if (inner.recipe !== 'value' || replaces === undefined) service.lifetime = inner.lifetime;
      else if (!wouldStayTransient(replaces, batch.plan, withArgument)) service.lifetime = lifetime;
    }
  };
}

/** The service whose lifetime a decorator shares. */
function decorated(decorator: Service): Service {
  const seen = new Set<Service>();
  let at = decorator;
  for (; at.origin === 'decorator' && !seen.has(at); at = behindAliases(at.inner!)) seen.add(at);
  return at;
}
