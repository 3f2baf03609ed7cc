import { transient } from '@tenon-di/lifetimes';
import { isSelfProviding } from '../metadata/injectable.js';
import { ofClass, type Registration } from '../registration/registration.js';
import type { Calls, Registry } from '../registration/registry.js';
import type { Batch } from './batch.js';
import type { Service } from './plan.js';
import { wire } from './wiring.js';

/** Fills the first batch of a plan from a builder's calls. */
export function planRegistrations(batch: Batch, registry: Registry): void {
  registry.calls.forEach((calls) => {
    const only =
      calls.added.length === 1 && !calls.replacement && !calls.decorators && calls.added[0];
    if (only && !only.multi) batch.plan.byKey.set(calls.key, batch.create(only));
    else planKey(batch, registry, calls);
  });
  wire(batch);
}

/** Adds a stand-in for the caller that asks for `dependencies`, and whatever that finds. */
export function planRequest(batch: Batch, dependencies: readonly unknown[]): Service {
  const request = batch.create({
    key: 'the caller',
    recipe: 'request',
    target: undefined,
    lifetime: transient,
    deps: dependencies,
  });
  wire(batch);
  return request;
}

/** As `planRequest`, for a `get`. Its key may come from users' input. */
export function planLookUp(batch: Batch, dependency: unknown): Service {
  batch.isLookUp = true;
  return planRequest(batch, [dependency]);
}

function planKey(batch: Batch, registry: Registry, calls: Calls): void {
  const { key, added, decorators } = calls;
  const winners = registry.winners(calls);
  const isFound = winners.length === 0;
  if (isFound && !isSelfProviding(key)) {
    decorate(batch, registry, batch.standInFor(key), decorators!, undefined);
    return;
  }
  const services = (isFound ? [ofClass(key)] : winners).map((registration) => {
    const service = batch.create(registration);
    if (isFound) service.origin = 'found';
    else if (registration.multi) service.origin = 'member';
    return decorators ? decorate(batch, registry, service, decorators, registration) : service;
  });
  if (added.length > 1 && added.some(({ multi }) => !multi)) batch.duplicates.push(services);
  const isCollection = !isFound && winners.every(({ multi }) => multi);
  batch.plan.byKey.set(key, isCollection ? services : services[0]!);
}

function decorate(
  batch: Batch,
  registry: Registry,
  service: Service,
  decorators: readonly Registration[],
  decorated: Registration | undefined,
): Service {
  const lifetime = decorated ? registry.lifetimeOf(decorated) : transient;
  return decorators.reduce((inner, decorator) => {
    const outer = batch.create({ ...decorator, lifetime, eager: inner.eager });
    outer.origin = 'decorator';
    outer.inner = inner;
    return outer;
  }, service);
}
