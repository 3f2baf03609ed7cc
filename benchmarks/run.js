// Runs every benchmark, and prints medians, spread and ratios.
// Usage: node benchmarks/run.js [--only app,resolve,growth,http,compiler,bundle] [--rounds N] [--write]
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { LABELS } from './app/wirings.js';
import { bundleSize } from './bundle.js';
import { servers, throughput } from './http/throughput.js';
import { measure } from './lib/processes.js';
import { drawChart } from './report/chart.js';
import {
  appReport,
  bundleReport,
  compilerReport,
  GROWTH,
  growthReport,
  httpReport,
  resolveReport,
  targetTable,
} from './report/tables.js';
import { libraries } from './resolve/libraries/index.js';

const { values: options } = parseArgs({
  options: {
    only: { type: 'string', default: 'app,resolve,growth,http,compiler,bundle' },
    rounds: { type: 'string', default: '11' },
    write: { type: 'boolean', default: false },
  },
});
const rounds = Number(options.rounds);
const docs = (name) => new URL(`../docs/${name}`, import.meta.url);
const progress = (part, round, of) => console.error(`${part}: round ${round + 1} of ${of}`);

const everyone = Object.keys(libraries);
const WORKLOADS = {
  singleton: everyone,
  graph: everyone,
  request: everyone,
  crowded: ['Tenon'],
  asyncRequest: everyone,
  intercepted: ['by hand', 'Tenon'],
  cold: everyone.filter((label) => label !== 'by hand'),
  large: ['Tenon'],
  memory: ['Tenon'],
};

const parts = {
  app() {
    const cwd = new URL('app/deepkit/', import.meta.url);
    if (!existsSync(new URL('node_modules', cwd)))
      execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd });
    const samples = {};
    for (let round = 0; round < rounds; round++) {
      progress('app', round, rounds);
      for (const [workload, labels] of Object.entries(LABELS)) {
        process.env.WORKLOAD = workload;
        for (const label of labels) {
          const { warm, ...start } = measure(new URL('app/measure.js', import.meta.url), label);
          const figures = { [workload]: warm, ...(workload === 'plain' && start) };
          for (const name in figures) ((samples[name] ??= {})[label] ??= []).push(figures[name]);
        }
      }
    }
    if (options.write) writeFileSync(docs('performance.svg'), drawChart(samples));
    return appReport(samples);
  },

  resolve() {
    const samples = {};
    for (let round = 0; round < rounds; round++) {
      progress('resolve', round, rounds);
      for (const [workload, labels] of Object.entries(WORKLOADS)) {
        // A cold start is one short sample for each process, so it gets more processes.
        for (const label of workload === 'cold' ? [...labels, ...labels, ...labels] : labels) {
          const figure = measure(new URL('resolve/measure.js', import.meta.url), label, workload);
          ((samples[workload] ??= {})[label] ??= []).push(figure);
        }
      }
    }
    return resolveReport(samples);
  },

  growth() {
    const ratios = (name) =>
      Array.from({ length: Math.ceil(rounds / 3) }, () =>
        measure(new URL('resolve/measure.js', import.meta.url), 'Tenon', 'growth', name),
      );
    return growthReport(
      Object.fromEntries(Object.keys(GROWTH).map((name) => [name, ratios(name)])),
    );
  },

  async http() {
    const rates = Object.fromEntries(servers.map((label) => [label, { 1: [], 10: [] }]));
    const sets = Math.ceil(rounds / 3);
    for (let set = 0; set < sets; set++) {
      progress('http', set, sets);
      for (const [label, byDepth] of Object.entries(await throughput(servers, 10))) {
        for (const depth in byDepth) rates[label][depth].push(...byDepth[depth]);
      }
    }
    return httpReport(rates);
  },

  compiler: () =>
    compilerReport(
      Array.from({ length: rounds }, () => measure(new URL('compiler.js', import.meta.url))),
    ),

  bundle: () => bundleReport(bundleSize()),
};

const chosen = options.only.split(',');
if (!(rounds >= 1) || !chosen.every((name) => name in parts)) {
  console.error(`--rounds takes a number from 1, and --only some of ${Object.keys(parts)}.`);
  process.exit(2);
}

const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}, Node ${process.version}`;
const sections = { machine: `Measured on ${machine}.` };
const targets = [];
for (const name of chosen) {
  const report = await parts[name]();
  sections[name] = report.figures;
  targets.push(...report.targets);
}
console.log([...Object.values(sections), targetTable(targets)].join('\n\n'));

if (options.write) {
  const page = readFileSync(docs('performance.md'), 'utf8').replace(
    /(<!-- (\w+) -->)[^]*?(<!-- end -->)/g,
    (old, start, name, end) => (name in sections ? `${start}\n\n${sections[name]}\n\n${end}` : old),
  );
  writeFileSync(docs('performance.md'), page);
}
