// Chooses what reads TypeScript: the compiler package, or else the project's own `typescript`.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type TS from 'typescript';
import { UsageError } from '../../terminal.js';
import { installHooks } from './hooks.js';
import { Projects, TYPESCRIPT } from './projects.js';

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

/** `undefined` also for TypeScript 7, which has no such API. */
export function typeScriptFor(file: string): typeof TS | undefined {
  const path = find('typescript', file);
  const ts = path === undefined ? undefined : (createRequire(path)(path) as Partial<typeof TS>);
  return ts?.createProgram ? (ts as typeof TS) : undefined;
}

/** Lets Node load TypeScript, if one of the files is that. */
export async function enableTypeScript(files: readonly string[]): Promise<void> {
  const file = files.find((each) => TYPESCRIPT.test(each));
  if (file === undefined) return;
  const plugin = pluginFor(file);
  if (plugin !== undefined) return void (await import(pathToFileURL(plugin).href));
  const ts = typeScriptFor(file);
  if (ts === undefined) {
    throw new UsageError(
      `${file} is TypeScript, and its project has no typescript 5 or 6 to read it with. Give the compiled JavaScript file, or run npm install --save-dev typescript@6. To stay on TypeScript 7, install the tarball of @tenon-di/compiler, which npm pack -w packages/compiler makes in a built clone of Tenon.`,
    );
  }
  installHooks(new Projects(ts));
}
