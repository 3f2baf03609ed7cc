// Builds the run-time package in the working directory, one entry for each of its `exports`.
import { readFileSync, rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => (path === '.' ? 'index' : path.slice(2)));
const input = Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`]));

export const external = (id) => !id.startsWith('.') && !id.startsWith('src/') && !isAbsolute(id);

/** A cycle between files is an error: imports go one way. */
export function onwarn(warning) {
  throw new Error(warning.message);
}

/**
 * Node's `import` gets a thin wrapper over the CommonJS build, so that an app which mixes `import`
 * and `require` loads one copy. Bundlers take the ES build through the `module` condition.
 */
const importWrappers = {
  name: 'import-wrappers',
  generateBundle(_, bundle) {
    for (const { isEntry, name, exports } of Object.values(bundle)) {
      if (!isEntry) continue;
      const emit = (extension, source) =>
        this.emitFile({ type: 'asset', fileName: `${name}.${extension}`, source });
      emit(
        'mjs',
        `import cjs from './${name}.js';\nexport const { ${exports.join(', ')} } = cjs;\n`,
      );
      emit('d.mts', `export * from './${name}.js';\n`);
    }
  },
};

export default () => {
  rmSync('dist', { recursive: true, force: true });
  return [
    {
      input,
      external,
      onwarn,
      plugins: [typescript({ noEmitOnError: true })],
      output: [
        {
          dir: 'dist',
          format: 'cjs',
          chunkFileNames: 'shared-[name].js',
          generatedCode: 'es2015',
          hoistTransitiveImports: false,
          plugins: [importWrappers],
        },
        {
          dir: 'dist/esm',
          format: 'es',
          entryFileNames: '[name].mjs',
          chunkFileNames: 'shared-[name].mjs',
          hoistTransitiveImports: false,
        },
      ],
    },
    {
      input,
      external,
      plugins: [dts()],
      output: {
        dir: 'dist',
        entryFileNames: '[name].d.ts',
        chunkFileNames: 'shared-[name].d.ts',
        banner: '/// <reference lib="esnext.disposable" />',
      },
    },
  ];
};
