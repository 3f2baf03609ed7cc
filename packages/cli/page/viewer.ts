import { reachable } from '../src/graph.js';
import { Canvas } from './canvas.js';
import { button, byId, html } from './dom.js';
import type { Model } from './model.js';
import { Panel } from './panel.js';
import type { Edge, Scene } from './scene.js';
import {
  groupScene,
  groupsScene,
  keyScene,
  listScene,
  neighboursScene,
  orderedScene,
  servicesScene,
} from './scenes.js';
import { OVERVIEWS, type Overview, type Pages, type View } from './view.js';

/** So few services are drawn together, even if that takes a grid, or panning. */
const FEW = 30;

/** Puts a view on the canvas, in the panel and in the trail above them. */
export class Viewer {
  readonly canvas: Canvas;
  /** The overview that suits the graph. */
  private readonly home: Overview;
  private readonly model: Model;
  private readonly panel: Panel;
  private readonly go: (view: View) => void;
  private whole!: Scene;
  /** The same for a grid, if only that has room for all of it. */
  private packed: Scene | undefined;
  /** The services that a profile highlights. */
  private chain!: Scene;
  /** The overview that was shown last. */
  private overview: Overview;

  constructor(model: Model, go: (view: View) => void, onTurn: (pages: Pages) => void) {
    this.model = model;
    this.go = go;
    this.panel = new Panel(model, go);
    this.canvas = new Canvas(
      model.findings,
      (item) => {
        if (item) go({ kind: item.isGroup ? 'group' : 'service', id: item.id });
        // In a large graph, a stray click would lose the user's place.
        else if (this.home === 'all') go({ kind: this.overview === 'chain' ? 'chain' : 'all' });
      },
      onTurn,
    );
    this.reset();
    const isSmall = model.services.length <= FEW || this.canvas.canFlow(this.whole);
    this.home = this.overview = isSmall ? 'all' : model.groups.length > 0 ? 'groups' : 'key';
  }

  /** The overview that the page opens on. */
  opening(): Overview {
    return this.model.highlights.size > 0 && !this.canvas.canFlow(this.whole) ? 'chain' : this.home;
  }

  /** To be called when the filter, the highlights or the room have changed, before `show`. */
  reset(): void {
    const { model, canvas } = this;
    const highlighted = [...model.highlights.keys()].map((id) => model.service(id));
    this.chain = servicesScene(model, model.shown(highlighted));
    this.whole = servicesScene(model, model.shown());
    const isCramped = model.shown().length <= FEW && !canvas.canFlow(this.whole);
    const packed = isCramped ? orderedScene(model, this.whole) : undefined;
    this.packed = packed && canvas.canGrid(packed) ? packed : undefined;
  }

  show(view: View): void {
    switch (view.kind) {
      case 'group':
        return this.showGroup(view.id);
      case 'service':
        return this.showService(view.id, view.isAlone === true);
      case 'finding':
        return this.showFinding(view.index);
      case 'search':
        return this.showMatches(view.text);
      default:
        return this.showOverview(view.kind);
    }
  }

  private showOverview(kind: Overview): void {
    this.overview = kind;
    this.trail();
    if (kind === 'all') this.drawWhole();
    else if (kind === 'chain') this.draw(this.chain);
    else if (kind === 'groups') this.draw(groupsScene(this.model));
    else this.canvas.drawGrid(keyScene(this.model));
    this.canvas.light(undefined);
    this.panel.overview(kind === 'groups');
  }

  private showGroup(id: string): void {
    const group = this.model.groups.find((each) => each.id === id)!;
    this.trail(html('b', {}, group.name));
    this.canvas.drawGrid(groupScene(this.model, group));
    this.canvas.light(undefined);
    this.panel.group(group);
  }

