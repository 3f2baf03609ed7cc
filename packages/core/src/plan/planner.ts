import { transient } from '@tenon-di/lifetimes';
import { isFamily } from '../keys/key.js';
import { isSelfProviding } from '../metadata/injectable.js';
import { classesToAdd } from '../registration/listings.js';
import { ofClass, type Module } from '../registration/registration.js';
import { isProvided, type Calls, type Registry } from '../registration/registry.js';
import type { Batch } from './batch.js';
import { Service } from './plan.js';
import { wire } from './wiring.js';

/** Fills the first batch of a plan from a builder's calls. */
export function planRegistrations(batch: Batch, registry: Registry): void {
  const hasFamilies = registry.families.size > 0;
  const listed = classesToAdd(registry);
  registry.families.forEach((calls, key) => planFamily(batch, registry, calls, key));
  registry.calls.forEach((calls) => {
    if (hasFamilies && isFamily(calls.key)) return;
    const only =
      calls.added.length === 1 && !calls.replacement && !calls.decorators && calls.added[0];
    if (only && !only.multi) batch.plan.byKey.set(calls.key, batch.create(only));
    else planKey(batch, registry, calls, listed.get(calls.key));
  });
  for (const [type, module] of listed) {
    if (batch.plan.byKey.has(type)) continue;
    batch.plan.byKey.set(type, batch.create({ ...ofClass(type), module }));
  }
  wire(batch);
  batch.plan.isBuilt = true;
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

/** `lister` is the module whose `addAll` has the key. */
function planKey(batch: Batch, registry: Registry, calls: Calls, lister?: Module): void {
  const { key, added, decorators } = calls;
  const winners = registry.winners(calls);
  const isFound = winners.length === 0;
  const family = isFound ? batch.plan.familyOf(key) : undefined;
  if (family !== undefined) {
    const keys = [key, family.registration.key];
    batch.createNamed(
      key,
      family,
      registry.decorators.filter((each) => keys.includes(each.key)),
    );
    return;
  }
  if (isFound && !isSelfProviding(key)) return planMissing(batch, calls);
  const services = (isFound ? [{ ...ofClass(key), module: lister }] : winners).map(
    (registration) => {
      const service = batch.create(registration);
      if (isFound) service.origin = 'found';
      else if (registration.multi) service.origin = 'member';
      return decorators
        ? batch.decorate(service, decorators, registry.lifetimeOf(registration))
        : service;
    },
  );
  if (added.length > 1 && added.some(({ multi }) => !multi)) batch.duplicates.push(services);
  const isCollection = !isFound && winners.every(({ multi }) => multi);
  batch.plan.byKey.set(key, isCollection ? services : services[0]!);
}

/** A family is no service. The plan keeps a copy, since the builder may be given more calls. */
function planFamily(batch: Batch, registry: Registry, calls: Calls, key: unknown): void {
  if (!isProvided(calls)) return planMissing(batch, calls);
  const registration = registry.winners(calls)[0]!;
  const decorators = [...(calls.decorators ?? [])];
  const lifetime = registry.lifetimeOf(registration);
  batch.plan.families.set(key, { registration, decorators, lifetime });
  if (calls.added.length > 1) batch.duplicates.push([new Service(-1, registration)]);
}

/** For a key that is only decorated. */
function planMissing(batch: Batch, { key, decorators }: Calls): void {
  batch.decorate(batch.standInFor(key), decorators!, transient);
}
