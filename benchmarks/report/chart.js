import { median, rounded } from '../lib/statistics.js';
import { APP_TITLES } from './tables.js';

const [PANEL_WIDTH, PANEL_HEIGHT, LABELS, BARS, ROW] = [620, 276, 160, 400, 21];
const colourOf = (label) =>
  label === 'Tenon'
    ? '#0b6bcb'
    : label.startsWith('Tenon')
      ? '#7db4ee'
      : label === 'by hand'
        ? '#3d4651'
        : '#b9c0c8';

/** Each panel has a linear scale of its own. A bar over 15 times Tenon's is cut short, and marked. */
function panel(workload, byLabel, index) {
  const rows = Object.entries(byLabel)
    .map(([label, samples]) => [label, median(samples)])
    .sort((a, b) => a[1] - b[1]);
  const full = Math.min(rows.at(-1)[1], 15 * median(byLabel.Tenon));
  const bars = rows.map(([label, value], row) => {
    const [y, width] = [22 + row * ROW, Math.max(1, Math.min(value / full, 1) * BARS)];
    const cut =
      value > full
        ? `<path d="M${LABELS + BARS - 14} ${y + 16}l6-17" stroke="#fff" stroke-width="4"/>`
        : '';
    return `<text x="${LABELS - 8}" y="${y + 12}" text-anchor="end">${label}</text>
<rect x="${LABELS}" y="${y}" width="${width.toFixed(1)}" height="15" rx="2" fill="${colourOf(label)}"/>${cut}
<text x="${(LABELS + width + 6).toFixed(1)}" y="${y + 12}">${rounded(value)}</text>`;
  });
  return `<g transform="translate(0 ${index * PANEL_HEIGHT + 20})">
<text x="${LABELS}" y="10" font-weight="bold" font-size="14">${APP_TITLES[workload]}</text>
${bars.join('\n')}
</g>`;
}

export function drawChart(samples) {
  const panels = ['async', 'plain', 'first'].map((workload, i) =>
    panel(workload, samples[workload], i),
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${PANEL_WIDTH} ${panels.length * PANEL_HEIGHT + 10}" width="${PANEL_WIDTH}" font-family="system-ui, sans-serif" font-size="12" fill="#1c2128">
<title>Time for each workload and library; shorter is better</title>
<rect width="100%" height="100%" fill="#fff"/>
${panels.join('\n')}
</svg>
`;
}
