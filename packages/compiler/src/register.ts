// `node --import @tenon-di/compiler/register app.ts` runs TypeScript, with no type check.
import Module, { createRequire, register } from 'node:module';
import { MessageChannel } from 'node:worker_threads';
import { compileForNode, findCode } from './hosts/node.js';
import { TYPESCRIPT } from './syntax/module.js';
import { quote } from './transform/edits.js';

interface Loading {
  filename?: string | null;
  _compile(code: string, file: string): void;
}

/** `node --watch` sets this, and takes the names of files as its own loader sends them. */
const isWatched = process.env.WATCH_REPORT_DEPENDENCIES !== undefined && process.send !== undefined;

function watch(files: readonly string[]): void {
  if (isWatched && files.length > 0) process.send!({ 'watch:require': files });
}

/** Node 20 has no public hooks for `require`. */
function hookRequire(): void {
  const { extensions } = createRequire(import.meta.url);
  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    extensions[extension] = (module, file) => {
      const { code, read } = compileForNode(
        file,
        'cjs',
        (late) => `require(${quote(late.specifier)})`,
      );
      watch(read);
      (module as unknown as Loading)._compile(code, file);
    };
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
  const channel = isWatched ? new MessageChannel() : undefined;
  channel?.port1.on('message', watch).unref();
  register('./module-hooks.js', import.meta.url, {
    data: channel?.port2,
    transferList: channel ? [channel.port2] : [],
  });
}

install();
