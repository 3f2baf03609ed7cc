// The parts of a graph that the page can draw.
import { count, fullCaptionOf, groupBy, type Link, type Service } from '../src/graph.js';
import { ranked, type Group, type Model } from './model.js';
import type { Band, Edge, Item, Scene } from './scene.js';

function itemOf(model: Model, service: Service, note = ''): Item {
  const { id } = service;
  const highlight = model.highlights.get(id);
  const caption = [fullCaptionOf(service), note, highlight?.note].filter(Boolean).join(', ');
  return { id, name: id, caption, isGroup: false, services: [service], highlight: highlight?.kind };
}

function closed(model: Model, group: Group): Item {
  const { id, name, members } = group;
  const services = model.shown(members);
  const caption = model.sizeOf(group);
  const first = [...model.highlights].find(([key]) => services.some((each) => each.id === key));
  return { id, name, caption, isGroup: true, services, highlight: first?.[1].kind };
}

/** The links between the items. Those to or from a closed group are merged. */
function edgesAmong(model: Model, items: readonly Item[]): Edge[] {
  const holders = new Map(items.flatMap((item) => item.services.map(({ id }) => [id, item])));
  const edges = new Map<Link | string, Edge>();
  for (const link of model.links) {
    const [from, to] = [holders.get(link.from), holders.get(link.to)];
    if (!from || !to) continue;
    if (!from.isGroup && !to.isGroup) edges.set(link, link);
    else if (from !== to) {
      const key = JSON.stringify([from.id, to.id]);
      const { count = 0, faulty = false } = edges.get(key) ?? {};
      const ends = { from: from.id, to: to.id, kind: 'direct', label: '' };
      edges.set(key, { ...ends, faulty: faulty || link.faulty, count: count + 1 });
    }
  }
  return [...edges.values()];
}

type Test = (edge: Edge) => boolean;

function sceneOf(
  model: Model,
  bands: Band[],
  tests: { isKept?: Test; isMinor?: Test } = {},
): Scene {
  const { isKept = () => true, isMinor = () => false } = tests;
  const items = bands.flatMap((band) => band.items);
  return {
    bands: bands.filter((band) => band.items.length > 0),
    edges: edgesAmong(model, items)
      .filter(isKept)
      .map((edge) => ({ ...edge, isMinor: !edge.faulty && isMinor(edge) })),
  };
}

/** Each before what it needs. A cycle is entered where it is needed least. */
function dependentsFirst(model: Model, items: readonly Item[]): Item[] {
  const edges: Edge[] = edgesAmong(model, items).filter(({ from, to }) => from !== to);
  const outgoing: Map<string, Edge[]> = groupBy(edges, 'from');
  const needed = new Map(items.map(({ id }) => [id, 0]));
  for (const { to, count = 1 } of edges) needed.set(to, needed.get(to)! + count);
  const ordered: Item[] = [];
  for (let rest = items; rest.length > 0; rest = rest.filter(({ id }) => needed.has(id))) {
    const free = rest.filter(({ id }) => needed.get(id) === 0);
    const next = free.length > 0 ? free : ranked(rest, ({ id }) => -needed.get(id)!).slice(0, 1);
    for (const item of next) {
      ordered.push(item);
      needed.delete(item.id);
      for (const { to, count = 1 } of outgoing.get(item.id) ?? [])
        if (needed.has(to)) needed.set(to, needed.get(to)! - count);
    }
  }
  return ordered;
}

/** About what a page holds. */
const PAGE = 24;

/** Each followed by what it needs, where they are many, so that a page has both ends of its links. */
function inPages(model: Model, items: readonly Item[]): readonly Item[] {
  if (items.length <= PAGE) return items;
  const rest = new Map(items.map((item) => [item.id, item]));
  const ordered: Item[] = [];
  for (const stack = [...rest.keys()].reverse(); stack.length > 0;) {
    const item = rest.get(stack.pop()!);
    if (!item) continue;
    rest.delete(item.id);
    ordered.push(item);
    stack.push(...model.dependenciesOf(item.id).map(({ id }) => id));
  }
  return ordered;
}

export const servicesScene = (model: Model, services: readonly Service[]): Scene =>
  sceneOf(model, [
    { title: '', items: services.map((service) => itemOf(model, service)), isSpread: true },
  ]);

/** The same, in the order that suits a grid. */
export const orderedScene = (model: Model, { bands, edges }: Scene): Scene => ({
  bands: bands.map((band) => ({ ...band, items: dependentsFirst(model, band.items) })),
  edges,
});

