// What can be built, what each build reads and writes, and how it is run. The tools are imported
// late, since they may not be installed yet.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUNDLED, ROOT } from '../build/layout.mjs';
import { manifestIn } from '../build/outputs.mjs';

const TOOLS = ['package-lock.json', 'tsconfig.base.json', 'rollup.config.mjs', 'scripts/build'];
const distOf = (name) => `packages/${name}/dist`;

/** Does what the package's `build` script does, in this process. */
async function buildPackage(name) {
  const { runRollup } = await import('../build/run.mjs');
  const folder = join(ROOT, 'packages', name);
  const [, file = 'rollup.config.mjs'] = /^rollup -c ?(.+)?$/.exec(
    manifestIn(folder).scripts.build,
  );
  process.env.TENON_BUILDS_ALL = 'true';
  process.chdir(folder);
  try {
    const { default: configs } = await import(pathToFileURL(join(folder, file)).href);
    await runRollup(configs());
  } finally {
    process.chdir(ROOT);
  }
}

const ofPackage = (name, uses) => ({
  name,
  reads: [...TOOLS, `packages/${name}`, ...uses.map(distOf)],
  writes: [distOf(name)],
  run: () => buildPackage(name),
});

export const tenon = [
  ...BUNDLED.map((name, i) => ofPackage(name, BUNDLED.slice(0, i))),
  {
    name: 'tenon-di',
    reads: [...TOOLS, 'package.json', 'packages/bundle', ...BUNDLED.map(distOf)],
    writes: ['dist'],
    run: () => buildPackage('bundle'),
  },
];

export const compiler = ofPackage('compiler', []);

const EXAMPLES_OUTPUT = ['examples/dist/orders', 'examples/dist/worker'];

function writeExamples(files) {
  for (const folder of EXAMPLES_OUTPUT) rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}

export const examples = {
  name: 'examples',
  reads: [...TOOLS, 'examples', 'dist'],
  writes: EXAMPLES_OUTPUT,
  async run() {
    const { compile } = await import('../build/typescript.mjs');
    writeExamples(compile('examples/tsconfig.json'));
  },
};

/** For `npm start` where the full build is not current. The next full build replaces it. */
export const exampleOnly = {
  name: 'example',
  reads: [...TOOLS, 'package.json', 'examples', ...BUNDLED.map((name) => `packages/${name}`)],
  writes: ['dist', ...EXAMPLES_OUTPUT],
  async run() {
    const { buildRunTime, transpileAll } = await import('../build/example.mjs');
    await buildRunTime();
    writeExamples(transpileAll('examples/tsconfig.json'));
  },
};

export const compiledExample = {
  name: 'compiled-example',
  reads: [...TOOLS, 'examples/compiled', 'dist', distOf('compiler')],
  writes: ['examples/dist/compiled'],
  run: () => execFileSync(process.execPath, ['examples/compiled/build.mjs'], { stdio: 'pipe' }),
};
