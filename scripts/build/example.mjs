// Builds only what the examples need to run: CommonJS, with no type check, declarations or command.
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { rollup } from 'rollup';
import ts from 'typescript';
import { behind, isOurs, ROOT } from './layout.mjs';
import { commonJs, entriesOf, external, manifestIn, onwarn } from './outputs.mjs';
import { readConfig, refuse } from './typescript.mjs';

function transpile(fileName, compilerOptions) {
  const options = { fileName, compilerOptions, reportDiagnostics: true };
  const { outputText, diagnostics } = ts.transpileModule(readFileSync(fileName, 'utf8'), options);
  refuse(diagnostics);
  return outputText;
}

/** The root's `dist`, straight from the packages' source. */
export async function buildRunTime() {
  const { options } = readConfig(join(ROOT, 'tsconfig.json'));
  const entries = entriesOf(manifestIn(ROOT));
  const source = {
    name: 'source',
    resolveId(id, importer) {
      if (!isOurs(id)) return resolve(dirname(importer), id.replace(/js$/, 'ts'));
      const [, name, entry = 'index'] = id.split('/');
      return join(ROOT, 'packages', name, 'src', `${entry}.ts`);
    },
    load: (path) => transpile(path, options),
  };
  const dist = join(ROOT, 'dist');
  rmSync(dist, { recursive: true, force: true });
  const build = await rollup({
    input: Object.fromEntries(entries.map((name) => [name, behind(name)])),
    external: (id) => external(id) && !isOurs(id),
    onwarn,
    treeshake: false,
    plugins: [source],
  });
  await build.write(commonJs(dist, entries));
}

/** As `compile` of typescript.mjs, a file at a time. */
export function transpileAll(tsconfig) {
  const config = readConfig(tsconfig);
  const options = {
    ...config.options,
    module: ts.ModuleKind.CommonJS,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  return config.fileNames.map((file) => [
    ts.getOutputFileNames(config, file, false)[0],
    transpile(file, options),
  ]);
}
