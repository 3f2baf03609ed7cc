import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { Container, ContainerBuilder } from '@tenon-di/core';
import { brokenGraphOf, muteDefaultWarnings } from '@tenon-di/core/internal';
import type { Graph } from '../graph.js';
import { UsageError } from '../terminal.js';
import { explainError } from './thrown.js';
import { enableTypeScript, pluginFor } from './typescript/enable.js';
import { TYPESCRIPT } from './typescript/tsconfig.js';

type Exports = Record<string, unknown>;

const ADDED_IMPORTS =
  '\nThe compiler plugin imports each class that is injected, even behind `import type`. If that closed a cycle, move this name to a file outside it.';

/** Where the graph comes from. */
export interface Source {
  readonly file: string;
  readonly exportName: string;
  /** Further modules, loaded after `file`. */
  readonly others: readonly string[];
}

export interface App {
  readonly graph: Graph;
  /** Absent if the graph has problems. */
  readonly container?: Container;
}

/** Makes the container of what a module exports. */
export type Open = (exported: ContainerBuilder | Container) => Container;

/** By their methods, since the app may have a copy of Tenon of its own. */
export const isContainer = (value: unknown): value is Container =>
  hasMethods(value, 'describe', 'createScope');
const isBuilder = (value: unknown): value is ContainerBuilder =>
  hasMethods(value, 'build', 'tryAdd');
const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Exports | undefined)?.[name] === 'function');

const build: Open = (exported) => (isContainer(exported) ? exported : exported.build());

export function filesOf({ file, others }: Source): string[] {
  const files = [file, ...others];
  for (const each of files) {
    const stats = statSync(each, { throwIfNoEntry: false });
    if (!stats?.isFile())
      throw new UsageError(stats ? `${each} is not a file.` : `${each} does not exist.`);
  }
  return files;
}

/** Loads the modules and verifies the graph that the first exports. No service is constructed. */
export async function loadApp(source: Source, open = build): Promise<App> {
  const files = filesOf(source);
  process.setSourceMapsEnabled(true);
  await enableTypeScript(files);
  muteDefaultWarnings();
  let running = source.file;
  try {
    const modules: Exports[] = [];
    for (running of files)
      modules.push((await import(pathToFileURL(resolve(running)).href)) as Exports);
    running = source.file;
    const exported = await evaluate(pick(modules[0]!, source), source);
    // Node reports an unhandled rejection, and runs an immediate, only once the event loop turns.
    await setImmediate();
    const container = open(exported);
    return { graph: graphOf(container), container };
  } catch (error) {
    const broken = brokenGraphOf(error);
    if (broken !== undefined) return { graph: { warnings: [], ...broken } };
    if (error instanceof UsageError) throw error;
    const reason = explainError(error);
    const mayBeOurs =
      reason.includes('before initialization') && TYPESCRIPT.test(running) && pluginFor(running);
    throw new UsageError(`${running} threw ${reason}${mayBeOurs ? ADDED_IMPORTS : ''}`);
  }
}

/** An older copy of Tenon has only the description. */
export const graphOf = (container: Container): Graph => ({
  problems: [],
  warnings: [],
  ...(brokenGraphOf(container) ?? container.describe()),
});

function pick(module: Exports, { file, exportName: name }: Source): unknown {
  // Of a CommonJS module, `default` is the whole of `module.exports`.
  const commonJs = Object(module.default) as Exports;
  const isTranspiled = commonJs.__esModule === true || 'default' in commonJs;
  const exports = isTranspiled ? commonJs : name in module ? module : { ...commonJs, ...module };
  if (exports[name] !== undefined) return exports[name];
  const others = Object.keys(exports).filter(
    (key) => !['__esModule', 'module.exports'].includes(key),
  );
  const hint =
    others.length === 0
      ? 'It exports nothing.'
      : `Choose with --export; it exports ${others.join(', ')}.`;
  throw new UsageError(
    `${file} has no ${name === 'default' ? 'default export' : `export called ${name}`}. ${hint}`,
  );
}

async function evaluate(
  exported: unknown,
  { file, exportName }: Source,
): Promise<ContainerBuilder | Container> {
  const isCallable = typeof exported === 'function' && !/^class\b/.test(String(exported));
  const value: unknown = await (isCallable ? (exported as () => unknown)() : exported);
  if (isContainer(value) || isBuilder(value)) return value;
  throw new UsageError(
    `The ${exportName} export of ${file} is not a ContainerBuilder, a container, or a function that returns one. Choose another with --export.`,
  );
}
