// `check` on the source says what each build of it does when it is run.
import { join } from 'node:path';
import { node, ROOT } from '../../../test/support/processes';
import { project, tsconfig as inPlace } from './support';

const tsconfig = (options, rest) => inPlace({ outDir: 'dist', ...options }, rest);
const FOR_BUNDLERS = { module: 'esnext', moduleResolution: 'bundler' };

const db = (lifetime) => `import { Injectable } from 'tenon-di';
  export interface Options {}
  @Injectable({ lifetime: '${lifetime}' }) export class Db {}`;
/** What an earlier build left, when `Db` was a singleton. */
const STALE = `import { Injectable } from 'tenon-di';
  export class Db {} Injectable({ lifetime: 'singleton' })(Db);`;
const services = (imports) => `import { ContainerBuilder, Injectable } from 'tenon-di'; ${imports}
  @Injectable({ lifetime: 'singleton' }) class Reports { constructor(db: Db) {} }
  export default new ContainerBuilder().add(Reports);`;
const library = (manifest) => ({
  'lib/package.json': { name: 'lib', type: 'module', ...manifest },
  'lib/tsconfig.json': tsconfig({ composite: true }),
  'lib/src/db.ts': db('scoped'),
  'lib/dist/db.js': STALE,
  'lib/dist/db.d.ts': 'export declare class Db {}',
  'src/services.ts': services("import { Db } from 'lib';"),
});

const CAPTIVE = 'CAPTIVE_DEPENDENCY';
const BUNDLED = (result) => ({ esbuild: result, vite: result });
const ALL = (result) => ({ tsc: result, ...BUNDLED(result) });

const PROJECTS = [
  [
    'stale output beside the source',
    { tsc: CAPTIVE },
    {
      'src/db.ts': db('scoped'),
      'src/db.js': STALE,
      'src/services.ts': services("import { Db } from './db.js';"),
    },
  ],
  [
    'a captive behind a barrel',
    ALL(CAPTIVE),
    {
      'src/db.ts': db('scoped'),
      'src/index.ts': "export * from './db.js';",
      'src/services.ts': services("import { Db } from './index.js';"),
    },
  ],
  [
    'a re-exported interface',
    { tsc: 'sound' },
    {
      'src/db.ts': db('singleton'),
      'src/index.ts': `import { Options as Local } from './db.js'; export { Local };
        export { Db, Options } from './db.js'; export { Lazy } from 'tenon-di';`,
      'src/services.ts': services("import { Db } from './index.js';"),
    },
  ],
  [
    'names that an ES module imports from CommonJS',
    { tsc: CAPTIVE },
    {
      'src/db.cts': db('scoped'),
      'src/index.cts': `export * from './db.cjs'; export const port = 80; export function open() {}
        export { Db as Dépôt } from './db.cjs';`,
      'src/services.ts': services(
        "import { Db, Dépôt, open, port } from './index.cjs'; open(port, Dépôt);",
      ),
    },
  ],
  [
    'a class behind `import type`',
    { tsc: 'ERASED_TYPE', ...BUNDLED('sound') },
    {
      'src/db.ts': db('singleton'),
      'src/services.ts': services("import type { Db } from './db.js';"),
    },
  ],
  [
    'JSON with no attribute',
    BUNDLED(CAPTIVE),
    {
      'tsconfig.json': tsconfig({ ...FOR_BUNDLERS, resolveJsonModule: true }),
      'src/settings.json': { lifetime: 'scoped', 'a-b': 1 },
      'src/db.ts': `import all, { lifetime } from './settings.json'; ${db('').replace("''", "all['a-b'] && lifetime")}`,
      'src/services.ts': services("import { Db } from './db';"),
    },
  ],
  [
    'imports of package.json that lead to the output',
    { tsc: CAPTIVE },
    {
      'package.json': { type: 'module', imports: { '#*': './dist/*' } },
      'src/db.ts': db('scoped'),
      'dist/db.js': STALE,
      'src/services.ts': services("import { Db } from '#db.js';"),
    },
  ],
  [
    'a workspace package behind paths',
    BUNDLED(CAPTIVE),
    {
      'tsconfig.json': tsconfig({ ...FOR_BUNDLERS, paths: { lib: ['./lib/src/db.ts'] } }),
      ...library({ exports: './dist/db.js' }),
    },
  ],
  [
    'a workspace package behind a condition',
    BUNDLED(CAPTIVE),
    {
      'tsconfig.json': tsconfig({ ...FOR_BUNDLERS, customConditions: ['source'] }),
      ...library({ exports: { source: './src/db.ts', default: './dist/db.js' } }),
    },
  ],
  [
    'a workspace package that is referenced',
    { tsc: CAPTIVE },
    {
      'tsconfig.json': tsconfig({}, { references: [{ path: 'lib' }] }),
      ...library({ exports: './dist/db.js' }),
    },
  ],
];

const BUILDS = {
  tsc: [[join(ROOT, 'node_modules/typescript/bin/tsc'), '--build', '--force'], 'dist'],
  esbuild: [
    [
      '-e',
      `require('esbuild').build({ entryPoints: ['src/services.ts'], bundle: true, format: 'esm', outdir: 'esbuild',
        conditions: ['source'], external: ['tenon-di'], plugins: [require('@tenon-di/compiler/esbuild')()] })`,
    ],
    'esbuild',
  ],
  vite: [
    [
      '-e',
      `import('vite').then(({ build }) => build({ plugins: [require('@tenon-di/compiler/vite')()],
        resolve: { tsconfigPaths: true }, ssr: { noExternal: ['lib'], resolve: { conditions: ['source'] } },
        build: { ssr: 'src/services.ts', outDir: 'vite', rollupOptions: { external: ['tenon-di'] } } }))`,
    ],
    'vite',
  ],
};

async function buildAndRun(tool, cwd) {
  const [args, folder] = BUILDS[tool];
  expect(await node(args, { cwd })).toMatchObject({ code: 0 });
  const script = `import('./${folder}/services.js').then((app) => app.default.build())
    .then(() => 'sound', (error) => error.problems?.[0].code ?? error).then(console.log)`;
  return (await node(['-e', script], { cwd })).stdout.trim();
}

async function verdictOf({ tenon }) {
  const { stdout, stderr } = await tenon('check', 'src/services.ts', '--strict', '--json');
  expect(stderr).toBe('');
  const { ok, problems, warnings } = JSON.parse(stdout);
  return ok ? 'sound' : [...problems, ...warnings][0].code;
}

test.each(PROJECTS)('%s', async (_, expected, own) => {
  const files = { 'package.json': { type: 'module' }, 'tsconfig.json': tsconfig(), ...own };
  const links = 'lib/package.json' in files ? { lib: 'lib' } : {};
  const having = (...packages) => project(files, packages, links);
  const full = having('typescript', '@tenon-di/compiler', 'esbuild', 'vite');

  // Before any build, which would replace what is stale.
  const verdicts = await Promise.all([full, having('typescript')].map(verdictOf));
  const results = {};
  for (const tool of Object.keys(expected)) results[tool] = await buildAndRun(tool, full.folder);
  expect(results).toEqual(expected);
  const worst = Object.values(results).find((result) => result !== 'sound') ?? 'sound';
  expect(verdicts).toEqual([worst, worst]);
});
