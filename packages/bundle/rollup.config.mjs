// Makes the root's `dist`, which is the package `tenon-di`, from the builds of the other packages.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, sep } from 'node:path';
import { dts } from 'rollup-plugin-dts';
import { minify_sync } from 'terser';
import { behind, builtFile, BUNDLED, isOurs, ROOT } from '../../scripts/build/layout.mjs';
import {
  commonJs,
  declarations,
  DISPOSABLE_TYPES,
  emitting,
  entriesOf,
  esModules,
  external as isPackage,
  manifestIn,
  onwarn,
  onwarnOfTypes,
} from '../../scripts/build/outputs.mjs';

const DIST = join(ROOT, 'dist');
const external = (id) => isPackage(id) && !isOurs(id);

const workspaces = (pattern) => ({
  name: 'workspaces',
  resolveId: (id) => (isOurs(id) ? builtFile(id, pattern) : null),
  load: (path) => readFileSync(path, 'utf8').replace(DISPOSABLE_TYPES, ''),
});

/** Comments would be read at each start, in vain. The declarations keep theirs. Names and lines stay readable. */
const withoutComments = (code) =>
  minify_sync(code, {
    compress: false,
    mangle: false,
    format: { beautify: true, indent_level: 2, comments: false, keep_numbers: true },
  }).code;

/** Users install the root's dependencies only. */
function checkDependencies(root) {
  for (const folder of BUNDLED) {
    const { dependencies = {} } = manifestIn(join(ROOT, 'packages', folder));
    for (const [name, range] of Object.entries(dependencies)) {
      if (!isOurs(name) && root.dependencies[name] !== range)
        throw new Error(
          `packages/${folder} depends on "${name}": "${range}". Add that to the root's dependencies.`,
        );
    }
  }
}

/** The command's files as they were built, but that they require files of the bundle. */
function command() {
  const folder = join(ROOT, 'packages/cli/dist');
  const required = {};
  const redirect = (_, specifier) => {
    const name = specifier.slice(1).replaceAll('/', '-');
    required[name] = specifier;
    return `require('./${name}.js')`;
  };
  const files = readdirSync(folder).map((name) => [
    name,
    readFileSync(join(folder, name), 'utf8').replace(/require\('(@tenon-di\/[\w/]+)'\)/g, redirect),
  ]);
  const byName = Object.fromEntries(files);
  return { files: { ...byName, 'run.js': withoutComments(byName['run.js']) }, required };
}

/** Each file costs time to load, so all that the main entry needs is in one. `ambient` needs Node. */
function manualChunks(path) {
  const [name, , , file] = path.split(sep).slice(-4);
  return ['core', 'lifetimes'].includes(name) && file !== 'ambient.mjs' ? 'core' : undefined;
}

export default () => {
  const root = manifestIn(ROOT);
  checkDependencies(root);
  const entries = entriesOf(root);
  const input = Object.fromEntries(entries.map((name) => [name, behind(name)]));
  const { files, required } = command();
  const code = {
    external,
    onwarn,
    plugins: [workspaces('esm/*.mjs'), { name: 'without-comments', transform: withoutComments }],
  };
  rmSync(DIST, { recursive: true, force: true });
  return [
    {
      ...code,
      input: { ...required, ...input },
      plugins: [...code.plugins, emitting(() => files)],
      output: { ...commonJs(DIST, entries), manualChunks },
    },
    { ...code, input, output: esModules(DIST) },
    {
      input: Object.fromEntries(entries.map((name) => [name, builtFile(behind(name), '*.d.ts')])),
      external,
      onwarn: onwarnOfTypes,
      plugins: [workspaces('*.d.ts'), dts({ respectExternal: true })],
      output: declarations(DIST),
    },
  ];
};
