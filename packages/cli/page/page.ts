import { summaryOf, tallyOf, type Graph } from '../src/graph.js';
import { byId } from './dom.js';
import { mountExtras } from './extras.js';
import { drawLegend } from './legend.js';
import { Model } from './model.js';
import type { Pages, View } from './view.js';
import { Viewer } from './viewer.js';

const graph = JSON.parse(byId('data').textContent) as Graph & {
  title: string;
  extras: Record<string, unknown>;
};
const model = new Model(graph);
const search = byId('search') as HTMLInputElement;
const listeners: ((id: string | undefined) => void)[] = [];
let onHighlight = (): void => {};

document.title = `${graph.title} · Tenon`;
byId('title').textContent = graph.title;
byId('summary').textContent = summaryOf(graph);
byId('verdict').textContent = tallyOf(graph) || 'No problems';
byId('verdict').classList.toggle('doubted', graph.warnings.length > 0);
byId('verdict').classList.toggle('broken', graph.problems.length > 0);
drawLegend(model, redraw);
mountExtras(graph.extras, {
  select: (id) => model.has(id) && go({ kind: 'service', id }),
  onSelect: (listener) => listeners.push(listener),
  highlight(highlights) {
    model.highlights = new Map([...highlights].filter(([id]) => model.has(id)));
    onHighlight();
  },
});

// Last, since what it opens on depends on the room that the rest has left.
const viewer = new Viewer(model, go, (pages) => {
  turned = pages;
  history.replaceState(step(current, pages), '');
});
let home: View = { kind: viewer.opening() };
let current: View = home;
let turned: Pages = [];
onHighlight = () => {
  viewer.reset();
  home = { kind: viewer.opening() };
  history.replaceState(step(home), '');
  show(home);
};

function show(view: View, pages: Pages = []): void {
  current = view;
  turned = pages;
  search.value = view.kind === 'search' ? view.text : '';
  viewer.show(view);
  viewer.canvas.turnTo(pages);
  for (const listener of listeners) listener(view.kind === 'service' ? view.id : undefined);
}

/** Shows a view, as a step that the browser's Back button undoes. A search is one step. */
function go(view: View): void {
  if (JSON.stringify(view) === JSON.stringify(current)) return;
  if (view.kind === 'search' && current.kind === 'search') history.replaceState(step(view), '');
  else history.pushState(step(view), '');
  show(view);
}

/** The history outlives a reload, after which the file may hold another graph. */
const step = (view: View, pages: Pages = []): { view: View; pages: Pages; load: number } => ({
  view,
  pages,
  load: performance.timeOrigin,
});
addEventListener('popstate', ({ state }: { state: ReturnType<typeof step> | null }) =>
  state?.load === performance.timeOrigin ? show(state.view, state.pages) : show(home),
);

function redraw(): void {
  viewer.reset();
  viewer.show(current);
  viewer.canvas.turnTo(turned);
}

let resizing: number | undefined;
addEventListener('resize', () => {
  clearTimeout(resizing);
  resizing = setTimeout(redraw, 150);
});
search.addEventListener('input', () =>
  go(search.value === '' ? home : { kind: 'search', text: search.value }),
);
search.addEventListener('keydown', ({ key }) => {
  if (key !== 'Enter' || search.value === '') return;
  const best = model.named(search.value)[0] ?? model.shown(model.search(search.value))[0];
  if (best !== undefined) go({ kind: 'service', id: best.id });
});
document.addEventListener('keydown', (event) => {
  if (event.key === 'Escape') go(home);
  if (event.key !== '/' || event.target === search) return;
  event.preventDefault();
  search.focus();
});
byId('zoom-in').addEventListener('click', () => viewer.canvas.zoomBy(1.4));
byId('zoom-out').addEventListener('click', () => viewer.canvas.zoomBy(1 / 1.4));
byId('fit').addEventListener('click', () => viewer.canvas.fit());
show(home);
