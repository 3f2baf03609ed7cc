// The plugin for esbuild, and for tools that take its plugins: tsup and Bun.
import { basename, dirname, relative, resolve, sep } from 'node:path';
import type { BuildOptions, Metafile, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import { checkOptions, type Options } from '../options.js';
import { Project } from '../project/project.js';
import { readText } from '../project/text.js';
import { specifiersToAsk, transform } from '../transform/transform.js';
import type { HostFiles } from '../transform/values.js';
import { askHost } from './ask.js';
import { compile, withInlineMap } from './compile.js';
import { hasClasses, print, takenFirst } from './warnings.js';

/** Ends the path of a file that is led past another plugin. */
const DETOUR = '?tenon';

export function esbuildPlugin(given?: Options): Plugin {
  const options = checkOptions(given);
  return { name: 'tenon', setup: (build) => setUp(build, options) };
}

function setUp(build: PluginBuild, { root, paths }: Options): void {
  // Bun has only a part of esbuild's interface, and at run time no options.
  const isBun = (build as Partial<PluginBuild>).esbuild?.version === undefined;
  const initial = (build.initialOptions as BuildOptions | undefined) ?? {};
  const folder = initial.absWorkingDir ?? process.cwd();
  const tsconfig = initial.tsconfig && resolve(folder, initial.tsconfig);
  let project = new Project(tsconfig);
  const seen = new Set<string>();

  async function resolveByHost(specifier: string, importer: string): Promise<string | false> {
    const context = { importer, resolveDir: dirname(importer), namespace: 'file' };
    const found = await build.resolve(specifier, { ...context, kind: 'import-statement' });
    return !found.external && found.path;
  }

  function load(
    file: string,
    text: string,
    compiles: boolean,
    hostFiles?: HostFiles,
  ): OnLoadResult {
    seen.add(file);
    const settings = { root: root ?? folder, paths, compiles, hostFiles };
    const { output, warnings, read, missing } = transform(text, file, project, settings);
    const loader = file.endsWith('x') ? 'tsx' : 'ts';
    if (isBun) {
      print(warnings);
      return { contents: output?.code ?? text, loader };
    }
    const result: OnLoadResult = {
      warnings: warnings.map((warning) => ({ text: warning })),
      watchFiles: [file, ...read, ...missing],
    };
    // With no contents, the file goes on to the next plugin.
    if (output === undefined) return result;
    const code = compiles ? compile(output, file, project, { jsx: 'preserve' }) : output;
    return {
      ...result,
      contents: withInlineMap(code, encodeURIComponent(basename(file))),
      loader: compiles ? 'jsx' : loader,
      resolveDir: dirname(file),
    };
  }

  build.onLoad({ filter: /\.([cm]?ts|tsx)(\?tenon)?$/, namespace: 'file' }, ({ path }) => {
    const compiles = path.endsWith(DETOUR);
    const file = compiles ? path.slice(0, -DETOUR.length) : path;
    const text = readText(file);
    // Bun's plugins cannot ask it, and it can `require` a file only if they answer at once.
    if (isBun) return load(file, text, compiles);
    return askHost(specifiersToAsk(text, file, project), (each) => resolveByHost(each, file)).then(
      (hostFiles) => load(file, text, compiles, hostFiles),
    );
  });
  if (isBun) return;

  build.onStart(() => {
    project = new Project(tsconfig);
    seen.clear();
  });
  const names = (initial.plugins ?? []).map(({ name }) => name);
  const earlier = names.slice(0, Math.max(0, names.indexOf('tenon')));
  if (earlier.length === 0) return;

  // With emitDecoratorMetadata, tsup puts a plugin before all others that compiles what is on disk.
  if (earlier.includes('swc') && earlier.includes('modify-options'))
    leadPast(build, (file) => hasClasses(file, project));
  const wantsMetafile = initial.metafile;
  initial.metafile = true;
  build.onEnd((result) => {
    const inputs = result.metafile ? withoutDetours(result.metafile) : [];
    if (!wantsMetafile) result.metafile = undefined;
    const taken = inputs
      .map((input) => resolve(folder, input))
      .filter((file) => !seen.has(file) && hasClasses(file, project));
    const shown = taken.map((file) => relative(folder, file).split(sep).join('/'));
    return { warnings: shown.map((file) => ({ text: takenFirst(file) })) };
  });
}

/** Gives files a path that the filter of an earlier plugin does not match. */
function leadPast(build: PluginBuild, isOurs: (file: string) => boolean): void {
  const again = Symbol('again');
  build.onResolve({ filter: /./ }, async ({ path, pluginData, ...context }) => {
    if (pluginData === again) return undefined;
    const found = await build.resolve(path, { ...context, pluginData: again });
    if (found.external || found.namespace !== 'file' || !isOurs(found.path)) return undefined;
    return { path: found.path + DETOUR, sideEffects: found.sideEffects };
  });
}

/** tsup watches the inputs, so they get their real names back. Returns those. */
function withoutDetours(metafile: Metafile): string[] {
  Object.assign(metafile, JSON.parse(JSON.stringify(metafile).replaceAll(`${DETOUR}"`, '"')));
  return Object.keys(metafile.inputs);
}
