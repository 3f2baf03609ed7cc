// Wording that several rules share.
import { baseOf, isMock, isNative, wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { nameOf } from '../keys/key.js';
import { injectableOf, isAbstract, nearestInjectable } from '../metadata/injectable.js';
import { locationOf, type InjectionPoint } from '../metadata/injection-point.js';
import { ownMetadata } from '../metadata/reflect.js';
import type { Plan, Service } from '../plan/plan.js';
import { hidesClass } from '../source/signature.js';

/** A class may serve several keys, or be the base of several services; each injection point is one cause. */
export function* distinctPoints(
  services: Iterable<Service>,
  causeOf: (point: InjectionPoint) => unknown,
): Generator<[Service, InjectionPoint]> {
  const seen = new Map<object, Set<unknown>>();
  for (const service of services) {
    for (const point of service.points) {
      const cause = causeOf(point);
      const declarer = point.declarer ?? service;
      const causes = seen.get(declarer) ?? new Set();
      if (cause === undefined || causes.has(cause)) continue;
      seen.set(declarer, causes.add(cause));
      yield [service, point];
    }
  }
}

/** An anonymous subclass goes by the name of its base, which misleads where both are spoken of. */
export function nameOfDeclarer(type: object): string {
  const isMixin = (type as { name: unknown }).name === '' && baseOf(type) && !wrappedBy(type);
  return isMixin ? `an anonymous subclass of ${nameOf(type)}` : nameOf(type);
}

export const nounOf = ({ slot }: InjectionPoint): string =>
  typeof slot === 'number' ? 'parameter' : 'property';

/** As in `parameter 2 of Signup`, and then its place between commas, if that is known. */
export function subjectOf(service: Service, point: InjectionPoint): string {
  const declarer = point.declarer === undefined ? service.name : nameOf(point.declarer);
  const slot = typeof point.slot === 'number' ? point.slot + 1 : String(point.slot);
  const site = locationOf(point);
  return `${nounOf(point)} ${slot} of ${declarer}${site === undefined ? '' : `, ${site},`}`;
}

// Why nothing provides a class. `@Injectable` is the usual answer, and often the wrong one.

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

export function fixForUnprovidedClass(
  plan: Plan,
  type: object,
  points: readonly InjectionPoint[],
): string {
  const name = nameOf(type);
  const user = serviceWithClass(plan, type);
  if (user !== undefined) {
    const key = user.origin === 'member' ? `all(${user.name})` : user.name;
    return `${name} is only the useClass of ${user.name}: ask for ${key}, or add(${name}) too.`;
  }
  // The plugin tells that of a class with no decorator, too, where it is the type of a parameter.
  const slots = points.flatMap(
    ({ declarer, slot }) => (declarer && compiledOf(declarer)?.parameters?.[slot as number]) ?? [],
  );
  if (isAbstract(type) || slots.some((slot) => slot.isAbstract && slot.key?.() === type))
    return `${name} is abstract: add(${name}, { useClass }) with a subclass.`;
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
