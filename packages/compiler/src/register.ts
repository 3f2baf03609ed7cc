// `node --import @tenon-di/compiler/register app.ts` runs TypeScript, with no type check.
import Module, {
  createRequire,
  type LoadFnOutput,
  type ResolveFnOutput,
  type ResolveHookContext,
} from 'node:module';
import { MessageChannel } from 'node:worker_threads';
import { betterUrl, Imports } from './hosts/imports.js';
import { compileForNode, redirect } from './hosts/node.js';
import { isWatched, watch } from './hosts/watchers.js';
import { quote } from './transform/edits.js';

interface Loading {
  filename?: string | null;
  _compile(code: string, file: string): void;
}

type Hook<Output> = (
  request: string,
  context: ResolveHookContext,
  next: (request: string, context: ResolveHookContext) => Output,
) => Output;

type RegisterHooks = (hooks: { resolve: Hook<ResolveFnOutput>; load: Hook<LoadFnOutput> }) => void;

/** Node 20 has no public hooks for `require`. */
function hookRequire(): void {
  const { extensions } = createRequire(import.meta.url);
  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    extensions[extension] = (module, file) => {
      watch([file]);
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
    const importer = parent?.filename ?? undefined;
    let byNode: string;
    try {
      byNode = resolve.call(this, specifier, parent, ...rest);
    } catch (error) {
      const found = redirect(specifier, importer, undefined);
      if (found === undefined) throw error;
      return found;
    }
    return redirect(specifier, importer, byNode) ?? byNode;
  };
}

function hookImportHere(registerHooks: RegisterHooks): void {
  const imports = new Imports(watch);
  // These hooks hear of `require` too, which `hookRequire` serves.
  const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
    ![...(conditions ?? [])].includes('import');
  registerHooks({
    resolve(specifier, context, next) {
      if (isRequire(context)) return next(specifier, context);
      let byNode, failure: unknown;
      try {
        byNode = next(specifier, context);
      } catch (error) {
        failure = error;
      }
      const better = betterUrl(specifier, context, byNode);
      const resolved = better === undefined ? byNode : next(better, context);
      if (resolved === undefined) throw failure;
      return imports.finish(resolved, context);
    },
    load: (url, context, next) =>
      (isRequire(context) ? undefined : imports.load(url)) ?? next(url, context),
  });
}

function hookImportOnThread(): void {
  const channel = isWatched ? new MessageChannel() : undefined;
  channel?.port1.on('message', watch).unref();
  Module.register('./module-hooks.js', import.meta.url, {
    data: channel?.port2,
    transferList: channel ? [channel.port2] : [],
  });
}

let installed = false;

/** Lets Node load TypeScript files. Importing this entry calls it. */
export default function install(): void {
  if (installed) return;
  installed = true;
  process.setSourceMapsEnabled(true);
  hookRequire();
  const { registerHooks } = Module as { registerHooks?: RegisterHooks };
  if (registerHooks) hookImportHere(registerHooks);
  else hookImportOnThread();
}

install();
