// A layout that follows the links, and is as large as that takes.
import { Graph as Dagre, layout as runDagre } from '@dagrejs/dagre';
import { groupBy, type Link } from '../src/graph.js';
import type { Box, Edge, Layout, Point, Route, Scene } from './scene.js';
import { fullWidthOf, heightOf } from './shapes.js';
import { widthOf, wordsOf } from './text.js';

const MAX_WIDTH = 220;

/** The gaps, as Dagre names them, and the width beyond which a caption wraps. */
const SPACINGS = {
  roomy: { nodesep: 22, edgesep: 14, ranksep: 56, wrapAt: MAX_WIDTH },
  tight: { nodesep: 14, edgesep: 10, ranksep: 30, wrapAt: 130 },
};

/** Beyond these, routing every link takes seconds and gives a tangle. */
export const isCrowded = (services: number, links: number): boolean =>
  services > 120 || links > 220;

export function flow({ bands, edges: links }: Scene, spacing: keyof typeof SPACINGS): Layout {
  const { wrapAt, ...gaps } = SPACINGS[spacing];
  const items = bands.flatMap((band) => band.items);
  const crowded = isCrowded(items.length, links.length);
  const dagre = new Dagre({ multigraph: true });
  dagre.setGraph({ rankdir: 'LR', ...gaps });
  const boxes = new Map(
    items.map((item) => {
      const words = wordsOf(item.caption);
      const unbroken = Math.max(...words.map((caption) => fullWidthOf({ ...item, caption })));
      const width = Math.min(MAX_WIDTH, fullWidthOf(item), Math.max(wrapAt, unbroken));
      return [item.id, { x: 0, y: 0, width, height: heightOf(item, width) }];
    }),
  );
  // By number, since a name such as `constructor` is no safe key there.
  const keys = new Map([...boxes.keys()].map((id, i) => [id, `n${i}`]));
  for (const [id, box] of boxes) dagre.setNode(keys.get(id)!, box);

  const routes = new Map<Edge, Route>();
  (crowded ? skeleton([...boxes.keys()], links) : links).forEach((link, i) => {
    const route = {
      points: [],
      x: 0,
      y: 0,
      width: widthOf(link.label, 'caption'),
      height: link.label ? 14 : 0,
      labelpos: 'c' as const,
    };
    dagre.setEdge(keys.get(link.from)!, keys.get(link.to)!, route, `e${i}`);
    routes.set(link, Object.assign(route, { label: route }));
  });
  runDagre(dagre);
  if (crowded) wrapColumns([...boxes.values()]);
  levelColumns([...boxes.values()]);
  for (const link of links) {
    const route = crowded ? undefined : routes.get(link);
    const [from, to] = [boxes.get(link.from)!, boxes.get(link.to)!];
    // A link to the next column needs no bend, unless that keeps it apart from a twin.
    const isPlain =
      route === undefined ||
      (route.points.length === 3 && !links.some((other) => areTwins(link, other)));
    const bends = isPlain ? [] : route.points.slice(1, -1);
    const [start, end] = [portOf(from, bends[0] ?? to), portOf(to, bends.at(-1) ?? from)];
    const label =
      route && isPlain ? { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 } : route?.label;
    routes.set(link, from === to ? loopOn(from) : { points: [start, ...bends, end], label });
  }
  const placed = new Map(items.map((item) => [item, boxes.get(item.id)!]));
  return { boxes: placed, routes, areas: [], isCrowded: crowded };
}

const areTwins = (a: Link, b: Link): boolean =>
  a !== b && ((a.from === b.from && a.to === b.to) || (a.from === b.to && a.to === b.from));

/** With one width in a column and links that meet boxes at their sides, no link runs behind a box. */
function levelColumns(boxes: Box[]): void {
  const widths = new Map<number, number>();
  for (const { x, width } of boxes) widths.set(x, Math.max(width, widths.get(x) ?? 0));
  for (const box of boxes) box.width = widths.get(box.x)!;
}

export const portOf = (box: Box, towards: Point): Point => ({
  x: box.x + (towards.x > box.x ? 0.5 : -0.5) * box.width,
  y: box.y + 14 * Math.tanh((towards.y - box.y) / 90),
});

export function loopOn({ x, y, width, height }: Box): Route {
  const [side, top] = [x + width / 2, y - height / 2];
  return {
    points: [
      { x: side, y },
      { x: side + 16, y: top - 10 },
      { x: side - 24, y: top },
    ],
  };
}

/** The layout recurses along paths, and nobody reads a longer one across a screen. */
const MAX_DEPTH = 30;

/** A forest that gives each service one of its nearest dependents. It lays out quickly at any size. */
function skeleton(ids: string[], links: readonly Link[]): Link[] {
  const [outgoing, incoming] = [groupBy(links, 'from'), groupBy(links, 'to')];
  const depths = new Map(ids.filter((id) => !incoming.has(id)).map((id) => [id, 0]));
  const kept: Link[] = [];
  for (const [id, depth] of depths) {
    for (const link of outgoing.get(id) ?? []) {
      if (depths.has(link.to)) continue;
      depths.set(link.to, depth + 1);
      if ((depth + 1) % MAX_DEPTH !== 0) kept.push(link);
    }
  }
  return kept;
}

/** Breaks tall columns into several, so that the whole has about the shape of a screen. */
function wrapColumns(boxes: Box[]): void {
  const rows = Math.ceil(Math.sqrt(boxes.length * 2.2));
  const pitch = 12 + Math.max(...boxes.map(({ height }) => height));
  let [rank, row, left, widest] = [NaN, 0, 0, 0];
  let column: Box[] = [];
  const endColumn = (gap: number): void => {
    for (const box of column)
      Object.assign(box, {
        x: left + widest / 2,
        y: box.y + ((rows - column.length) * pitch) / 2,
      });
    [left, row, widest, column] = [left + widest + gap, 0, 0, []];
  };
  for (const box of boxes.sort((a, b) => a.x - b.x || a.y - b.y)) {
    if (box.x !== rank || row === rows) endColumn(box.x === rank ? 24 : 110);
    rank = box.x;
    box.y = row++ * pitch;
    widest = Math.max(widest, box.width);
    column.push(box);
  }
  endColumn(0);
}
