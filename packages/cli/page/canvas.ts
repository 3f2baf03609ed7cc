import { select } from 'd3-selection';
import { zoom, zoomIdentity, type ZoomTransform } from 'd3-zoom';
import type { Finding } from '../src/graph.js';
import { byId, pressable } from './dom.js';
import { flow, isCrowded } from './flow.js';
import { grid } from './grid.js';
import { boundsOf } from './scene.js';
import type { Band, Box, Edge, Item, Layout, Scene, Size } from './scene.js';
import { drawArea, drawEdge, drawItem } from './shapes.js';
import type { Pages } from './view.js';

/** The least scales at which small text and names are drawn. */
const [LEGIBLE, NAMES_LEGIBLE] = [0.8, 0.7];
/** The scale for which a grid is made, and that for one whose items would not all fit. */
const [ROOMY, TIGHT] = [0.92, 0.84];
const MARGIN = 16;

const itemsOf = ({ bands }: Scene): Item[] => bands.flatMap((band) => band.items);
/** Spares laying out what no window would hold. */
const mayFit = (scene: Scene): boolean =>
  !isCrowded(2 * itemsOf(scene).length, 2 * scene.edges.length);

/** The drawing, which can be panned and zoomed. */
export class Canvas {
  private readonly frame = select(byId('canvas') as Element);
  private readonly world = byId('world');
  private readonly zoomer = zoom().scaleExtent([0.01, 4]);
  private readonly nodes = new Map<string, SVGElement>();
  private readonly lines = new Map<Edge, SVGElement>();
  /** So that going back to the whole graph is quick. */
  private readonly flows = new WeakMap<Scene, Layout>();
  private layout: Layout | undefined;
  private scene: Scene | undefined;
  private relight = (): void => {};
  private readonly findings: readonly Finding[];
  private readonly onSelect: (item: Item | undefined) => void;
  private readonly onTurn: (pages: Pages) => void;

  constructor(
    findings: readonly Finding[],
    onSelect: (item: Item | undefined) => void,
    onTurn: (pages: Pages) => void,
  ) {
    this.onTurn = onTurn;
    this.findings = findings;
    this.onSelect = onSelect;
    this.zoomer.on('zoom', ({ transform }: { transform: ZoomTransform }) => {
      this.world.setAttribute('transform', transform.toString());
      this.frame
        .classed('far', transform.k < LEGIBLE)
        .classed('farther', transform.k < NAMES_LEGIBLE);
      this.countUnseen(transform);
    });
    this.frame.call(this.zoomer).on('click', () => onSelect(undefined));
  }

  /** Whether the layout that follows the links would be in view as a whole, and legible. */
  canFlow(scene: Scene): boolean {
    return mayFit(scene) && this.fits(this.flowOf(scene));
  }

  /** Whether a grid would have all of it on one page. */
  canGrid(scene: Scene): boolean {
    const layout = this.gridOf(scene, new Map());
    return layout.boxes.size === itemsOf(scene).length && this.fits(layout);
  }

  /** If not all is in view, then the first of `relevant` is, and the rest if they fit. */
  drawFlow(scene: Scene, relevant: readonly (string | undefined)[] = []): void {
    // Left as the user has panned it.
    if (this.flowOf(scene) === this.layout) return;
    this.draw(scene, this.flowOf(scene));
    this.reveal(relevant[0], new Set(relevant));
  }

  drawGrid(scene: Scene, pages = new Map<Band, number>()): void {
    if (scene === this.scene && pages.size === 0) return;
    const layout = this.gridOf(scene, pages);
    const areas = layout.areas.map((area, i) =>
      drawArea(area, (page) => {
        const pressed = document.activeElement?.getAttribute('aria-label');
        const turned = layout.areas.map((each) => (each === area ? page : each.page));
        this.turnTo(turned);
        this.onTurn(turned);
        this.world.children[i]!.querySelector<SVGElement>(`[aria-label="${pressed}"]`)?.focus();
      }),
    );
    this.draw(scene, layout, areas);
  }

  /** Turns the bands of the grid that is drawn. */
  turnTo(pages: Pages): void {
    const { scene, layout } = this;
    if (!scene || !layout?.areas.some(({ page }, i) => page !== (pages[i] ?? page))) return;
    this.drawGrid(scene, new Map(scene.bands.map((band, i) => [band, pages[i] ?? 0])));
    this.relight();
  }

  /** Fades all but `lit`, or nothing. */
  light(
    lit: ReadonlySet<string> | undefined,
    isLit: (edge: Edge) => boolean = () => false,
    marked?: string,
  ): void {
    this.relight = () => this.light(lit, isLit, marked);
    this.world.classList.toggle('narrowed', lit !== undefined);
    for (const [edge, line] of this.lines) line.classList.toggle('lit', isLit(edge));
    for (const [id, node] of this.nodes) {
      node.classList.toggle('lit', lit?.has(id) === true);
      node.classList.toggle('marked', id === marked);
    }
  }

  zoomBy(factor: number): void {
    this.zoomer.scaleBy(this.frame, factor);
  }

  /** Shows all that is drawn, however small that makes it. */
  fit(): void {
    this.bringIntoView(this.allBoxes(), 0.01);
  }

