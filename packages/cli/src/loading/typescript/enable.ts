// Chooses what reads TypeScript: the compiler package, or else the project's own `typescript`.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type TS from 'typescript';
import { UsageError } from '../../terminal.js';
import type { Compiler } from './compiler.js';
import { installHooks } from './hooks.js';
import { NativeCompiler } from './native.js';
import { Projects } from './projects.js';
import { TYPESCRIPT } from './tsconfig.js';

/** Set for a run that is to see what tsc emits, though the project has the compiler package. */
export const WITHOUT_PLUGIN = 'TENON_WITHOUT_PLUGIN';

function find(specifier: string, file: string): string | undefined {
  try {
    return createRequire(resolve(file)).resolve(specifier);
  } catch {
    return undefined;
  }
}

export const pluginFor = (file: string): string | undefined =>
  process.env[WITHOUT_PLUGIN] ? undefined : find('@tenon-di/compiler/register', file);

export function typeScriptFor(file: string): Compiler | undefined {
  const manifest = find('typescript/package.json', file);
  if (manifest === undefined) return undefined;
  const load = createRequire(manifest);
  const { version, bin } = load(manifest) as { version: string; bin: { tsc: string } };
  return parseInt(version) < 7
    ? new Projects(load(find('typescript', file)!) as typeof TS)
    : new NativeCompiler(join(manifest, '..', bin.tsc));
}

/** Lets Node load TypeScript, if one of the files is that. */
export async function enableTypeScript(files: readonly string[]): Promise<void> {
  const file = files.find((each) => TYPESCRIPT.test(each));
  if (file === undefined) return;
  const plugin = pluginFor(file);
  if (plugin !== undefined) return void (await import(pathToFileURL(plugin).href));
  const compiler = typeScriptFor(file);
  if (compiler === undefined) {
    throw new UsageError(
      `${file} is TypeScript, and its project has no typescript to read it with. Give the compiled JavaScript file, or run npm install --save-dev typescript@6.`,
    );
  }
  installHooks(compiler);
}
