// How items, links and bands are drawn, and how much room an item takes.
import { lifetimeOf, type Finding } from '../src/graph.js';
import { coloursOf, DASHES } from '../src/look.js';
import { pressable, svg } from './dom.js';
import type { Area, Box, Edge, Item, Point, Route } from './scene.js';
import { widthOf, wrap } from './text.js';

const [PAD, LINE, BAR, SIGN] = [10, 15, 10, 16];
const MAX_BADGES = 4;
/** The room above a band's items for its title, and below them for turning its pages. */
export const [HEAD, FOOT] = [32, 36];

const marginOf = ({ isGroup }: Item): number => 2 * PAD + (isGroup ? SIGN : 0);

/** With its name and its caption on one line each. */
export const fullWidthOf = (item: Item): number =>
  marginOf(item) + Math.max(widthOf(item.name, 'name'), widthOf(item.caption, 'caption'));

const linesOf = (item: Item, width: number): [font: 'name' | 'caption', text: string][] =>
  (['name', 'caption'] as const).flatMap((font) =>
    wrap(item[font], font, width - marginOf(item)).map((text): [typeof font, string] => [
      font,
      text,
    ]),
  );

export const heightOf = (item: Item, width: number): number =>
  12 + LINE * linesOf(item, width).length + (item.isGroup ? BAR : 0);

export function drawItem(item: Item, box: Box, findings: readonly Finding[]): SVGElement {
  const { x, y, width, height } = box;
  const badges = findings.flatMap(({ culprit, kind }, i) =>
    item.services.some(({ id }) => id === culprit) ? { kind, number: i + 1 } : [],
  );
  // Problems come first, so a service with both is marked for its problem.
  const mark = badges[0] && { problem: 'culprit', warning: 'doubted' }[badges[0].kind];
  const kind = item.isGroup ? 'group' : item.services[0]!.provider;
  const lines = linesOf(item, width);
  const top = -(LINE * lines.length + (item.isGroup ? BAR : 0)) / 2 + 12;
  const left = item.isGroup ? PAD - width / 2 : 0;
  const node = svg(
    'g',
    {
      class: `node ${kind} ${mark ?? ''} ${item.highlight ?? ''}`,
      transform: `translate(${x} ${y})`,
    },
    svg('title', {}, item.name),
    svg('rect', {
      x: -width / 2,
      y: -height / 2,
      width,
      height,
      rx: kind === 'argument' ? 21 : 8,
      ...(!item.isGroup && coloursOf(item.services[0]!)),
    }),
    ...lines.map(([font, text], i) =>
      svg('text', { class: font, x: left, y: top + i * LINE }, text),
    ),
  );
  if (item.isGroup)
    node.append(
      svg('path', { class: 'sign', d: `M${width / 2 - 19} ${top - 4}h10m-5 -5v10` }),
      ...lifetimeBar(item, left, height / 2 - BAR, width - 2 * PAD),
    );
  badges.slice(0, MAX_BADGES).forEach(({ kind, number }, i) => {
    // The last one stands for all that have no room.
    const rest = i === MAX_BADGES - 1 ? badges.length - i : 1;
    const [cx, cy] = [width / 2 - 4 - i * 21, -height / 2];
    node.append(
      svg('circle', { class: `for-${kind}`, cx, cy, r: rest < 10 ? 10 : 13 }),
      svg('text', { class: 'badge', x: cx, y: cy + 4 }, rest > 1 ? `+${rest}` : String(number)),
    );
  });
  return node;
}

/** The share of each lifetime in a group. */
function lifetimeBar({ services }: Item, left: number, y: number, width: number): SVGElement[] {
  return [...new Set(services.map(lifetimeOf))].sort().map((lifetime) => {
    const alike = services.filter((service) => lifetimeOf(service) === lifetime);
    const length = (width * alike.length) / services.length;
    left += length;
    const { stroke } = coloursOf(alike[0]!);
    return svg('path', { class: 'share', d: `M${left - length} ${y}H${left}`, stroke });
  });
}

export function drawEdge(edge: Edge, { points, label, isArc }: Route): SVGElement {
  const [start, ...rest] = points.map(({ x, y }) => `${x} ${y}`);
  const d = isArc ? `M${start}C${rest.join(' ')}` : curve(points);
  const path = svg('path', { d, 'stroke-dasharray': DASHES[edge.kind] ?? 'none' });
  if (edge.count) path.style.strokeWidth = String(Math.min(3.5, 1.2 + Math.log2(edge.count) / 2.5));
  const line = svg('g', { class: `link ${edge.kind} ${edge.faulty ? 'faulty' : ''}` }, path);
  line.classList.toggle('minor', edge.isMinor === true);
  if (label && edge.label) line.append(svg('text', { x: label.x, y: label.y + 4 }, edge.label));
  return line;
}

export function drawArea(area: Area, turnTo: (page: number) => void): SVGElement {
  const { band, page, perPage, x, y, width, height } = area;
  const total = band.items.length;
  const [title = '', ...cut] = wrap(band.title, 'name', width - 12);
  const group = svg(
    'g',
    { class: 'band', transform: `translate(${x} ${y - height / 2})` },
    ...(band.isFramed ? [svg('rect', { class: 'frame', x: -width / 2, width, height })] : []),
    svg('text', { class: 'heading', y: 20 }, cut.length > 0 ? `${title}…` : title),
  );
  if (total <= perPage) return group;
  const pages = Math.ceil(total / perPage);
  const range = `${page * perPage + 1}–${Math.min(total, (page + 1) * perPage)} of ${total}`;
  const turner = (step: number, sign: string, name: string): SVGElement => {
    const centre = step * (widthOf(range, 'caption') / 2 + 18);
    const element = svg(
      'g',
      { class: 'turner', 'aria-label': name, transform: `translate(${centre} ${height - 18})` },
      svg('rect', { x: -12, y: -12, width: 24, height: 24 }),
      svg('text', { y: 5 }, sign),
    );
    return pressable(element, () => turnTo((page + step + pages) % pages));
  };
  group.append(
    turner(-1, '‹', 'Previous'),
    svg('text', { class: 'range', y: height - 14 }, range),
    turner(1, '›', 'Next'),
  );
  return group;
}

/** A smooth line through the points, which is level at its ends and wherever it turns back. */
function curve(points: Point[]): string {
  const slopes = points.map((point, i) => {
    const [before, after] = [points[i - 1], points[i + 1]];
    if (!before || !after) return 0;
    const [into, out] = [
      (point.y - before.y) / (point.x - before.x),
      (after.y - point.y) / (after.x - point.x),
    ];
    return into * out > 0 && Number.isFinite(into * out) ? (2 * into * out) / (into + out) : 0;
  });
  const segments = points.slice(1).map(({ x, y }, i) => {
    const from = points[i]!;
    const reach = (x - from.x) * 0.45;
    return `C${from.x + reach} ${from.y + reach * slopes[i]!} ${x - reach} ${y - reach * slopes[i + 1]!} ${x} ${y}`;
  });
  return `M${points[0]!.x} ${points[0]!.y}${segments.join('')}`;
}