  /** If the item is out of view, moves to it, with those `around` it if they fit. */
  reveal(id: string | undefined, around: ReadonlySet<string | undefined>): void {
    const seen = this.nodes.get(id!)?.getBoundingClientRect();
    const { left, right, top, bottom } = this.frame.node()!.getBoundingClientRect();
    if (!seen) return;
    const isInside =
      seen.left >= left && seen.right <= right && seen.top >= top && seen.bottom <= bottom;
    if (isInside && !this.frame.classed('far')) return;
    const boxesOf = (ids: ReadonlySet<unknown>): Box[] =>
      [...this.layout!.boxes].flatMap(([item, box]) => (ids.has(item.id) ? box : []));
    const fits = this.scaleFor(boundsOf(boxesOf(around))) >= LEGIBLE;
    this.bringIntoView(boxesOf(fits ? around : new Set([id])), LEGIBLE);
  }

  private draw(scene: Scene, layout: Layout, areas: SVGElement[] = []): void {
    this.scene = scene;
    byId('unseen').textContent = '';
    this.layout = layout;
    this.nodes.clear();
    this.lines.clear();
    for (const [edge, route] of layout.routes) this.lines.set(edge, drawEdge(edge, route));
    for (const [item, box] of layout.boxes) {
      const node = pressable(drawItem(item, box, this.findings), () => this.onSelect(item));
      for (const type of ['pointermove', 'focus'])
        node.addEventListener(type, () => this.point(item.id));
      for (const type of ['pointerleave', 'blur']) node.addEventListener(type, () => this.point());
      this.nodes.set(item.id, node);
    }
    this.world.setAttribute('class', layout.isCrowded ? 'crowded' : '');
    this.world.classList.toggle('sparing', layout.hidesMinor === true);
    this.world.replaceChildren(...areas);
    for (const element of [...this.lines.values(), ...this.nodes.values()])
      this.world.append(element);
    this.bringIntoView(this.allBoxes(), LEGIBLE);
  }

  /** Picks out the links of the item that is pointed at, and what is at their other ends. */
  private point(id?: string): void {
    const near = new Set([id]);
    for (const [{ from, to }, line] of this.lines)
      if (line.classList.toggle('near', from === id || to === id)) near.add(from).add(to);
    for (const [each, node] of this.nodes) node.classList.toggle('near', near.has(each));
    this.world.classList.toggle('pointing', id !== undefined);
  }

  private flowOf(scene: Scene): Layout {
    if (!this.flows.has(scene)) {
      const roomy = flow(scene, 'roomy');
      this.flows.set(scene, mayFit(scene) && !this.fits(roomy) ? flow(scene, 'tight') : roomy);
    }
    return this.flows.get(scene)!;
  }

  private gridOf(scene: Scene, pages: ReadonlyMap<Band, number>): Layout {
    const { width, height } = this.room();
    const at = (scale: number): Layout =>
      grid(scene, { width: width / scale, height: height / scale }, pages);
    const roomy = at(ROOMY);
    const isPaged = roomy.areas.some(
      ({ band, perPage }) => !band.isNarrow && band.items.length > perPage,
    );
    return isPaged ? at(TIGHT) : roomy;
  }

  private fits({ boxes }: Layout): boolean {
    return this.scaleFor(boundsOf([...boxes.values()])) >= LEGIBLE;
  }

  /** Says how many boxes are not wholly in view. */
  private countUnseen(transform: ZoomTransform): void {
    const frame = this.frame.node()!.getBoundingClientRect();
    const { length } = [...(this.layout?.boxes.values() ?? [])].filter(
      ({ x, y, width, height }) => {
        const [left, top] = transform.apply([x - width / 2, y - height / 2]);
        const [right, bottom] = transform.apply([x + width / 2, y + height / 2]);
        return left < 0 || top < 0 || right > frame.width || bottom > frame.height;
      },
    );
    byId('unseen').textContent = length > 0 ? `${length} more out of view: drag to see` : '';
  }

  private allBoxes(): Box[] {
    return [...this.layout!.boxes.values(), ...this.layout!.areas];
  }

  private room(): Size {
    const { width, height } = this.frame.node()!.getBoundingClientRect();
    return { width: width - 2 * MARGIN, height: height - 2 * MARGIN };
  }

  private scaleFor({ width, height }: Size): number {
    const room = this.room();
    return Math.min(1.2, room.width / width, room.height / height);
  }

  /** Centres the boxes or, if they are too many for `minScale`, starts at the leftmost. */
  private bringIntoView(boxes: Box[], minScale: number): void {
    if (boxes.length === 0) return;
    const [bounds, room] = [boundsOf(boxes), this.room()];
    const scale = Math.max(minScale, this.scaleFor(bounds));
    const first = boxes.reduce((a, b) => (b.x < a.x ? b : a));
    const [spareX, spareY] = (['width', 'height'] as const).map((size) =>
      Math.max(0, (bounds[size] - room[size] / scale) / 2),
    ) as [number, number];
    const y = Math.max(bounds.y - spareY, Math.min(bounds.y + spareY, first.y));
    this.zoomer.transform(
      this.frame,
      zoomIdentity
        .translate(room.width / 2 + MARGIN, room.height / 2 + MARGIN)
        .scale(scale)
        .translate(spareX - bounds.x, -y),
    );
  }
}
