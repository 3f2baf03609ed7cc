import { wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import type { FormKind } from '../keys/forms.js';
import { nameOf } from '../keys/key.js';
import { declaredAs } from '../metadata/injectable.js';
import { markedIn } from './marks.js';
import { behindAliases, type Service } from './plan.js';

/** A graph as JSON data. Later releases may add fields. */
export interface GraphDescription {
  /** Every service that has been verified so far. */
  services: ServiceDescription[];
}

/** One service in a `GraphDescription`. */
export interface ServiceDescription {
  /** Unique in the graph: the name, numbered where several services share it. */
  id: string;
  /** The name of its key. */
  name: string;
  /** The lifetime's name. An alias has that of its target. */
  lifetime: string;
  /** `class`, `factory`, `asyncFactory`, `value`, `alias`, `scopeValue` or `argument`. */
  provider: string;
  /** The class that is constructed, if it has another name than the service. */
  implementation?: string;
  /** The family that provides it, as in `Repository[*]`. */
  family?: string;
  /** The name of the module that registered it, or else its source folder, if that is known. */
  group?: string;
  /** Present if its module keeps it to itself. */
  private?: true;
  /** If it asks for `marked`: the ids of the services that have those marks. */
  marked?: string[];
  /** Present if it has an `@OnStart` or an `@OnStop`. */
  hooks?: ('OnStart' | 'OnStop')[];
  /** Whether its own creation is awaited. */
  async: boolean;
  /** What it asks for. */
  dependencies: {
    /** The `id` of the service that is asked for. */
    id: string;
    /** The outermost form, or `'direct'`. */
    kind: FormKind | 'direct';
    /** Every form, outermost first. */
    forms: FormKind[];
    /** The ids of the arguments and scope values that its factory's caller supplies. */
    arguments?: string[];
  }[];
}

/** The ids of services. One never changes, since services only join a plan at its end. */
export class Ids {
  readonly byService = new Map<Service, string>();
  private readonly counts = new Map<string, number>();
  private readonly taken = new Set<string>();

  /** Gives ids to those that have none. The list has to begin with those that have. */
  extend(services: readonly Service[]): Map<Service, string> {
    const { byService, counts, taken } = this;
    for (const service of services.slice(byService.size)) {
      const { name } = service;
      let id = name;
      while (taken.has(id)) {
        counts.set(name, (counts.get(name) ?? 1) + 1);
        id = `${name}#${counts.get(name)}`;
      }
      taken.add(id);
      byService.set(service, id);
    }
    return byService;
  }
}

export const assignIds = (services: readonly Service[]): Map<Service, string> =>
  new Ids().extend(services);

export function describe(ids: ReadonlyMap<Service, string>): GraphDescription {
  const idsByKey = new Map([...ids].map(([{ key }, id]) => [key, id]));
  const all = [...ids.keys()];
  const targetsOf = (marker: unknown): string[] =>
    markedIn(all, marker).map(({ service }) => ids.get(service)!);
  const services = [...ids].map(([service, id]): ServiceDescription => {
    const { name, implementation, family } = service;
    const hooks = (['OnStart', 'OnStop'] as const).filter((hook) =>
      service.members.marks.some(({ marker }) => marker === hook),
    );
    const group = service.blueprint.module?.group ?? folderOf(service);
    return {
      id,
      name,
      lifetime: behindAliases(service).lifetime.name,
      provider: service.recipe,
      ...(implementation === name ? {} : { implementation }),
      ...(family === undefined ? {} : { family: nameOf(family) }),
      ...(group === undefined ? {} : { group }),
      ...(service.isPrivate && { private: true }),
      ...(service.markers.length > 0 && {
        marked: [...new Set(service.markers.flatMap(targetsOf))],
      }),
      ...(hooks.length > 0 && { hooks }),
      async: service.isAsync,
      dependencies: service.edges.map(({ to, via, supplies }) => ({
        id: ids.get(to)!,
        kind: via[0] ?? 'direct',
        forms: [...via],
        ...(supplies.length === 0 ? {} : { arguments: supplies.map((key) => idsByKey.get(key)!) }),
      })),
    };
  });
  return { services };
}

function folderOf({ recipe, target }: Service): string | undefined {
  let type = recipe === 'class' ? (target as object) : undefined;
  if (type !== undefined && compiledOf(type) === undefined)
    type = declaredAs(type) ?? wrappedBy(type);
  return type && /^(.+)\//.exec(compiledOf(type)?.file ?? '')?.[1];
}
