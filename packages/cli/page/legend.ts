import { lifetimeOf, type Service } from '../src/graph.js';
import { coloursOf, DASHES } from '../src/look.js';
import { byId, html, svg } from './dom.js';
import type { Model } from './model.js';

export function swatch(service: Service): HTMLElement {
  const { fill, stroke } = coloursOf(service);
  const style = `background: ${fill}; border-color: ${stroke}`;
  return html('span', { class: `swatch ${service.provider}`, style });
}

/** The lifetimes, which are also the filter, and the kinds of link. */
export function drawLegend({ services, links, hidden }: Model, onFilter: () => void): void {
  const filters = [...new Set(services.map(lifetimeOf))].map((lifetime) => {
    const alike = services.filter((service) => lifetimeOf(service) === lifetime);
    const { fill, stroke } = coloursOf(alike[0]!);
    const box = html('input', { type: 'checkbox', checked: '', autocomplete: 'off' });
    box.addEventListener('change', () => {
      if (!hidden.delete(lifetime)) hidden.add(lifetime);
      onFilter();
    });
    return html(
      'label',
      { style: `--fill: ${fill}; --stroke: ${stroke}` },
      box,
      html('span', {}, lifetime),
      html('span', { class: 'soft' }, String(alike.length)),
    );
  });
  const line = (kind: string): SVGElement =>
    svg(
      'svg',
      { class: kind, width: 40, height: 8 },
      svg('path', { d: 'M0 4H40', 'stroke-dasharray': DASHES[kind] ?? 'none' }),
    );
  byId('filters').append(...filters);
  byId('legend').append(
    ...[...new Set(links.map(({ kind }) => kind))].map((kind) =>
      html('span', {}, line(kind), kind),
    ),
  );
}
