// Why nothing provides a class. `@Injectable` is the usual answer, and often the wrong one.
import { isMock, wrappedBy } from '../keys/classes.js';
import { isNative } from '../keys/functions.js';
import { nameOf } from '../keys/key.js';
import { injectableOf, isAbstract, nearestInjectable } from '../metadata/injectable.js';
import { ownMetadata } from '../metadata/reflect.js';
import { hidesClass } from '../metadata/signature.js';
import type { Plan, Service } from '../plan/plan.js';

export const LINK_WRAPPER =
  "have the decorator that returns the function give it the class's prototype, with the constructor of that left as it is";

/** Only `build()` brings such services, so a plan is searched once, however many misses follow. */
const useClasses = new WeakMap<Plan, Map<unknown, Service>>();

function serviceWithClass(plan: Plan, type: object): Service | undefined {
  if (!useClasses.has(plan)) {
    const users = plan.services.filter(
      ({ recipe, origin, key, target }) =>
        recipe === 'class' && origin !== 'decorator' && key !== target,
    );
    useClasses.set(plan, new Map(users.map((service) => [service.target, service])));
  }
  return useClasses.get(plan)!.get(type);
}

export function fixForUnprovidedClass(plan: Plan, type: object): string {
  const name = nameOf(type);
  const user = serviceWithClass(plan, type);
  if (user !== undefined) {
    const key = user.origin === 'member' ? `all(${user.name})` : user.name;
    return `${name} is only the useClass of ${user.name}: ask for ${key}, or add(${name}) too.`;
  }
  if (isAbstract(type)) return `${name} is abstract: add(${name}, { useClass }) with a subclass.`;
  if (isMock(type)) return `add(${name}), or replace(${name}, { useValue }).`;
  if (hidesClass(type))
    return `a decorator may have hidden the class, with its @Injectable: ${LINK_WRAPPER}.`;
  if (isNative(wrappedBy(type) ?? type))
    return `${name} is built in: add(${name}, { useFactory }), or ask for a token with @Inject.`;
  if (ownMetadata('__injectable__', type) !== undefined)
    return `the @Injectable() on ${name} is that of Nest: import it from tenon-di.`;

  const base = nearestInjectable(type);
  const above = 'if a decorator made it of that class, put @Injectable above that decorator';
  const inherits = base && injectableOf(base) && !isAbstract(base);
  if (inherits && nameOf(base) === name)
    return `this is a subclass of the ${name} that has @Injectable, and does not inherit that: ${above}; otherwise add() it.`;
  const wrapped = inherits
    ? ` It does not inherit the @Injectable of ${nameOf(base)}; ${above}.`
    : '';
  return `put @Injectable() on ${name}, or register it: add(${name}), or add(${name}, { useClass }) if it is abstract.${wrapped}`;
}
