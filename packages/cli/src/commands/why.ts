import { distance } from 'fastest-levenshtein';
import {
  count,
  fullCaptionOf,
  fullLabelOf,
  groupBy,
  labelsOf,
  linksOf,
  reachable,
  type Graph,
  type Link,
  type Service,
} from '../graph.js';
import { bold, dim, printable, UsageError, type Outcome } from '../terminal.js';

/** A graph of diamonds has more paths than could ever be printed. */
const MAX_PATHS = 25;

const namesOf = ({ id, name, implementation, family }: Service): string[] => [
  id,
  name,
  implementation ?? name,
  // A family stands for all its members, with or without its `[*]`.
  ...(family === undefined ? [] : [family, family.replace(/\[\*\]$/, '')]),
];

export function why(graph: Graph, name: string): Outcome {
  // A member of a family may be given as its type is written.
  const spellings = [name, name.replace(/<(.*)>$/, '[$1]')];
  const matches = graph.services.filter((service) =>
    namesOf(service).some((each) => spellings.includes(each)),
  );
  if (matches.length === 0)
    throw new UsageError(`No service is called ${name}.${suggest(graph, name)}`);
  const links = linksOf(graph);
  const incoming = groupBy(links, 'to');
  const labels = labelsOf(graph);
  const parts = matches.map((service) =>
    [
      titleOf(service),
      ...suppliersOf(service, links),
      ...dependentsOf(service, incoming, (id) => labels.get(id)!),
    ].join('\n'),
  );
  return { output: parts.join('\n\n'), exitCode: 0 };
}

function suggest({ services }: Graph, name: string): string {
  const wanted = name.toLowerCase();
  const near = [...new Set(services.flatMap(namesOf))]
    .map((each) => ({ each, apart: distance(wanted, each.toLowerCase()) }))
    .filter(
      ({ each, apart }) =>
        apart <= Math.max(2, name.length / 3) || each.toLowerCase().includes(wanted),
    )
    .sort((a, b) => a.apart - b.apart)
    .slice(0, 3);
  return near.length === 0 ? '' : ` Did you mean ${near.map(({ each }) => each).join(' or ')}?`;
}

type Show = (id: string) => string;

const titleOf = (service: Service): string =>
  `${bold(printable(service.id))} (${printable(fullCaptionOf(service))})`;

function suppliersOf({ id, provider }: Service, links: readonly Link[]): string[] {
  const factories = links.filter(({ supplies }) => supplies?.includes(id));
  if (factories.length === 0 && provider === 'argument')
    return ['No factory in the graph supplies it.'];
  return factories.map(({ from, to }) => printable(`Supplied by ${from}, to its factory of ${to}`));
}

function dependentsOf(service: Service, incoming: Map<string, Link[]>, show: Show): string[] {
  const direct = new Set(incoming.get(service.id)?.map(({ from }) => from));
  if (direct.size === 0)
    return ['No service depends on it. A handler may, or code that calls get().'];
  const indirect = [...reachable(service.id, incoming, 'from')]
    .slice(1)
    .filter((id) => !direct.has(id));
  const list = (ids: string[], how: string): string[] =>
    ids.length === 0
      ? []
      : [
          `Needed ${how} by ${count(ids.length, 'service')}: ${printable(ids.map(show).join(', '))}`,
        ];

  const paths: string[] = [];
  for (const path of pathsTo(service.id, incoming, show)) {
    if (paths.push(`  ${printable(path)}`) <= MAX_PATHS) continue;
    paths[MAX_PATHS] = dim('  There are more paths. Ask about a service on these to see its part.');
    break;
  }
  return [...list([...direct], 'directly'), ...list(indirect, 'indirectly'), '', ...paths];
}

/** Each path from a service that nothing more depends on, short of a cycle. */
function* pathsTo(id: string, incoming: Map<string, Link[]>, show: Show): Generator<string> {
  const stack = [{ ids: [id], text: show(id) }];
  for (let path = stack.pop(); path !== undefined; path = stack.pop()) {
    const { ids, text } = path;
    const above = (incoming.get(ids[0]!) ?? []).filter(({ from }) => !ids.includes(from));
    if (above.length === 0) yield text;
    for (const link of above.reverse()) {
      const { from, label } = link;
      stack.push({
        ids: [from, ...ids],
        text: `${show(from)} ${label ? `-[${fullLabelOf(link)}]->` : '->'} ${text}`,
      });
    }
  }
}
