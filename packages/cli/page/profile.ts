// The waterfall of `tenon profile`, under the graph.
import {
  chainTitleOf,
  formatMs,
  headlineOf,
  nameOf,
  NOTHING_STARTED,
  phasesOf,
  preludeOf,
  restOf,
  rowsOf,
  stepsOf,
  type Phase,
  type Profile,
  type Span,
} from '../src/profile/profile.js';
import { breakable, button, byId, html } from './dom.js';
import { ranked } from './model.js';
import { PROFILE_STYLE } from './profile-style.js';
import type { Highlight } from './scene.js';

/** The part of the page's `Host` that it uses. */
interface Selection {
  readonly select: (id: string) => void;
  readonly onSelect: (listener: (id: string | undefined) => void) => void;
  readonly highlight: (byId: ReadonlyMap<string, Highlight>) => void;
}

/** What failed, what hung, and then the chain from its end. */
function highlightsOf(phase: Phase): Map<string, Highlight> {
  const chain = rowsOf(phase).filter(({ critical }) => critical);
  const spans = [...chain.reverse(), ...phase.spans.filter(({ status }) => status !== 'done')];
  const highlights = new Map<string, Highlight>();
  for (const wanted of ['failed', 'unfinished', 'done']) {
    for (const { service, status, ms } of spans) {
      if (status !== wanted || highlights.has(service)) continue;
      highlights.set(
        service,
        status === 'done'
          ? { kind: 'critical', note: formatMs(ms) }
          : { kind: status, note: status },
      );
    }
  }
  return highlights;
}

const percent = (ms: number, phase: Phase): string => `${(100 * ms) / (phase.ms || 1)}%`;

/** Round times, about five to a phase. */
function ticksOf({ ms }: Phase): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(ms, 0.5) / 5));
  const step = [1, 2, 5, 10].map((n) => n * magnitude).find((each) => ms / each <= 6)!;
  return Array.from({ length: Math.floor(ms / step) + 1 }, (_, i) => i * step);
}

function axis(phase: Phase): HTMLElement {
  const ticks = ticksOf(phase).map((ms) => {
    const label = ms >= 1000 ? `${ms / 1000} s` : `${Number(ms.toFixed(1))} ms`;
    return html('span', { style: `left: ${percent(ms, phase)}` }, ms === 0 ? '0' : label);
  });
  return html('div', { class: 'axis' }, html('span', { class: 'track' }, ...ticks));
}

function row(span: Span, phase: Phase, onClick: () => void): HTMLElement {
  const { service, status, critical, blocking, startMs, ms } = span;
  const place = `left: ${percent(startMs, phase)}; width: ${percent(ms, phase)}`;
  const element = button(
    `span ${status} ${critical ? 'critical' : ''}`,
    onClick,
    html('span', { class: 'service' }, ...breakable(nameOf(span, phase))),
    html('span', { class: 'time' }, formatMs(ms)),
    html('span', { class: 'track' }, html('span', { class: 'bar', style: place })),
    html('span', { class: 'note' }, status === 'done' ? '' : status),
  );
  element.dataset.service = service;
  element.title = `${span.lifetime}, began at ${formatMs(startMs)}${blocking ? ', blocked the thread' : ''}`;
  return element;
}

/** About how many rows are in view in a small window. */
const IN_VIEW = 8;

/** Of more rows than that, the chain and what went wrong come first, so that they need no scrolling. */
function chainFirst(spans: readonly Span[]): readonly Span[] {
  const rank = ({ critical, status }: Span): number => (critical ? 2 : Number(status !== 'done'));
  return spans.length > IN_VIEW ? ranked(spans, rank) : spans;
}

function waterfall(phase: Phase, select: Selection['select']): HTMLElement[] {
  const error = phase.error === undefined ? [] : [html('pre', {}, phase.error)];
  if (phase.spans.length === 0) return phase.error ? error : [html('p', {}, NOTHING_STARTED)];
  const rowFor = (span: Span): HTMLElement => row(span, phase, () => select(span.service));
  const shown = chainFirst(rowsOf(phase));
  const rows = html('div', { class: 'spans' }, ...shown.map(rowFor));
  const rest = restOf(phase, shown);
  if (rest !== '') {
    const showAll = (): void => rows.replaceChildren(...chainFirst(phase.spans).map(rowFor));
    rows.append(button('more', showAll, `Show ${rest}`));
  }
  const chain = html(
    'p',
    { class: 'chain' },
    html('b', {}, `${chainTitleOf(phase)}: `),
    stepsOf(phase).join(' → '),
  );
  return [...error, chain, axis(phase), rows];
}

export function mountProfile(element: HTMLElement, profile: Profile, page: Selection): void {
  document.head.append(html('style', {}, PROFILE_STYLE));
  const phases = phasesOf(profile);
  const body = html('div', { class: 'phase' });
  const tabs = phases.map(([name, phase], i) =>
    button(phase.status, () => show(i), headlineOf(name, phase)),
  );
  function show(index: number): void {
    tabs.forEach((tab, i) => tab.setAttribute('aria-pressed', String(i === index)));
    const [, phase] = phases[index]!;
    const longest = Math.max(0, ...rowsOf(phase).map((span) => nameOf(span, phase).length));
    body.style.setProperty('--names', `min(${(longest + 2) * 0.65}em, 42%)`);
    body.replaceChildren(...waterfall(phase, page.select));
    page.highlight(highlightsOf(phase));
  }
  const prelude = html('span', { class: 'soft' }, preludeOf(profile));
  element.append(html('div', { class: 'phases' }, ...tabs, prelude), body);
  const faulty = phases.findIndex(([, { status }]) => status !== 'done');
  show(Math.max(0, faulty));
  if (faulty >= 0) {
    // A sound graph is not the news then.
    byId('verdict').textContent = headlineOf(...phases[faulty]!);
    byId('verdict').className = 'broken';
  }

  page.onSelect((id) => {
    for (const each of body.querySelectorAll<HTMLElement>('.span'))
      each.setAttribute('aria-current', String(each.dataset.service === id));
    body.querySelector('[aria-current="true"]')?.scrollIntoView({ block: 'nearest' });
  });
}
