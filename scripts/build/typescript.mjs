// Checks and compiles a tsconfig once, and serves Rollup both its code and its declarations.
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

/** Parsing the libraries' declarations is most of the work, so the builds of one process share it. */
const libraries = new Map();

function hostFor(options) {
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  const parse = host.getSourceFile;
  host.getSourceFile = (file, settings) => {
    if (!file.includes('/node_modules/')) return parse(file, settings);
    const key = `${file} ${settings.impliedNodeFormat}`;
    if (!libraries.has(key)) libraries.set(key, parse(file, settings));
    return libraries.get(key);
  };
  return host;
}

export function refuse(diagnostics) {
  if (diagnostics.length === 0) return;
  const message = ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}));
  throw Object.assign(new Error(message), { stack: message });
}

export function readConfig(tsconfig, overrides = {}) {
  const config = ts.getParsedCommandLineOfConfigFile(resolve(tsconfig), overrides, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (problem) => refuse([problem]),
  });
  refuse(config.errors);
  return config;
}

/** Does what `tsc -p` does, and returns the files that it would write, by path. */
export function compile(tsconfig, overrides) {
  const { options, fileNames } = readConfig(tsconfig, overrides);
  const program = ts.createProgram(fileNames, options, hostFor(options));
  refuse([
    ...program.getOptionsDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...program.getSemanticDiagnostics(),
  ]);
  const files = new Map();
  refuse(program.emit(undefined, (path, text) => files.set(resolve(path), text)).diagnostics);
  return files;
}

/** Two Rollup plugins over one compilation: `code` gives its JavaScript, `types` its declarations. */
export function typescript(tsconfig = 'tsconfig.json', overrides = { declaration: true }) {
  let files;
  const serve = (extension) => ({
    name: 'typescript',
    buildStart: () => void (files ??= compile(tsconfig, overrides)),
    resolveId(id, importer) {
      if (importer && !id.startsWith('.')) return null;
      const path = resolve(importer ? dirname(importer) : '.', id).replace(
        /(\.d)?\.[jt]s$/,
        extension,
      );
      return files.has(path) ? path : null;
    },
    load: (path) => files.get(path),
  });
  // For an entry that is no declaration file, rollup-plugin-dts would compile everything again.
  const options = (given) => ({
    ...given,
    input: Object.fromEntries(
      Object.entries(given.input).map(([name, path]) => [name, path.replace(/ts$/, 'd.ts')]),
    ),
  });
  return { code: serve('.js'), types: { ...serve('.d.ts'), options } };
}
