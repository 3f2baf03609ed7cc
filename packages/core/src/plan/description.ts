import type { FormKind } from '../keys/forms.js';
import { behindAliases, type Service } from './plan.js';

/** A graph as JSON data. Later releases may add fields. */
export interface GraphDescription {
  services: ServiceDescription[];
}

export interface ServiceDescription {
  /** Unique in the graph: the name, numbered where several services share it. */
  id: string;
  name: string;
  /** The lifetime's name. An alias has that of its target. */
  lifetime: string;
  /** `class`, `factory`, `asyncFactory`, `value`, `alias` or `scopeValue`. */
  provider: string;
  /** The class that is constructed, if it has another name than the service. */
  implementation?: string;
  /** Whether its own creation is awaited. */
  async: boolean;
  dependencies: {
    id: string;
    /** The outermost form, or `'direct'`. */
    kind: FormKind | 'direct';
    /** Every form, outermost first. */
    forms: FormKind[];
  }[];
}

export function assignIds(services: readonly Service[]): Map<Service, string> {
  const ids = new Map<Service, string>();
  const counts = new Map<string, number>();
  const taken = new Set<string>();
  for (const service of services) {
    const { name } = service;
    let id = name;
    while (taken.has(id)) {
      counts.set(name, (counts.get(name) ?? 1) + 1);
      id = `${name}#${counts.get(name)}`;
    }
    taken.add(id);
    ids.set(service, id);
  }
  return ids;
}

export function describe(ids: ReadonlyMap<Service, string>): GraphDescription {
  const services = [...ids].map(([service, id]): ServiceDescription => {
    const { name, implementation } = service;
    return {
      id,
      name,
      lifetime: behindAliases(service).lifetime.name,
      provider: service.recipe,
      ...(implementation === name ? {} : { implementation }),
      async: service.isAsync,
      dependencies: service.edges.map(({ to, via }) => ({
        id: ids.get(to)!,
        kind: via[0] ?? 'direct',
        forms: [...via],
      })),
    };
  });
  return { services };
}
