import {
  count,
  findingsOf,
  fullLabelOf,
  groupBy,
  lifetimeOf,
  linksOf,
  serviceCount,
  type Finding,
  type Graph,
  type Link,
  type Service,
} from '../src/graph.js';
import type { Highlight } from './scene.js';

export interface Group {
  /** No service has this id, so that both can be in one drawing. */
  readonly id: string;
  readonly name: string;
  readonly members: Service[];
}

/** What the page asks of a graph. */
export class Model {
  readonly services: readonly Service[];
  readonly links: readonly Link[];
  readonly findings: readonly Finding[];
  /** With one for the services that have none; empty unless they divide the graph. */
  readonly groups: readonly Group[];
  readonly outgoing: ReadonlyMap<string, Link[]>;
  readonly incoming: ReadonlyMap<string, Link[]>;
  /** The lifetimes that the filter leaves out. */
  readonly hidden = new Set<string>();
  /** By id, from the most important down. */
  highlights: ReadonlyMap<string, Highlight> = new Map();
  private readonly byId: Map<string, Service>;
  private readonly byName = new Map<string | undefined, Group>();

  constructor(graph: Graph) {
    this.services = graph.services;
    this.byId = new Map(graph.services.map((service) => [service.id, service]));
    this.links = linksOf(graph).map((link) => ({ ...link, label: fullLabelOf(link) }));
    this.findings = findingsOf(graph);
    this.outgoing = groupBy(this.links, 'from');
    this.incoming = groupBy(this.links, 'to');
    for (const service of graph.services) this.groupOf(service).members.push(service);
    this.groups = this.byName.size > 1 ? [...this.byName.values()] : [];
  }

  has(id: string): boolean {
    return this.byId.has(id);
  }

  service(id: string): Service {
    return this.byId.get(id)!;
  }

  /** A missing key is with the first service that needs it. */
  groupOf(service: Service): Group {
    const [needer] = service.provider === 'missing' ? this.dependentsOf(service.id) : [];
    const name = (needer ?? service).group;
    if (!this.byName.has(name)) {
      let id = `group ${this.byName.size}`;
      while (this.byId.has(id)) id += '+';
      this.byName.set(name, { id, name: name ?? '(no group)', members: [] });
    }
    return this.byName.get(name)!;
  }

  /** Those that the filter lets through. */
  shown(services: readonly Service[] = this.services): Service[] {
    return services.filter((service) => !this.hidden.has(lifetimeOf(service)));
  }

  dependenciesOf(id: string): Service[] {
    return this.others(id, this.outgoing, 'to');
  }

  dependentsOf(id: string): Service[] {
    return this.others(id, this.incoming, 'from');
  }

  /** What no other service depends on. A dependent that is filtered out still counts. */
  unused(): Service[] {
    return this.shown().filter(({ id }) => this.dependentsOf(id).length === 0);
  }

  /** All that have a dependent, from the most used down. */
  used(): Service[] {
    return ranked(this.shown(), ({ id }) => this.dependentsOf(id).length).filter(
      ({ id }) => this.dependentsOf(id).length > 0,
    );
  }

  /** The services that have each word, the best match first. The filter does not apply. */
  search(text: string): Service[] {
    const words = text.trim().toLowerCase().split(/\s+/);
    const hasAll = (...fields: (string | undefined)[]): boolean =>
      words.every((word) => fields.some((field) => field?.toLowerCase().includes(word)));
    const matches = this.services.filter(({ id, implementation, group, family }) =>
      hasAll(id, implementation, group, family),
    );
    const byName = matches.filter(({ id, implementation }) => hasAll(id, implementation));
    return [
      ...new Set([...this.named(text), ...ranked(byName, ({ id }) => -id.length), ...matches]),
    ];
  }

  /** The services that are called just this, by their id before their class, and in any case of letters last. */
  named(text: string): Service[] {
    const name = text.trim();
    const exactness = ({ id, implementation }: Service): number =>
      [id, implementation].reduce(
        (best, each, i) =>
          Math.max(
            best,
            each === name ? 4 - i : each?.toLowerCase() === name.toLowerCase() ? 2 - i : 0,
          ),
        0,
      );
    return ranked(
      this.services.filter((service) => exactness(service) > 0),
      exactness,
    );
  }

  /** As in `3 services, 1 missing`, or with a filter `2 of 3 services`. */
  sizeOf({ members }: Group): string {
    const shown = this.shown(members);
    const [some, all] = [shown, members].map((services) => serviceCount({ services })) as [
      number,
      number,
    ];
    const missing = shown.length > some ? `, ${shown.length - some} missing` : '';
    return (some < all ? `${some} of ` : '') + count(all, 'service') + missing;
  }

  private others(id: string, links: ReadonlyMap<string, Link[]>, end: 'from' | 'to'): Service[] {
    const ids = new Set(links.get(id)?.map((link) => link[end]));
    ids.delete(id);
    return [...ids].map((other) => this.service(other));
  }
}

/** From the highest score down, and otherwise as they were. */
export const ranked = <T>(list: readonly T[], scoreOf: (each: T) => number): T[] =>
  list
    .map((each) => ({ each, score: scoreOf(each) }))
    .sort((a, b) => b.score - a.score)
    .map(({ each }) => each);
