// The three forms in which run-time code is shipped, as Rollup's output options.
import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';

export const manifestIn = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));

/** The names of a package's entries: `index` for the main one. */
export const entriesOf = ({ exports }) =>
  Object.keys(exports)
    .filter((path) => path !== './package.json')
    .map((path) => (path === '.' ? 'index' : path.slice(2)));

export const external = (id) => !/^(\.|src\/)/.test(id) && !isAbsolute(id);

/** A cycle between files is an error: imports go one way. */
export function onwarn(warning) {
  throw new Error(warning.message);
}

/** Some types in public signatures are unexported on purpose, which rollup-plugin-dts points out. */
export function onwarnOfTypes(warning, warn) {
  if (!warning.message.includes('private shared type exports')) warn(warning);
}

/** A plugin that adds files to the output. `filesOf` gives their texts by name. */
export const emitting = (filesOf) => ({
  name: 'files',
  generateBundle(_, bundle) {
    for (const [fileName, source] of Object.entries(filesOf(bundle)))
      this.emitFile({ type: 'asset', fileName, source });
  },
});

const sharedFile =
  (extension) =>
  ({ name }) =>
    `shared-${name.replace(/^shared-|\.d$/g, '')}.${extension}`;

/**
 * For Node. Its `import` gets a thin wrapper over the CommonJS build, so that an app which mixes
 * `import` and `require` loads one copy.
 */
export const commonJs = (dir, entries) => ({
  dir,
  format: 'cjs',
  chunkFileNames: sharedFile('js'),
  generatedCode: 'es2015',
  hoistTransitiveImports: false,
  plugins: [
    emitting((bundle) =>
      Object.fromEntries(
        entries.flatMap((name) => [
          [
            `${name}.mjs`,
            `import cjs from './${name}.js';\nexport const { ${bundle[`${name}.js`].exports.join(', ')} } = cjs;\n`,
          ],
          [`${name}.d.mts`, `export * from './${name}.js';\n`],
        ]),
      ),
    ),
  ],
});

/** For bundlers, which take it through the `module` condition. */
export const esModules = (dir) => ({
  dir: `${dir}/esm`,
  format: 'es',
  entryFileNames: '[name].mjs',
  chunkFileNames: sharedFile('mjs'),
  hoistTransitiveImports: false,
  minifyInternalExports: false,
});

export const DISPOSABLE_TYPES = '/// <reference types="./disposable" />';

/**
 * The declarations need `AsyncDisposable`, whose library came with TypeScript 5.2. They refer to a
 * folder whose `typesVersions` gives that library, or a stand-in for an earlier compiler.
 */
export const declarations = (dir) => ({
  dir,
  entryFileNames: '[name].d.ts',
  chunkFileNames: sharedFile('d.ts'),
  banner: DISPOSABLE_TYPES,
  plugins: [
    emitting(() => ({
      'disposable/package.json': `${JSON.stringify({
        type: 'commonjs',
        types: 'index.d.ts',
        typesVersions: { '<5.2': { '*': ['stand-in.d.ts'] } },
      })}\n`,
      'disposable/index.d.ts': '/// <reference lib="esnext.disposable" />\n',
      'disposable/stand-in.d.ts': `interface SymbolConstructor {
  readonly dispose: unique symbol;
  readonly asyncDispose: unique symbol;
}
interface Disposable {
  [Symbol.dispose](): void;
}
interface AsyncDisposable {
  [Symbol.asyncDispose](): PromiseLike<void>;
}
`,
    })),
  ],
});
