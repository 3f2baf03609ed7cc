import { readFileSync, rmSync } from 'node:fs';
import { dts } from 'rollup-plugin-dts';
import { external, onwarn } from '../../scripts/build/outputs.mjs';
import { typescript } from '../../scripts/build/typescript.mjs';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(exports)
  .filter((path) => path !== './package.json')
  .map((path) => path.slice(2));
const inputOf = (names) => Object.fromEntries(names.map((name) => [name, `src/${name}.ts`]));

/** `--require` also runs on the thread of Node's hooks, which can neither register nor require(esm). */
const NOT_ON_HOOKS_THREAD = `const { isMainThread, parentPort } = require('node:worker_threads');
if (!isMainThread && parentPort === null) return;
`;

/** The dependencies are ES modules only, so `require` gets the same build, by Node's require(esm). */
const requireWrappers = {
  name: 'require-wrappers',
  generateBundle() {
    for (const name of entries) {
      const emit = (extension, source) =>
        this.emitFile({ type: 'asset', fileName: `${name}.${extension}`, source });
      emit(
        'cjs',
        `${name === 'register' ? NOT_ON_HOOKS_THREAD : ''}module.exports = require('./${name}.js').default;\nmodule.exports.default = module.exports;\n`,
      );
      const type = `typeof import('./${name}.js', { with: { 'resolution-mode': 'import' } }).default`;
      emit('d.cts', `declare const entry: ${type} & { default: ${type} };\nexport = entry;\n`);
    }
  },
};

export default () => {
  const { code, types } = typescript();
  rmSync('dist', { recursive: true, force: true });
  return [
    {
      input: inputOf([...entries, 'module-hooks']),
      external,
      onwarn,
      plugins: [code, requireWrappers],
      output: { dir: 'dist', chunkFileNames: 'shared-[name].js', hoistTransitiveImports: false },
    },
    {
      input: inputOf(entries),
      external,
      plugins: [types, dts()],
      output: { dir: 'dist', chunkFileNames: 'shared-[name].d.ts' },
    },
  ];
};
