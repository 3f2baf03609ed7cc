// What the rules about single parameters and properties have in common.
import { baseOf, wrappedBy } from '../keys/classes.js';
import { nameOf } from '../keys/key.js';
import { siteOf, type Ask } from '../metadata/ask.js';
import type { Service } from '../plan/plan.js';

/** A class may serve several keys, or be the base of several services; each of its asks is one cause. */
export function* distinctAsks(
  services: Iterable<Service>,
  causeOf: (ask: Ask) => unknown,
): Generator<[Service, Ask]> {
  const seen = new Map<object, Set<unknown>>();
  for (const service of services) {
    for (const ask of service.asks) {
      const cause = causeOf(ask);
      const declarer = ask.declarer ?? service;
      const causes = seen.get(declarer) ?? new Set();
      if (cause === undefined || causes.has(cause)) continue;
      seen.set(declarer, causes.add(cause));
      yield [service, ask];
    }
  }
}

/** An anonymous subclass goes by the name of its base, which misleads where both are spoken of. */
export function nameOfDeclarer(type: object): string {
  const isMixin = (type as { name: unknown }).name === '' && baseOf(type) && !wrappedBy(type);
  return isMixin ? `an anonymous subclass of ${nameOf(type)}` : nameOf(type);
}

export const nounOf = ({ slot }: Ask): string =>
  typeof slot === 'number' ? 'parameter' : 'property';

/** As in `parameter 2 of Signup`, and then its place between commas, if that is known. */
export function subjectOf(service: Service, ask: Ask): string {
  const declarer = ask.declarer === undefined ? service.name : nameOf(ask.declarer);
  const slot = typeof ask.slot === 'number' ? ask.slot + 1 : String(ask.slot);
  const site = siteOf(ask);
  return `${nounOf(ask)} ${slot} of ${declarer}${site === undefined ? '' : `, ${site},`}`;
}
