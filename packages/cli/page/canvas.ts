import { select } from 'd3-selection';
import { zoom, zoomIdentity } from 'd3-zoom';
import { captionOf, type Finding, type Link, type Service } from '../src/graph.js';
import { coloursOf, DASHES } from '../src/look.js';
import { byId, svg } from './dom.js';
import { HEIGHT, layOut, type Box, type Layout, type Point } from './layout.js';

const ruler = document.createElement('canvas').getContext('2d')!;
function widthOf(text: string, font: string): number {
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}
const clip = (text: string): string =>
  [...text].length > 36 ? `${[...text].slice(0, 35).join('')}…` : text;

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

/** The drawing, which can be panned and zoomed. */
export class Canvas {
  private readonly frame = select(byId('canvas') as Element);
  private readonly world = byId('world');
  private readonly zoomer = zoom().scaleExtent([0.01, 4]);
  private readonly nodes = new Map<string, SVGElement>();
  private readonly lines = new Map<Link, SVGElement>();
  /** So that going back to the whole graph is quick. */
  private readonly layouts = new WeakMap<readonly Link[], Layout>();
  private boxes = new Map<string, Box>();
  private readonly findings: readonly Finding[];
  private readonly onSelect: (id: string | undefined) => void;

  constructor(findings: readonly Finding[], onSelect: (id: string | undefined) => void) {
    this.findings = findings;
    this.onSelect = onSelect;
    this.zoomer.on('zoom', ({ transform }: { transform: { toString(): string } }) =>
      this.world.setAttribute('transform', transform.toString()),
    );
    this.frame.call(this.zoomer).on('click', () => onSelect(undefined));
  }

  draw(services: readonly Service[], links: readonly Link[]): void {
    const widths = services.map((service): [string, number] => [
      service.id,
      28 +
        Math.max(widthOf(clip(service.id), '600 13px'), widthOf(clip(captionOf(service)), '11px')),
    ]);
    const layout = this.layouts.get(links) ?? layOut(new Map(widths), links);
    this.layouts.set(links, layout);
    const { boxes, routes, isCrowded } = layout;
    this.boxes = boxes;
    this.nodes.clear();
    this.lines.clear();
    for (const [link, { points, label }] of routes) {
      const line = svg(
        'g',
        { class: `link ${link.kind} ${link.faulty ? 'faulty' : ''}` },
        svg('path', { d: curve(points), 'stroke-dasharray': DASHES[link.kind] ?? 'none' }),
      );
      if (label && link.label) line.append(svg('text', { x: label.x, y: label.y + 3 }, link.label));
      this.lines.set(link, line);
    }
    for (const service of services)
      this.nodes.set(service.id, this.node(service, boxes.get(service.id)!));
    this.world.setAttribute('class', isCrowded ? 'crowded' : '');
    this.world.replaceChildren();
    for (const element of [...this.lines.values(), ...this.nodes.values()])
      this.world.append(element);
    this.fit();
  }

  /** Fades all but `lit`, or nothing. */
  light(
    lit: ReadonlySet<string> | undefined,
    isLit: (link: Link) => boolean = () => false,
    marked?: string,
  ): void {
    this.world.classList.toggle('narrowed', lit !== undefined);
    for (const [link, line] of this.lines) line.classList.toggle('lit', isLit(link));
    for (const [id, node] of this.nodes) {
      node.classList.toggle('lit', lit?.has(id) === true);
      node.classList.toggle('marked', id === marked);
    }
  }

  zoomBy(factor: number): void {
    this.zoomer.scaleBy(this.frame, factor);
  }

  /** Shows these services, or all that are drawn, as large as is useful. */
  fit(ids: Iterable<string> = this.boxes.keys()): void {
    const boxes = [...ids].flatMap((id) => this.boxes.get(id) ?? []);
    if (boxes.length === 0) return;
    const span = (axis: 'x' | 'y', size: 'width' | 'height'): [centre: number, length: number] => {
      const low = Math.min(...boxes.map((box) => box[axis] - box[size] / 2));
      const high = Math.max(...boxes.map((box) => box[axis] + box[size] / 2));
      return [(low + high) / 2, high - low];
    };
    const [[x, width], [y, height]] = [span('x', 'width'), span('y', 'height')];
    const view = this.frame.node()!.getBoundingClientRect();
    const scale = Math.max(
      0.01,
      Math.min(1.25, (view.width - 60) / width, (view.height - 110) / height),
    );
    this.zoomer.transform(
      this.frame,
      zoomIdentity
        .translate(view.width / 2, view.height / 2)
        .scale(scale)
        .translate(-x, -y),
    );
  }

  private node(service: Service, { x, y, width }: Box): SVGElement {
    const badges = this.findings.flatMap(({ culprit, kind }, i) =>
      culprit === service.id ? { kind, number: i + 1 } : [],
    );
    // Problems come first, so a service with both is marked for its problem.
    const mark = badges[0] && { problem: 'culprit', warning: 'doubted' }[badges[0].kind];
    const node = svg(
      'g',
      {
        class: `node ${service.provider} ${mark ?? ''}`,
        transform: `translate(${x} ${y})`,
      },
      svg('title', {}, service.id),
      svg('rect', {
        x: -width / 2,
        y: -HEIGHT / 2,
        width,
        height: HEIGHT,
        rx: 8,
        ...coloursOf(service),
      }),
      svg('text', { class: 'name', y: -3 }, clip(service.id)),
      svg('text', { class: 'caption', y: 13 }, clip(captionOf(service))),
    );
    badges.slice(0, 4).forEach(({ kind, number }, i) => {
      const [cx, cy] = [width / 2 - 4 - i * 21, -HEIGHT / 2];
      node.append(
        svg('circle', { class: `for-${kind}`, cx, cy, r: 10 }),
        svg('text', { class: 'badge', x: cx, y: cy + 4 }, String(number)),
      );
    });
    node.addEventListener('click', (event) => {
      event.stopPropagation();
      this.onSelect(service.id);
    });
    return node;
  }
}
