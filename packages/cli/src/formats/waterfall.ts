// A profile for the terminal.
import {
  chainTitleOf,
  endOf,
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
} from '../profile/profile.js';
import { bold, dim, printable, red, yellow } from '../terminal.js';

const lengthOf = (text: string): number => [...text].length;

/** Long names tend to differ at their ends, so it is the middle that goes. */
function fit(name: string, width: number): string {
  const letters = [...name];
  if (letters.length <= width) return name + ' '.repeat(width - letters.length);
  const head = Math.floor((width - 1) / 2);
  return [...letters.slice(0, head), '…', ...letters.slice(head + 1 - width)].join('');
}

const labelOf = (span: Span, phase: Phase): string =>
  printable(nameOf(span, phase)).replaceAll('\n', '\\n');

function bar(span: Span, totalMs: number, width: number): string {
  const column = (ms: number): number => Math.round((ms / (totalMs || 1)) * width);
  const from = Math.min(column(span.startMs), width - 1);
  const length = Math.max(1, Math.min(column(endOf(span)), width) - from);
  const drawn = (span.critical ? '█' : '░').repeat(length);
  const paint = { done: String, failed: red, unfinished: yellow }[span.status];
  return ' '.repeat(from) + paint(drawn) + ' '.repeat(width - from - length);
}

function rows(phase: Phase, columns: number): string[] {
  const spans = rowsOf(phase);
  const longest = Math.max(...spans.map((span) => lengthOf(labelOf(span, phase))));
  const nameWidth = Math.min(longest, Math.floor(columns * 0.4));
  // The rest of a row: its margins, the time and the longest note.
  const barWidth = Math.max(10, Math.min(60, columns - nameWidth - 27));
  const lines = spans.map((span) => {
    const note = { done: '', failed: red('failed'), unfinished: yellow('unfinished') }[span.status];
    const time = formatMs(span.ms).padStart(8);
    const track = `${dim('│')}${bar(span, phase.ms, barWidth)}${dim('│')}`;
    return `  ${fit(labelOf(span, phase), nameWidth)} ${time} ${track} ${note}`.trimEnd();
  });
  const rest = restOf(phase, spans);
  return rest === '' ? lines : [...lines, dim(`  and ${rest}`)];
}

function section(name: string, phase: Phase, columns: number): string[] {
  const headline = bold(headlineOf(name, phase));
  const parts = [phase.status === 'done' ? headline : red(headline)];
  if (phase.spans.length > 0) {
    const chain = stepsOf(phase).map(printable);
    const line = ` ${chain.join(' -> ')}`;
    const title = `${chainTitleOf(phase)} (█):`;
    const fits = title.length + lengthOf(line) <= columns;
    parts.push(rows(phase, columns).join('\n'));
    parts.push(title + (fits ? line : `\n     ${chain.join('\n  -> ')}`));
  } else if (phase.status === 'done') {
    parts.push(NOTHING_STARTED);
  }
  return phase.error === undefined ? parts : [...parts, printable(phase.error)];
}

export function toWaterfall(profile: Profile, columns: number): string {
  const [start, ...others] = phasesOf(profile).map(([name, each]) => section(name, each, columns));
  start![0] += `. ${preludeOf(profile)}`;
  return [start!, ...others].flat().join('\n\n');
}
