import { captionOf, count, lifetimeOf, type Finding, type Service } from '../src/graph.js';
import { breakable, button, byId, html } from './dom.js';
import { swatch } from './legend.js';
import type { Group, Model } from './model.js';
import type { View } from './view.js';

/** How many rows a list has until the user asks for the rest. */
const [FEW, MANY] = [8, 50];

/** A name moves to the next line whole, and is broken only if it is longer than that. */
const prose = (text: string): (Node | string)[] =>
  text
    .split(/( +)/)
    .map((part, i) => (i % 2 ? part : html('span', { class: 'whole' }, ...breakable(part))));

const hint = (text: string): HTMLElement => html('p', { class: 'soft' }, text);

const hiddenNote = (all: number, shown: number): string =>
  all === shown ? '' : `The filter hides ${all - shown} more.`;

/** The text beside the drawing. */
export class Panel {
  private readonly model: Model;
  private readonly go: (view: View) => void;
  /** Then a row leaves the lifetime to its swatch, so that the name need not wrap. */
  private readonly hasLongNames: boolean;

  constructor(model: Model, go: (view: View) => void) {
    this.model = model;
    this.go = go;
    this.hasLongNames = model.services.some(({ id }) => id.length > 30);
  }

  overview(isOfGroups: boolean): void {
    const { model } = this;
    const clicking = isOfGroups ? 'a group to expand it' : 'a service for its details';
    const groups = model.groups.filter(({ members }) => model.shown(members).length > 0);
    const users = ({ id }: Service): string => `used by ${model.dependentsOf(id).length}`;
    this.show(
      ...this.cards(() => true),
      hint(
        `An arrow points to what is needed. Point at a box for its links, and click ${clicking}. Drag to pan, scroll to zoom.`,
      ),
      list(
        'Nothing uses these',
        model.unused().map((service) => this.row(service)),
        FEW,
        'Entry points, such as controllers, and leftovers.',
      ),
      list(
        'Most used',
        model.used().map((service) => this.row(service, users(service))),
        FEW,
      ),
      ...(groups.length > 0 ? [list('Groups', groups.map(this.groupRow), FEW)] : []),
    );
  }

  matches(services: Service[]): void {
    const shown = this.model.shown(services);
    this.show(list('Matches', this.rows(shown), MANY, hiddenNote(services.length, shown.length)));
  }

  group({ name, members }: Group): void {
    const shown = this.model.shown(members);
    const missing = shown.filter(({ provider }) => provider === 'missing');
    const unused = this.model.unused().filter((service) => members.includes(service));
    this.show(
      html('h2', {}, ...breakable(name)),
      hint('Point at a box for its links, and click it for its details.'),
      ...this.cards(({ culprit }) => members.some(({ id }) => id === culprit)),
      list('Nothing uses these', this.rows(unused), FEW),
      list('Services', this.rows(shown.filter((service) => !missing.includes(service)))),
      ...(missing.length > 0 ? [list('Missing', this.rows(missing))] : []),
    );
  }

  service(id: string, canIsolate: boolean): void {
    const { model } = this;
    const service = model.service(id);
    const { group, family } = service;
    const linked = (title: string, end: 'from' | 'to'): HTMLElement => {
      const links = (end === 'to' ? model.outgoing : model.incoming).get(id) ?? [];
      const rows = links.flatMap((link) =>
        model.shown([model.service(link[end])]).map((other) => this.row(other, link.label)),
      );
      return list(title, rows, MANY, hiddenNote(links.length, rows.length));
    };
    const suppliers = model.services.filter(({ dependencies }) =>
      dependencies.some((dependency) => dependency.arguments?.includes(id)),
    );
    const kin = model.services.filter((other) => other.family === family);
    const isolate = (): void => this.go({ kind: 'service', id, isAlone: true });
    this.show(
      html('h2', {}, ...breakable(id)),
      html('p', {}, swatch(service), ` ${captionOf(service)}`),
      ...(group === undefined ? [] : [html('p', {}, 'Group: ', ...breakable(group))]),
      ...(canIsolate ? [button('action', isolate, 'Show only its part of the graph')] : []),
      ...this.cards(({ ids }) => ids.includes(id)),
      ...(suppliers.length > 0 ? [list('Supplied by', this.rows(suppliers))] : []),
      linked('Dependencies', 'to'),
      linked('Dependents', 'from'),
      ...(family === undefined ? [] : [list('Family', this.rows(kin), FEW, `From ${family}.`)]),
    );
  }

  hasCard(index: number): boolean {
    return byId('panel').querySelector(`[data-finding="${index}"]`) !== null;
  }

  private show(...children: HTMLElement[]): void {
    byId('panel').replaceChildren(...children);
    byId('panel').scrollTop = 0;
  }

  private rows(services: readonly Service[]): HTMLElement[] {
    return services.map((service) => this.row(service));
  }

  private row(service: Service, note = ''): HTMLElement {
    const { id } = service;
    const open = (): void => this.go({ kind: 'service', id });
    const lifetime = lifetimeOf(service);
    const element = row(open, swatch(service), id, note || (this.hasLongNames ? '' : lifetime));
    element.title = lifetime;
    return element;
  }

  private readonly groupRow = (group: Group): HTMLElement =>
    row(
      () => this.go({ kind: 'group', id: group.id }),
      html('span', { class: 'swatch group' }),
      group.name,
      this.model.sizeOf(group),
    );

  private cards(isShown: (finding: Finding) => boolean): HTMLElement[] {
    return ['problem', 'warning'].flatMap((kind) => {
      const cards = this.model.findings.flatMap((finding, i) =>
        finding.kind === kind && isShown(finding) ? this.card(finding, i) : [],
      );
      return cards.length === 0 ? [] : [html('h3', {}, count(cards.length, kind)), ...cards];
    });
  }

  private card({ kind, code, message }: Finding, index: number): HTMLElement {
    const lines = message
      .split('\n')
      .map((line, n, all) =>
        html(n === 0 || n === all.length - 1 ? 'span' : 'code', {}, ...prose(line)),
      );
    const card = button(
      `card ${kind}`,
      () => this.go({ kind: 'finding', index }),
      html('strong', {}, `${index + 1}. ${code}`),
      ...lines,
    );
    card.dataset.finding = String(index);
    return card;
  }
}

const row = (onClick: () => void, mark: HTMLElement, name: string, note: string): HTMLElement =>
  button(
    'row',
    onClick,
    mark,
    html('span', {}, ...breakable(name)),
    html('span', { class: 'soft' }, ...breakable(note)),
  );

function list(title: string, rows: HTMLElement[], limit = MANY, note = ''): HTMLElement {
  const showRest = (): void => {
    more.replaceWith(...rows.slice(limit));
    rows[limit]!.focus();
  };
  const more = button('more', showRest, `Show all ${rows.length}`);
  return html(
    'section',
    { 'aria-label': title },
    html('h3', {}, `${title} (${rows.length})`),
    ...(note ? [hint(note)] : []),
    ...rows.slice(0, limit),
    ...(rows.length > limit ? [more] : rows.length === 0 ? [hint('None.')] : []),
  );
}
