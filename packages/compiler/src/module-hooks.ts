// Node's hooks for `import`. They run on a thread of their own; `register.ts` installs them.
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileForNode, isModule } from './hosts/node.js';
import { findCode } from './transform/modules.js';
import { TYPESCRIPT } from './transform/transform.js';

function typeScriptFile(url: string | undefined): string | undefined {
  const file = url?.startsWith('file:') ? fileURLToPath(url) : '';
  return TYPESCRIPT.test(file) ? file : undefined;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    const importer = typeScriptFile(context.parentURL);
    const found = importer && findCode(specifier, importer);
    if (!found) throw error;
    return next(pathToFileURL(found).href, context);
  }
};

export const load: LoadHook = (url, context, next) => {
  const file = typeScriptFile(url);
  if (file === undefined) return next(url, context);
  // With no source, Node hands a CommonJS file to `require`.
  if (!isModule(file)) return { format: 'commonjs', shortCircuit: true };
  return { format: 'module', source: compileForNode(file, 'esm'), shortCircuit: true };
};
