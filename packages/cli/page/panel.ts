import {
  captionOf,
  count,
  findingsOf,
  lifetimeOf,
  type Finding,
  type Graph,
  type Link,
  type Service,
} from '../src/graph.js';
import { coloursOf, DASHES } from '../src/look.js';
import { button, byId, html, svg } from './dom.js';

export interface Actions {
  readonly showService: (id: string) => void;
  readonly showFinding: (index: number) => void;
  readonly isolate: (id: string) => void;
}

/** A longer list is no help; search is. */
const MAX_ROWS = 200;

function swatch(service: Service): HTMLElement {
  const { fill, stroke } = coloursOf(service);
  return html('span', { class: 'swatch', style: `background: ${fill}; border-color: ${stroke}` });
}

export function drawLegend(services: readonly Service[], links: readonly Link[]): void {
  const lifetimes = new Map(services.map((service) => [lifetimeOf(service), service]));
  const line = (kind: string): SVGElement =>
    svg(
      'svg',
      { class: kind, width: 40, height: 8 },
      svg('path', { d: 'M0 4H40', 'stroke-dasharray': DASHES[kind] ?? 'none' }),
    );
  byId('legend').append(
    ...[...lifetimes].map(([name, service]) => html('span', {}, swatch(service), name)),
    ...[...new Set(links.map(({ kind }) => kind))].map((kind) =>
      html('span', {}, line(kind), kind),
    ),
  );
}

/** The text beside the drawing. */
export class Panel {
  private readonly findings: readonly Finding[];
  private readonly services: Map<string, Service>;
  private readonly actions: Actions;

  constructor(graph: Graph, actions: Actions) {
    this.findings = findingsOf(graph);
    this.services = new Map(graph.services.map((service) => [service.id, service]));
    this.actions = actions;
  }

  overview(tops: string[]): void {
    this.show(
      ...this.cards(() => true),
      html(
        'p',
        { class: 'soft' },
        'An arrow points from a service to what it needs. Click a service for its details; drag to pan, scroll to zoom.',
      ),
      ...this.list(
        'Top-level services',
        tops.map((id) => [id]),
      ),
    );
  }

  matches(ids: string[]): void {
    this.show(
      ...this.list(
        'Matches',
        ids.map((id) => [id]),
      ),
    );
  }

  service(
    id: string,
    outgoing: readonly Link[],
    incoming: readonly Link[],
    canIsolate: boolean,
  ): void {
    const service = this.services.get(id)!;
    this.show(
      html('h2', {}, id),
      html('p', {}, swatch(service), ` ${captionOf(service)}`),
      ...(canIsolate
        ? [button('action', () => this.actions.isolate(id), 'Show only its part of the graph')]
        : []),
      ...this.cards(({ ids }) => ids.includes(id)),
      ...this.list(
        'Dependencies',
        outgoing.map(({ to, label }) => [to, label]),
      ),
      ...this.list(
        'Dependents',
        incoming.map(({ from, label }) => [from, label]),
      ),
    );
  }

  private show(...children: HTMLElement[]): void {
    byId('panel').replaceChildren(...children);
  }

  private list(title: string, items: [id: string, form?: string][]): HTMLElement[] {
    const rows = items.slice(0, MAX_ROWS).map(([id, form]) => {
      const service = this.services.get(id)!;
      return button(
        'row',
        () => this.actions.showService(id),
        swatch(service),
        html('span', {}, id),
        html('span', { class: 'soft' }, form || lifetimeOf(service)),
      );
    });
    const rest =
      items.length === 0
        ? 'None.'
        : items.length > MAX_ROWS
          ? `And ${items.length - MAX_ROWS} more.`
          : '';
    return [
      html(
        'section',
        { 'aria-label': title },
        html('h3', {}, `${title} (${items.length})`),
        ...rows,
        html('p', { class: 'soft' }, rest),
      ),
    ];
  }

  private cards(isShown: (finding: Finding) => boolean): HTMLElement[] {
    return ['problem', 'warning'].flatMap((kind) => {
      const cards = this.findings.flatMap((finding, i) =>
        finding.kind === kind && isShown(finding) ? this.card(finding, i) : [],
      );
      return cards.length === 0 ? [] : [html('h3', {}, count(cards.length, kind)), ...cards];
    });
  }

  private card({ kind, code, message }: Finding, index: number): HTMLElement {
    const lines = message
      .split('\n')
      .map((line, n, all) => html(n === 0 || n === all.length - 1 ? 'span' : 'code', {}, line));
    return button(
      `card ${kind}`,
      () => this.actions.showFinding(index),
      html('strong', {}, `${index + 1}. ${code}`),
      ...lines,
    );
  }
}
