import { median, rounded, summary } from '../lib/statistics.js';
import { libraries, peers } from '../resolve/libraries/index.js';

export const TITLES = {
  singleton: 'Warm singleton, ns',
  graph: '10 transients, ns',
  request: 'Request, ns',
  asyncRequest: 'Request with an async disposer, ns',
  cold: 'Cold start, ms',
};

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const LIMITS = {
  'at least': (a, b) => a >= b,
  'at most': (a, b) => a <= b,
  over: (a, b) => a > b,
  under: (a, b) => a < b,
};
const target = (what, value, limit, bound) => [
  what,
  value.toFixed(2),
  `${limit} ${bound}`,
  LIMITS[limit](value, bound) ? 'met' : '**missed**',
];
const targets = (rows) => table(['Target', 'Measured', 'Wanted', 'Result'], rows);

export function resolveReport(samples) {
  const of = (workload, label = 'Tenon') => median(samples[workload][label]);
  const best = (workload) => Math.min(...peers.map((peer) => of(workload, peer)));
  const figures = Object.keys(libraries).map((label) => [
    label,
    ...Object.keys(TITLES).map((workload) =>
      samples[workload][label] ? summary(samples[workload][label]) : '',
    ),
  ]);
  const request = (workload, name) => [
    target(`${name}: Tenon ÷ by hand`, of(workload) / of(workload, 'by hand'), 'at most', 3),
    target(`${name}: fastest peer ÷ Tenon`, best(workload) / of(workload), 'at least', 2),
  ];
  const closures = (workload) =>
    target(
      `${TITLES[workload].split(',')[0]}: fastest peer ÷ \`codegen: false\``,
      best(workload) / of(workload, 'Tenon, codegen: false'),
      'over',
      1,
    );
  return [
    table(['Library', ...Object.values(TITLES)], figures),
    targets([
      target(
        'Warm singleton: fastest peer ÷ Tenon',
        best('singleton') / of('singleton'),
        'at least',
        1.5,
      ),
      target(
        '10 transients: Tenon ÷ by hand',
        of('graph') / of('graph', 'by hand'),
        'at most',
        1.5,
      ),
      target('10 transients: fastest peer ÷ Tenon', best('graph') / of('graph'), 'at least', 8),
      ...request('request', 'Request'),
      ...request('asyncRequest', 'Request with an async disposer'),
      target('Cold start: Tenon ÷ fastest peer', of('cold') / best('cold'), 'at most', 1.25),
      ...['singleton', 'graph', 'request', 'asyncRequest'].map(closures),
      target('Cold start: 10,000 services ÷ 1,000', of('large') / of('cold'), 'at most', 12),
      target(
        'Request: beside 5,000 used scoped services ÷ alone',
        of('crowded') / of('request'),
        'at most',
        2,
      ),
      target('Bytes of an open, empty scope', of('memory'), 'under', 300),
    ]),
  ].join('\n\n');
}

export const GROWTH = {
  tenant: "Opening a tenant's scope",
  eviction: 'Evicting a tenant and opening it again',
  failure: 'A singleton that fails',
  miss: 'A `get` of a key that nothing provides',
  form: '`all` and `optional` of a string key',
  handBack: 'A factory that hands back a singleton',
};

export const growthReport = (ratios) =>
  table(
    ['Operation', 'Cost beside 5,000 ÷ beside 50'],
    Object.entries(GROWTH).map(([name, title]) => [title, median(ratios[name]).toFixed(2)]),
  );

export function httpReport(rates) {
  const share = (label, depth) => {
    const bare = rates[`${label.split(',')[0]}, bare`][depth];
    return median(rates[label][depth].map((rate, turn) => rate / bare[turn]));
  };
  const figures = Object.keys(rates).map((label) => [
    label,
    ...[1, 10].flatMap((depth) => [
      summary(rates[label][depth]),
      `${rounded(100 * share(label, depth))}%`,
    ]),
  ]);
  const wanted = Object.entries({ Fastify: 0.85, Express: 0.9 }).flatMap(([name, bound]) => [
    target(`${name}: Tenon ÷ bare`, share(`${name}, Tenon`, 1), 'at least', bound),
    target(`${name}, pipelined: Tenon ÷ bare`, share(`${name}, Tenon`, 10), 'at least', bound),
  ]);
  return `${table(['Server', 'Requests a second', 'Of bare', 'Pipelined 10 deep', 'Of bare'], figures)}\n\n${targets(wanted)}`;
}

export const compilerReport = (samples) =>
  targets([
    target(
      `Milliseconds for each file (${Math.min(...samples).toFixed(2)} to ${Math.max(...samples).toFixed(2)})`,
      median(samples),
      'under',
      1,
    ),
  ]);