  private showService(id: string, isAlone: boolean): void {
    const { model, canvas } = this;
    const service = model.service(id);
    const near = [service, ...model.dependenciesOf(id), ...model.dependentsOf(id)];
    const lit = new Set(near.map((each) => each.id));
    const isInPlace = this.home === 'all' && !isAlone && model.shown([service]).length > 0;
    if (isInPlace) {
      this.drawWhole();
      canvas.reveal(id, lit);
    } else {
      const group = model.groupOf(service);
      const up = button('', () => this.go({ kind: 'group', id: group.id }), group.name);
      this.trail(...(model.groups.length > 0 ? [up] : []), html('b', {}, id));
      this.drawPartOf(id);
    }
    canvas.light(lit, ({ from, to }) => from === id || to === id, id);
    this.panel.service(id, isInPlace);
  }

  /** All that a service needs and that needs it; only its neighbours, if that is too much to read. */
  private drawPartOf(id: string): void {
    const { model, canvas } = this;
    const related = new Set([
      ...reachable(id, model.outgoing, 'to'),
      ...reachable(id, model.incoming, 'from'),
    ]);
    const shown = new Set([...model.shown(), model.service(id)]);
    const scene = servicesScene(
      model,
      [...shown].filter((service) => related.has(service.id)),
    );
    if (canvas.canFlow(scene)) canvas.drawFlow(scene);
    else canvas.drawGrid(neighboursScene(model, id));
  }

  /** The filter hides no part of a finding.  */
  private showFinding(index: number): void {
    const { model, canvas } = this;
    const { ids, culprit, kind, code } = model.findings[index]!;
    const path = new Set(ids);
    const services = [...path].map((id) => model.service(id));
    if (this.home === 'all' && model.shown(services).length === services.length) {
      this.drawWhole();
      canvas.reveal(culprit, path);
    } else {
      this.trail(html('b', {}, `${index + 1}. ${code}`));
      this.draw(servicesScene(model, services));
    }
    const isOnPath = ({ from, to, faulty }: Edge): boolean =>
      (faulty || kind === 'warning') && path.has(from) && path.has(to);
    canvas.light(path, isOnPath, culprit);
    if (!this.panel.hasCard(index)) this.panel.overview(false);
  }

  private showMatches(text: string): void {
    const all = this.model.search(text);
    const matches = this.model.shown(all);
    if (this.home === 'all') {
      this.drawWhole();
    } else {
      this.trail(html('b', {}, 'Matches'));
      this.canvas.drawGrid(listScene(this.model, matches));
    }
    this.canvas.light(new Set(matches.map(({ id }) => id)));
    this.panel.matches(all);
  }

  private drawWhole(): void {
    const { highlights, findings } = this.model;
    this.overview = 'all';
    this.trail();
    const relevant = [...highlights.keys(), ...findings.map(({ culprit }) => culprit)];
    if (this.packed) this.canvas.drawGrid(this.packed);
    else this.canvas.drawFlow(this.whole, relevant);
  }

  private draw(scene: Scene): void {
    if (this.canvas.canFlow(scene)) this.canvas.drawFlow(scene);
    else this.canvas.drawGrid(scene);
  }

  /** The overviews to choose from, or the way back from the view at the end of `steps`. */
  private trail(...steps: HTMLElement[]): void {
    const link = (kind: Overview): HTMLElement =>
      button('', () => this.go({ kind }), OVERVIEWS[kind]);
    const kinds: Overview[] = this.home === 'all' ? ['all'] : ['key', 'all'];
    if (this.model.groups.length > 0) kinds.unshift('groups');
    if (this.model.highlights.size > 0) kinds.unshift('chain');
    const tabs = kinds.map((kind) => {
      const tab = link(kind);
      tab.setAttribute('aria-pressed', String(kind === this.overview));
      return tab;
    });
    byId('trail').className = steps.length > 0 ? 'steps' : 'tabs';
    byId('trail').replaceChildren(...(steps.length > 0 ? [link(this.overview), ...steps] : tabs));
  }
}
