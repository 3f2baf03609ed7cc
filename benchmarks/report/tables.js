import { median, rounded, summary } from '../lib/statistics.js';
import { libraries, peers } from '../resolve/libraries/index.js';

export const APP_TITLES = {
  async: 'Async request, ns',
  plain: 'Plain request, ns',
  tenant: 'In a tenant, ns',
  lazy: 'With a lazy, ns',
  job: 'As a job, ns',
  early: 'First 60,000, ns',
  first: 'Load to first replies, ms',
};

const TITLES = {
  singleton: 'Warm singleton, ns',
  graph: '10 transients, ns',
  request: 'Request, ns',
  asyncRequest: 'Request with an async disposer, ns',
  intercepted: 'Intercepted call, ns',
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
export const targetTable = (rows) => table(['Target', 'Measured', 'Wanted', 'Result'], rows);

// Each report has `figures`, which go into the manual, and `targets`, which are only printed.

/** Compares the libraries, from samples by workload and label. */
function comparison(samples, titles, labels) {
  const of = (workload, label = 'Tenon') => median(samples[workload][label]);
  const rows = labels.map((label) => [
    label,
    ...Object.keys(titles).map((workload) =>
      samples[workload][label] ? summary(samples[workload][label]) : '',
    ),
  ]);
  return {
    of,
    best: (workload) => Math.min(...peers.map((peer) => of(workload, peer))),
    figures: table(['Library', ...Object.values(titles)], rows),
  };
}

export function appReport(samples) {
  const { of, figures } = comparison(samples, APP_TITLES, Object.keys(samples.plain));
  const against = (workload, label, bound) => [
    `${APP_TITLES[workload].replace(/, \w+$/, '')}: Tenon ÷ ${label}`,
    of(workload) / of(workload, label),
    bound,
  ];
  const ratios = [
    against('async', 'by hand', 4),
    against('async', 'Inversify, jitless: false', 0.4),
    ...['job', 'lazy', 'tenant'].map((name) => [
      `Tenon: ${name} ÷ plain`,
      of(name) / of('plain'),
      2,
    ]),
    against('plain', 'by hand', 4),
    against('plain', 'Deepkit', 0.7),
    against('early', 'InferDI, strict: false', 1),
    against('first', 'tsyringe', 1),
  ];
  return {
    figures,
    targets: ratios.map(([what, value, bound]) => target(what, value, 'at most', bound)),
  };
}

export function resolveReport(samples) {
  const { of, best, figures } = comparison(samples, TITLES, Object.keys(libraries));
  const [large, crowded] = [of('large') / of('cold'), of('crowded') / of('request')];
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
  return {
    figures: `${figures}

Tenon starts 10,000 services in ${rounded(large)} times the time of 1,000. Beside 5,000 other scoped services, a request costs ${rounded(crowded)} times as much. An open, empty scope takes ${rounded(of('memory'))} bytes.`,
    targets: [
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
      target(
        'Intercepted call: Tenon ÷ by hand',
        of('intercepted') / of('intercepted', 'by hand'),
        'at most',
        3,
      ),
      target('Cold start: Tenon ÷ tsyringe', of('cold') / of('cold', 'tsyringe'), 'at most', 1.25),
      ...['singleton', 'graph', 'request', 'asyncRequest'].map(closures),
      target('Cold start: 10,000 services ÷ 1,000', large, 'at most', 12),
      target('Request: beside 5,000 used scoped services ÷ alone', crowded, 'at most', 2),
      target('Bytes of an open, empty scope', of('memory'), 'under', 300),
    ],
  };
}

export const GROWTH = {
  tenant: "Opening a tenant's scope",
  eviction: 'Evicting a tenant and opening it again',
  failure: 'A singleton that fails',
  miss: 'A `get` of a key that nothing provides',
  form: '`all` and `optional` of a string key',
  handBack: 'A factory that hands back a singleton',
};

export const growthReport = (ratios) => ({
  figures: table(
    ['Operation', 'Cost beside 5,000 ÷ beside 50'],
    Object.entries(GROWTH).map(([name, title]) => [title, median(ratios[name]).toFixed(2)]),
  ),
  targets: [],
});

export function httpReport(rates) {
  const share = (label, depth, baseline = 'bare') => {
    const base = rates[`${label.split(',')[0]}, ${baseline}`][depth];
    return median(rates[label][depth].map((rate, turn) => rate / base[turn]));
  };
  const figures = Object.keys(rates).map((label) => [
    label,
    ...[1, 10].flatMap((depth) => [
      summary(rates[label][depth]),
      `${rounded(100 * share(label, depth))}%`,
    ]),
  ]);
  const wanted = Object.entries({ Fastify: 0.85, Express: 0.9 }).flatMap(([name, pipelined]) => [
    target(`${name}: Tenon ÷ bare`, share(`${name}, Tenon`, 1), 'at least', 0.92),
    target(`${name}, pipelined: Tenon ÷ bare`, share(`${name}, Tenon`, 10), 'at least', pipelined),
    target(
      `${name}: Tenon ÷ a scope by hand`,
      share(`${name}, Tenon`, 1, 'a scope by hand'),
      'at least',
      0.96,
    ),
  ]);
  return {
    figures: table(
      ['Server', 'Requests a second', 'Of bare', 'Pipelined 10 deep', 'Of bare'],
      figures,
    ),
    targets: [...wanted, target('Hono: Tenon ÷ bare', share('Hono, Tenon', 1), 'at least', 0.9)],
  };
}

export const compilerReport = (samples) => ({
  figures: `The plugin takes ${median(samples).toFixed(2)} ms for each file.`,
  targets: [target('The plugin: milliseconds for each file', median(samples), 'under', 1.5)],
});

export const bundleReport = (kilobytes) => ({
  figures: `A minified bundle of one class and a container is ${kilobytes.toFixed(1)} kB, gzipped.`,
  targets: [target('A minified bundle, gzipped, kB', kilobytes, 'at most', 54)],
});
