import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Container, ContainerBuilder } from '@tenon-di/core';
import { brokenGraphOf, muteDefaultWarnings } from '@tenon-di/core/internal';
import type { Graph } from './graph.js';
import { UsageError } from './terminal.js';

type Exports = Record<string, unknown>;

/** Loads a module and verifies the graph that it exports. No service is constructed. */
export async function loadGraph(file: string, name: string): Promise<Graph> {
  const path = resolve(file);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile())
    throw new UsageError(stats ? `${file} is not a file.` : `${file} does not exist.`);
  if (/\.([cm]?ts|tsx)$/.test(path)) await enableTypeScript(path, file);
  muteDefaultWarnings();
  try {
    const exported = pick((await import(pathToFileURL(path).href)) as Exports, name, file);
    const container = await toContainer(exported, name, file);
    // An older copy of Tenon has only the description.
    return { problems: [], warnings: [], ...(brokenGraphOf(container) ?? container.describe()) };
  } catch (error) {
    const broken = brokenGraphOf(error);
    if (broken !== undefined) return { warnings: [], ...broken };
    throw error instanceof UsageError
      ? error
      : new UsageError(`${file} threw ${describeError(error)}`);
  }
}

export const describeError = (error: unknown): string =>
  error instanceof Error
    ? `${error.name}: ${error.message}`
    : typeof error === 'string'
      ? error
      : 'something that is not an Error.';

async function enableTypeScript(path: string, file: string): Promise<void> {
  let hook: string;
  try {
    hook = createRequire(path).resolve('@tenon-di/compiler/register');
  } catch {
    throw new UsageError(
      `${file} is TypeScript. Run npm install --save-dev @tenon-di/compiler, or give the compiled JavaScript file.`,
    );
  }
  await import(pathToFileURL(hook).href);
}

function pick(module: Exports, name: string, file: string): unknown {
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

/** By their methods, since the app may have a copy of Tenon of its own. */
async function toContainer(exported: unknown, name: string, file: string): Promise<Container> {
  const isCallable = typeof exported === 'function' && !/^class\b/.test(String(exported));
  const value = (await (isCallable ? (exported as () => unknown)() : exported)) as
    Partial<Container & ContainerBuilder> | undefined;
  if (typeof value?.describe === 'function' && typeof value.createScope === 'function')
    return value as Container;
  if (typeof value?.build === 'function' && typeof value.tryAdd === 'function')
    return value.build();
  throw new UsageError(
    `The ${name} export of ${file} is not a ContainerBuilder, a container, or a function that returns one. Choose another with --export.`,
  );
}
