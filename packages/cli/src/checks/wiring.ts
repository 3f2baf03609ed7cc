// Which services each service is given, in a form that two runs of one app can be compared by.
import type { Graph } from '../graph.js';

/** By a service's name: what it is given. Services that share a name share an entry. */
export type Wiring = [service: string, given: string[]][];

/** Compilers rename classes: `Mailer` may be `_Mailer` or `Mailer2`, and one with no name is named for its export. */
const asWritten = (name: string): string =>
  name.replace(/[\w$]*_default\b|\bdefault_\d+/g, 'default').replace(/\b_+|(?<=\p{L})\d+\b/gu, '');

export function wiringOf({ services }: Graph): Wiring {
  const names = new Map(services.map(({ id, name }) => [id, name]));
  const wiring = new Map<string, Set<string>>();
  for (const { name, implementation = name, dependencies } of services) {
    const given = wiring.get(implementation) ?? new Set();
    wiring.set(implementation, given);
    // What is there is given whether or not it is optional.
    for (const { id, forms } of dependencies) {
      const wrappers = forms.filter((form) => form !== 'optional');
      given.add(wrappers.reduceRight((inner, form) => `${form}(${inner})`, names.get(id)!));
    }
  }
  return [...wiring].map(([service, given]) => [service, [...given]]);
}

export interface Difference {
  readonly service: string;
  readonly onlyInFirst: string[];
  readonly onlyInSecond: string[];
}

/** Among the services that both have. */
export function differences(first: Wiring, second: Wiring): Difference[] {
  const others = new Map(second);
  const without = (list: string[], rest: string[]): string[] => {
    const known = new Set(rest.map(asWritten));
    return list.filter((each) => !known.has(asWritten(each)));
  };
  return first.flatMap(([service, given]) => {
    const other = others.get(service) ?? given;
    const [onlyInFirst, onlyInSecond] = [without(given, other), without(other, given)];
    return onlyInFirst.length + onlyInSecond.length > 0
      ? { service, onlyInFirst, onlyInSecond }
      : [];
  });
}
