// A layout that keeps to the room it is given: bands of columns, with pages for what does not fit.
import { loopOn, portOf } from './flow.js';
import type { Area, Band, Box, Edge, Item, Layout, Point, Route, Scene, Size } from './scene.js';
import { FOOT, fullWidthOf, HEAD, heightOf } from './shapes.js';
import { widthOf } from './text.js';
import { untangle } from './untangle.js';

const [MIN_WIDTH, SPREAD_WIDTH, MAX_WIDTH, PAGER_WIDTH] = [165, 205, 400, 170];
const [MIN_GAP, MAX_GAP, ROW_GAP, MAX_ROW_GAP, INSET] = [48, 240, 12, 64, 28];
/** More links than this are hard to follow across a grid. */
const MAX_PLAIN_EDGES = 40;

interface Plan {
  readonly band: Band;
  /** The width that would spare its items from wrapping. */
  readonly wish: number;
  columns: number;
}

/** The cells of a column, from the top, and the space between two of them. */
interface Column {
  readonly boxes: Box[];
  readonly gap: number;
}

export function grid(scene: Scene, room: Size, pages: ReadonlyMap<Band, number>): Layout {
  const plans = planColumns(scene.bands, room);
  const cap = widthCap(plans, room);
  const count = sum(plans.map(({ columns }) => columns));
  const spare = room.width - sum(plans.map(({ columns, wish }) => columns * Math.min(wish, cap)));
  const gap = Math.max(MIN_GAP, Math.min(MAX_GAP, (spare - 2 * INSET) / Math.max(1, count - 1)));

  const boxes = new Map<Item, Box>();
  const columns: Column[] = [];
  const areas: Area[] = [];
  let left = 0;
  for (const plan of plans) {
    const { band } = plan;
    const width = Math.min(plan.wish, cap);
    const height = tallest(band, width);
    const perPage = plan.columns * rowsIn(room, height);
    const page = Math.min(pages.get(band) ?? 0, Math.ceil(band.items.length / perPage) - 1);
    const items = band.items.slice(page * perPage, (page + 1) * perPage);
    const rows = Math.ceil(Math.min(band.items.length, perPage) / plan.columns);
    const roomy = plan.columns > 1 ? (room.height - HEAD - FOOT) / rows - height : 0;
    const pitch = height + Math.max(ROW_GAP, Math.min(MAX_ROW_GAP, roomy));
    const cells = untangle(items, band.isSpread ? scene.edges : [], rows, plan.columns);
    for (let i = 0; i < plan.columns; i++) {
      const x = left + i * (width + gap) + width / 2;
      const column = cells.slice(i * rows, (i + 1) * rows).map((item, row) => {
        const box = { x, y: (row - (rows - 1) / 2) * pitch, width, height };
        if (item) boxes.set(item, box);
        return box;
      });
      columns.push({ boxes: column, gap: pitch - height });
    }
    const span = plan.columns * (width + gap) - gap;
    const foot = band.items.length > perPage ? FOOT : INSET;
    areas.push({
      band,
      page,
      perPage,
      x: left + span / 2,
      y: (foot - HEAD) / 2,
      width: span + 2 * INSET,
      height: (rows - 1) * pitch + height + HEAD + foot,
    });
    left += span + gap;
  }

  const byId = new Map([...boxes].map(([{ id }, box]) => [id, box]));
  const routes = new Map<Edge, Route>();
  for (const edge of scene.edges) {
    const [from, to] = [byId.get(edge.from), byId.get(edge.to)];
    if (from && to) routes.set(edge, route(from, to, columns));
  }
  const major = [...routes.keys()].filter(({ isMinor }) => !isMinor).length;
  const hidesMinor = routes.size > MAX_PLAIN_EDGES / 2;
  return { boxes, routes, areas, hidesMinor, isCrowded: major > MAX_PLAIN_EDGES };
}

const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
const tallest = ({ items }: Band, width: number): number =>
  Math.max(...items.map((item) => heightOf(item, width)));
const rowsIn = (room: Size, height: number): number =>
  Math.max(1, Math.floor((room.height - HEAD - FOOT + ROW_GAP) / (height + ROW_GAP)));

/** Gives each band a column, and then the fullest band another while there is need and room. */
function planColumns(bands: readonly Band[], room: Size): Plan[] {
  const plans = bands.map((band) => {
    const least = band.items.length > 1 ? PAGER_WIDTH - 2 * INSET : 0;
    const widths = [least, widthOf(band.title, 'name'), ...band.items.map(fullWidthOf)];
    const most = band.isSpread ? SPREAD_WIDTH : MAX_WIDTH;
    return { band, wish: Math.min(most, Math.max(...widths)), columns: 1 };
  });
  const load = ({ band, columns }: Plan): number => band.items.length / columns;
  const wantsMore = (plan: Plan): boolean => {
    const rows = rowsIn(room, tallest(plan.band, Math.min(plan.wish, widthCap(plans, room))));
    const { isNarrow, isSpread } = plan.band;
    return !isNarrow && load(plan) > (isSpread ? Math.min(rows, 2 * plan.columns + 1) : rows);
  };
  for (;;) {
    const [fullest] = plans.filter(wantsMore).sort((a, b) => load(b) - load(a));
    if (!fullest) return plans;
    fullest.columns++;
    if (widthCap(plans, room) > MIN_WIDTH) continue;
    fullest.columns--;
    return plans;
  }
}

/** The widest that a column may be, for all to fit. */
function widthCap(plans: readonly Plan[], room: Size): number {
  const needed = (cap: number): number =>
    sum(plans.map(({ columns, wish }) => columns * (Math.min(wish, cap) + MIN_GAP))) - MIN_GAP;
  let cap = MAX_WIDTH;
  while (cap > MIN_WIDTH && needed(cap) + 2 * INSET > room.width) cap -= 5;
  return cap;
}

/** Passes each column on the way between two of its rows, so that no link runs behind a box. */
function route(from: Box, to: Box, columns: readonly Column[]): Route {
  if (from === to) return loopOn(from);
  if (from.x === to.x) {
    const x = from.x + from.width / 2;
    const bulge = x + 18 + 18 * Math.tanh(Math.abs(to.y - from.y) / 300);
    return {
      points: [
        { x, y: from.y },
        { x: bulge, y: from.y },
        { x: bulge, y: to.y },
        { x, y: to.y },
      ],
      isArc: true,
    };
  }
  const way = Math.sign(to.x - from.x);
  const between = columns.filter(({ boxes }) => (boxes[0]!.x - from.x) * (to.x - boxes[0]!.x) > 0);
  const bends = (way > 0 ? between : between.reverse()).flatMap(({ boxes, gap }): Point[] => {
    const { x, width, height, y: top } = boxes[0]!;
    const straight = from.y + ((to.y - from.y) * (x - from.x)) / (to.x - from.x);
    const pitch = height + gap;
    const lane = Math.max(0, Math.min(boxes.length, Math.round((straight - top) / pitch + 0.5)));
    const laneY = top + (lane - 0.5) * pitch;
    const y = laneY + (gap / 2 - 5) * Math.tanh((straight - laneY) / 90);
    return [-way, way].map((side) => ({ x: x + (side * width) / 2, y }));
  });
  return { points: [portOf(from, bends[0] ?? to), ...bends, portOf(to, bends.at(-1) ?? from)] };
}
