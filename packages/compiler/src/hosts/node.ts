import { isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import { BroadcastChannel } from 'node:worker_threads';
import { Project } from '../project/project.js';
import { isInstalled, isSource, Resolver } from '../project/resolver.js';
import { misreadingsOf, readText } from '../project/text.js';
import { TYPESCRIPT } from '../syntax/module.js';
import { transform, type Settings } from '../transform/transform.js';
import { markTypeExports } from '../transform/type-exports.js';
import { compile, compilerOptionsFor, withInlineMap } from './compile.js';
import { print } from './warnings.js';

/** Set by `--project` of the `tenon` command. */
const tsconfig = process.env.TENON_TSCONFIG;
const project = new Project(tsconfig);

/** The file that an import means to TypeScript. It may be newer than what the project remembers. */
const findCode = (specifier: string, importer: string): string | undefined =>
  project.resolver.code(specifier, importer) ?? new Resolver(tsconfig).code(specifier, importer);

/** `tenon check` listens, from what may be another thread. */
function tell(topic: string, message: unknown): void {
  const channel = new BroadcastChannel(topic);
  channel.postMessage(message);
  channel.close();
}

/** Whether tsc resolves the imports of a file. */
function isInProgram(file: string): boolean {
  if (TYPESCRIPT.test(file)) return true;
  if (isInstalled(file) || !/\.[cm]?jsx?$/.test(file)) return false;
  const { options, includes } = project.resolver.tsconfigOf(file);
  return options.allowJs === true && includes(file);
}

/**
 * The file to load for an import in place of `byNode`, which is absent if Node found none.
 * Source that tsc reads comes before built code. Between two sources, Node's `--conditions` choose.
 */
export function redirect(
  specifier: string,
  importer: string | undefined,
  byNode: string | undefined,
): string | undefined {
  if (importer === undefined || isBuiltin(specifier) || !isInProgram(importer)) return undefined;
  if (byNode === undefined) return findCode(specifier, importer);
  const { resolver } = project;
  if (isSource(byNode) && resolver.mapped(specifier, importer).length === 0) return undefined;
  const source = isInstalled(importer) ? undefined : resolver.source(specifier, importer);
  if (source === undefined || source === byNode) return undefined;
  tell('tenon.redirects', { importer, read: source, byNode });
  return source;
}

/** Whether a file may import JSON with no attribute, as it may if it is for a bundler. */
export const takesPlainJson = (file: string): boolean =>
  isInProgram(file) && !/^node/.test(compilerOptionsFor(file, project).module ?? '');

/** A TypeScript file as JavaScript for this Node, with its source map inline, and what was read. */
export function compileForNode(
  file: string,
  format: 'esm' | 'cjs',
  defer: Settings['defer'],
): { code: string; read: readonly string[] } {
  const { jsx } = compilerOptionsFor(file, project);
  const written = readText(file);
  const text = format === 'esm' ? markTypeExports(written, file, project) : written;
  const { output, warnings, cycles, read } = transform(text, file, project, {
    compiles: true,
    defer,
  });
  print([...misreadingsOf(file, text), ...warnings]);
  for (const cycle of cycles) tell('tenon.cycles', cycle);
  const compiled = compile(output ?? text, file, project, {
    format,
    target: `node${process.versions.node}`,
    platform: 'node',
    ...(jsx === 'preserve' && { jsx: 'transform' }),
  });
  return { code: withInlineMap(compiled, pathToFileURL(file).href), read };
}

/** Whether Node would run tsc's output for the file as an ES module. */
export function isModule(file: string): boolean {
  if (/\.[cm]ts$/.test(file)) return file.endsWith('.mts');
  const type = project.resolver.packageOf(file)?.type;
  if (type === 'module' || type === 'commonjs') return type === 'module';
  const syntax = project.read(file);
  // Unless tsc converts the file, its syntax is what Node goes by.
  const isConverted = /^(commonjs|node)/.test(compilerOptionsFor(file, project).module ?? '');
  return syntax !== undefined && (syntax.needsModule || (!isConverted && syntax.hasModuleSyntax));
}

/** The names that a source file may export, with those of the source files that it re-exports. */
export function exportedBy(file: string): Set<string> {
  const names = new Set<string>();
  const files = new Set([file]);
  for (const each of files) {
    const { named, stars = [] } = project.read(each)?.exports ?? {};
    for (const name of named?.keys() ?? [])
      if (each === file || name !== 'default') names.add(name);
    for (const { specifier, isTypeOnly } of stars) {
      const target = isTypeOnly ? undefined : findCode(specifier, each);
      if (target && TYPESCRIPT.test(target)) files.add(target);
    }
  }
  return names;
}
