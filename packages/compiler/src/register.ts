// `node --import @tenon-di/compiler/register app.ts` runs TypeScript, with no type check.
import Module, { createRequire, register } from 'node:module';
import { compileForNode } from './hosts/node.js';
import { findCode } from './transform/modules.js';
import { TYPESCRIPT } from './transform/transform.js';

interface Loading {
  filename?: string | null;
  _compile(code: string, file: string): void;
}

/** Node 20 has no public hooks for `require`. */
function hookRequire(): void {
  const { extensions } = createRequire(import.meta.url);
  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    extensions[extension] = (module, file) =>
      (module as unknown as Loading)._compile(compileForNode(file, 'cjs'), file);
  }
  const loader = Module as unknown as {
    _resolveFilename: (specifier: string, parent?: Loading | null, ...rest: unknown[]) => string;
  };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = function (specifier, parent, ...rest) {
    try {
      return resolve.call(this, specifier, parent, ...rest);
    } catch (error) {
      const importer = parent?.filename ?? '';
      const found = TYPESCRIPT.test(importer) && findCode(specifier, importer);
      if (!found) throw error;
      return found;
    }
  };
}

let installed = false;

/** Lets Node load TypeScript files. Importing this entry calls it. */
export default function install(): void {
  if (installed) return;
  installed = true;
  process.setSourceMapsEnabled(true);
  hookRequire();
  register('./module-hooks.js', import.meta.url);
}

install();