/** The services in their order, with no links. */
export const listScene = (model: Model, services: readonly Service[]): Scene => ({
  bands:
    services.length > 0 ? [{ title: '', items: services.map((each) => itemOf(model, each)) }] : [],
  edges: [],
});

const closedGroups = (model: Model, groups: readonly Group[]): Item[] =>
  groups.map((group) => closed(model, group)).filter(({ services }) => services.length > 0);

/** Groups that most others need stand apart, since links to them would bury the rest. */
export function groupsScene(model: Model): Scene {
  const items = closedGroups(model, model.groups);
  const incoming = groupBy(edgesAmong(model, items), 'to');
  const users = ({ id }: Item): number => incoming.get(id)?.length ?? 0;
  const isShared = (item: Item): boolean => users(item) >= Math.max(5, items.length * 0.6);
  const shared = ranked(items.filter(isShared), users);
  const rest = items.filter((item) => !isShared(item));
  return sceneOf(
    model,
    [
      { title: '', items: dependentsFirst(model, rest), isSpread: true },
      { title: 'Needed by most groups', items: shared, isFramed: true },
    ],
    { isMinor: ({ to }) => shared.some(({ id }) => id === to) },
  );
}

/** An open group, between the closed ones that need it and those that it needs. */
export function groupScene(model: Model, group: Group): Scene {
  const members = model.shown(group.members).map((service) => itemOf(model, service));
  const others = closedGroups(
    model,
    model.groups.filter((other) => other !== group),
  );
  const edges = edgesAmong(model, [closed(model, group), ...others]);
  const weight = (from: string, to: string): number =>
    edges.find((edge) => edge.from === from && edge.to === to)?.count ?? 0;
  // A group with links both ways stands once, on the side of most of them.
  const lean = ({ id }: Item): number => weight(id, group.id) - weight(group.id, id);
  const total = ({ id }: Item): number => weight(id, group.id) + weight(group.id, id);
  const linked = ranked(others, total)
    .filter((item) => total(item) > 0)
    .map((item) => ({ ...item, caption: count(total(item), 'link') }));
  const inside = new Set(members.map(({ id }) => id));
  return sceneOf(
    model,
    [
      { title: 'Needed by', items: linked.filter((item) => lean(item) > 0), isNarrow: true },
      {
        title: group.name,
        items: inPages(model, dependentsFirst(model, members)),
        isFramed: true,
        isSpread: true,
      },
      { title: 'Needs', items: linked.filter((item) => lean(item) <= 0), isNarrow: true },
    ],
    {
      isKept: ({ from, to }) => inside.has(from) || inside.has(to),
      isMinor: ({ from, to }) => !inside.has(from) || !inside.has(to),
    },
  );
}

/** Where to start reading a graph that has no groups. */
export function keyScene(model: Model): Scene {
  const needs = ({ id }: Service): number => model.dependenciesOf(id).length;
  const tops = ranked(model.unused(), needs).map((top) =>
    itemOf(model, top, `needs ${needs(top)}`),
  );
  const used = model
    .used()
    .map((service) => itemOf(model, service, `used by ${model.dependentsOf(service.id).length}`));
  return sceneOf(
    model,
    [
      { title: 'Top-level: nothing uses these', items: tops, isNarrow: true },
      { title: 'Most used', items: used, isNarrow: true },
    ],
    { isMinor: ({ from }) => model.dependentsOf(from).length > 0 },
  );
}

/** A service between its dependents and its dependencies. */
export function neighboursScene(model: Model, id: string): Scene {
  const dependencies = model.shown(model.dependenciesOf(id));
  const dependents = model.shown(model.dependentsOf(id)).filter((s) => !dependencies.includes(s));
  // There is no room for a label on these links, so it goes in the box at the far end.
  const via = (from: string, to: string): string =>
    (model.outgoing.get(from) ?? [])
      .flatMap((link) => (link.to === to && link.label ? `by ${link.label}` : []))
      .join(', ');
  return sceneOf(
    model,
    [
      {
        title: 'Needed by',
        items: dependents.map((each) => itemOf(model, each, via(each.id, id))),
      },
      { title: '', items: [itemOf(model, model.service(id))] },
      { title: 'Needs', items: dependencies.map((each) => itemOf(model, each, via(id, each.id))) },
    ],
    { isKept: ({ from, to }) => from === id || to === id },
  );
}
