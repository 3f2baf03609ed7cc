import type { Problem } from '@tenon-di/core';
import type { BrokenGraph } from '@tenon-di/core/internal';

/** A graph with its problems and warnings, of which a sound one has none. */
export type Graph = Required<BrokenGraph>;
export type Service = Graph['services'][number];

export interface Link {
  readonly from: string;
  readonly to: string;
  readonly kind: string;
  /** As in `factory(owned)`; empty for a direct dependency. */
  readonly label: string;
  /** The ids of what the caller of its factory supplies. */
  readonly supplies?: readonly string[];
  /** Whether it is on the path of a problem. */
  readonly faulty: boolean;
}

/** The dependencies, each once. */
export function linksOf({ services, problems }: Graph): Link[] {
  const faulty = new Set(
    problems.flatMap(({ ids }) => ids.slice(1).map((id, i) => JSON.stringify([ids[i], id]))),
  );
  const links = new Map<string, Link>();
  for (const { id: from, dependencies, marked = [] } of services) {
    const marks = marked.map((id) => ({ id, kind: 'marked', forms: ['marked'], arguments: [] }));
    for (const { id: to, kind, forms, arguments: listed = [] } of [...dependencies, ...marks]) {
      const label = forms.reduceRight<string>(
        (inner, form) => (inner ? `${form}(${inner})` : form),
        '',
      );
      const identity = JSON.stringify([from, to, label]);
      links.set(identity, {
        from,
        to,
        kind,
        label,
        supplies: [...new Set([...(links.get(identity)?.supplies ?? []), ...listed])],
        faulty: faulty.has(JSON.stringify([from, to])),
      });
    }
  }
  return [...links.values()];
}

/** As in `factory(owned) with Month, Payload`. */
export const fullLabelOf = ({ label, supplies = [] }: Link): string =>
  supplies.length === 0 ? label : `${label} with ${supplies.join(', ')}`;

export function groupBy(links: readonly Link[], end: 'from' | 'to'): Map<string, Link[]> {
  const groups = new Map<string, Link[]>();
  for (const link of links) {
    if (!groups.has(link[end])) groups.set(link[end], []);
    groups.get(link[end])!.push(link);
  }
  return groups;
}

/** A service and all that links lead to from it, nearest first. `links` are grouped by their other end. */
export function reachable(
  id: string,
  links: ReadonlyMap<string, Link[]>,
  end: 'from' | 'to',
): Set<string> {
  const found = new Set([id]);
  for (const each of found) for (const link of links.get(each) ?? []) found.add(link[end]);
  return found;
}

/** A problem or a warning, as the page numbers them. */
export type Finding = Graph['problems'][number] & { readonly kind: 'problem' | 'warning' };

export const findingsOf = ({ problems, warnings }: Graph): Finding[] => [
  ...problems.map((problem) => ({ ...problem, kind: 'problem' as const })),
  ...warnings.map((warning) => ({ ...warning, kind: 'warning' as const })),
];

/** A hint is a warning that `--strict` lets pass. */
export type Listed = Problem & { readonly hint?: true };

export const withoutIds = ({ code, path, message, hint }: Listed): Listed => ({
  code,
  path,
  message,
  ...(hint && { hint }),
});

export const lifetimeOf = ({ provider, lifetime }: Service): string =>
  provider === 'missing' ? provider : lifetime;

/** The line under a service's name. */
export function captionOf(service: Service): string {
  const provider = { alias: 'alias', value: 'value', scopeValue: 'scope value' }[service.provider];
  return [
    lifetimeOf(service),
    service.async && 'async',
    service.private && 'private',
    provider,
    service.implementation,
    ...(service.hooks ?? []).map((hook) => `@${hook}`),
  ]
    .filter(Boolean)
    .join(', ');
}

export const fullCaptionOf = (service: Service): string =>
  captionOf(service) + (service.family === undefined ? '' : `, from ${service.family}`);

export const count = (n: number, one: string, many = `${one}s`): string =>
  `${n} ${n === 1 ? one : many}`;

/** As in `2 problems and 1 warning`; empty if there are none. */
export const tallyOf = ({ problems, warnings }: Graph): string =>
  [
    problems.length && count(problems.length, 'problem'),
    warnings.length && count(warnings.length, 'warning'),
  ]
    .filter(Boolean)
    .join(' and ');

/** A missing key is drawn, but is no service. */
export const serviceCount = ({ services }: Pick<Graph, 'services'>): number =>
  services.filter(({ provider }) => provider !== 'missing').length;

export function summaryOf(graph: Graph): string {
  const links = graph.services.reduce((sum, { dependencies }) => sum + dependencies.length, 0);
  return `${count(serviceCount(graph), 'service')}, ${count(links, 'dependency', 'dependencies')}`;
}

/** By id. Services that share a name, as the members of a collection do, are told apart by their classes. */
export function labelsOf({ services }: Pick<Graph, 'services'>): Map<string, string> {
  const shared = new Set(services.filter(({ id, name }) => id !== name).map(({ name }) => name));
  return new Map(
    services.map(({ id, name, implementation }) => [
      id,
      implementation && shared.has(name) ? `${id} (${implementation})` : id,
    ]),
  );
}
