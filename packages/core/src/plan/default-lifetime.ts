import { transient, type Lifetime } from '@tenon-di/lifetimes';
import { isArgument } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { isSelfProviding } from '../metadata/injectable.js';
import { ofClass } from '../registration/registration.js';
import type { Batch } from './batch.js';
import { leavesOf } from './dependencies.js';
import { behindAliases, type Blueprint, type Plan, type Service } from './plan.js';
import { Tracer } from './tracer.js';
import { REACHES_ARGUMENT } from './traits.js';
import { readBlueprint } from './wiring.js';

/** Returns what gives the default to the services of a wired batch that state no lifetime. */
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
      if (service.origin === 'decorator') service.lifetime = decorated(service).lifetime;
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

const leavesIn = (blueprint: Blueprint, onlyImmediate: boolean): unknown[] =>
  readBlueprint(blueprint, false).asks.flatMap((ask) => leavesOf(ask.dependency, onlyImmediate));

/**
 * A replacement keeps the lifetime of what it replaces. That is not in the graph to be traced, and
 * neither is what only it asks for.
 */
function wouldStayTransient(replaced: Blueprint, plan: Plan, withArgument: Tracer): boolean {
  if (leavesIn(replaced, false).some((leaf) => kindOf(leaf) === 'consumer')) return true;
  const keys = new Set(leavesIn(replaced, true));
  for (const key of keys) {
    if (isArgument(key)) return true;
    const planned = plan.byKey.get(key);
    if (planned !== undefined) {
      if ([planned].flat().some((service) => withArgument.has(service))) return true;
      continue;
    }
    const unplanned = plan.familyOf(key)?.registration ?? (isSelfProviding(key) && ofClass(key));
    if (unplanned && unplanned.lifetime?.sharing !== 'owner')
      for (const leaf of leavesIn(unplanned, true)) keys.add(leaf);
  }
  return false;
}
