import {
  findingsOf,
  groupBy,
  linksOf,
  reachable,
  summaryOf,
  tallyOf,
  type Graph,
  type Link,
} from '../src/graph.js';
import { Canvas } from './canvas.js';
import { byId } from './dom.js';
import { isCrowded } from './layout.js';
import { drawLegend, Panel } from './panel.js';

const graph = JSON.parse(byId('data').textContent) as Graph & { title: string };
const { services, problems, warnings } = graph;
const findings = findingsOf(graph);
const links = linksOf(graph);
const [outgoing, incoming] = [groupBy(links, 'from'), groupBy(links, 'to')];
const isLarge = isCrowded(services.length, links.length);
const search = byId('search') as HTMLInputElement;

const canvas = new Canvas(findings, (id) => (id === undefined ? showOverview() : showService(id)));
const panel = new Panel(graph, { showService, showFinding, isolate });
/** The services that are drawn, if not all are. */
let part: ReadonlySet<string> | undefined;

const linksAmong = (ids: ReadonlySet<string>): Link[] =>
  links.filter(({ from, to }) => ids.has(from) && ids.has(to));
const neighboursOf = (id: string): Set<string> =>
  new Set([
    id,
    ...(outgoing.get(id) ?? []).map(({ to }) => to),
    ...(incoming.get(id) ?? []).map(({ from }) => from),
  ]);

function draw(ids: ReadonlySet<string> | undefined): void {
  part = ids;
  byId('show-all').hidden = ids === undefined;
  canvas.draw(
    services.filter(({ id }) => ids?.has(id) ?? true),
    ids ? linksAmong(ids) : links,
  );
}

function showOverview(): void {
  search.value = '';
  canvas.light(undefined);
  panel.overview(services.map(({ id }) => id).filter((id) => !incoming.has(id)));
}

/** Draws all that a service needs and that needs it; only its neighbours, if that is too much to read. */
function isolate(id: string): void {
  const related = new Set([...reachable(id, outgoing, 'to'), ...reachable(id, incoming, 'from')]);
  draw(isCrowded(3 * related.size, 3 * linksAmong(related).length) ? neighboursOf(id) : related);
  describe(id);
}

function describe(id: string): void {
  canvas.light(neighboursOf(id), ({ from, to }) => from === id || to === id, id);
  panel.service(id, outgoing.get(id) ?? [], incoming.get(id) ?? [], !isLarge && part === undefined);
}

function showService(id: string): void {
  if (isLarge || part !== undefined) return isolate(id);
  if (search.value !== '') canvas.fit(neighboursOf(id));
  describe(id);
}

function showFinding(index: number): void {
  const { ids, culprit, kind } = findings[index]!;
  const path = new Set(ids);
  if (isLarge || part !== undefined) draw(path);
  const isOnPath = ({ from, to, faulty }: Link): boolean =>
    (faulty || kind === 'warning') && path.has(from) && path.has(to);
  canvas.light(path, isOnPath, culprit);
}

function findMatches(): string[] {
  const query = search.value.trim().toLowerCase();
  return services
    .filter(({ id, implementation = '' }) =>
      `${id}\n${implementation}`.toLowerCase().includes(query),
    )
    .map(({ id }) => id)
    .sort((a, b) => a.length - b.length);
}

search.addEventListener('input', () => {
  if (search.value === '') return showOverview();
  const matches = findMatches();
  if (part !== undefined) draw(undefined);
  canvas.light(new Set(matches));
  panel.matches(matches);
});
search.addEventListener('keydown', ({ key }) => {
  const [best] = key === 'Enter' ? findMatches() : [];
  if (best !== undefined) showService(best);
});
document.addEventListener('keydown', (event) => {
  if (event.key === 'Escape') showOverview();
  if (event.key !== '/' || event.target === search) return;
  event.preventDefault();
  search.focus();
});
byId('zoom-in').addEventListener('click', () => canvas.zoomBy(1.4));
byId('zoom-out').addEventListener('click', () => canvas.zoomBy(1 / 1.4));
byId('fit').addEventListener('click', () => canvas.fit());
byId('show-all').addEventListener('click', () => {
  draw(undefined);
  showOverview();
});

document.title = `${graph.title} · Tenon`;
byId('title').textContent = graph.title;
byId('summary').textContent = summaryOf(graph);
byId('verdict').textContent = tallyOf(graph) || 'No problems';
byId('verdict').classList.toggle('doubted', warnings.length > 0);
byId('verdict').classList.toggle('broken', problems.length > 0);
drawLegend(services, links);
draw(undefined);
showOverview();
