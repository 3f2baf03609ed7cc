import type { Need, Service } from './plan.js';
import type { Tracer } from './tracer.js';

/** The services that resolving a need resolves at once. */
export function servicesIn(need: Need): Service[] {
  switch (need.kind) {
    case 'service':
      return [need];
    case 'optionalValue':
      return [need.service];
    case 'all':
    case 'record':
      return need.items.flatMap(servicesIn);
    case 'owned':
    case 'ifSupplied':
      return servicesIn(need.inner);
    default:
      return [];
  }
}

/** Whether resolving a need resolves a service that has a trait. */
export const involves = (need: Need, trait: Tracer): boolean =>
  trait.any && servicesIn(need).some((service) => trait.has(service));

export const toRecord = (names: readonly string[], values: unknown[]): object =>
  Object.fromEntries(names.map((name, i) => [name, values[i]]));
