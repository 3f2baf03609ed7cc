// Has `require` and `import` take TypeScript files from `Projects`.
import Module, { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { UsageError } from '../../terminal.js';
import { TYPESCRIPT, type Projects } from './projects.js';

interface Loading {
  filename?: string | null;
  _compile(code: string, file: string): void;
}

export function installHooks(projects: Projects): void {
  hookRequire(projects);
  const { registerHooks } = Module as { registerHooks?: (hooks: SyncHooks) => void };
  // Node 24 blocks this thread while hooks on another one load, so those could never ask it.
  // The `registerHooks` of Node 22 leaves a CommonJS file with no `require.cache`.
  if (registerHooks && parseInt(process.versions.node) >= 24) registerHooks(syncHooks(projects));
  else hookImport(projects);
}

type Hook<Context> = (
  request: string,
  context: Context,
  next: (request: string, context: Context) => object,
) => object;

interface SyncHooks {
  readonly resolve: Hook<{ parentURL?: string }>;
  readonly load: Hook<object>;
}

function typeScriptFile(url: string | undefined): string | undefined {
  const file = url?.startsWith('file:') ? fileURLToPath(url) : '';
  return TYPESCRIPT.test(file) ? file : undefined;
}

const syncHooks = (projects: Projects): SyncHooks => ({
  resolve(specifier, context, next) {
    const importer = typeScriptFile(context.parentURL);
    const found = importer && find(projects, specifier, importer);
    if (!found) return next(specifier, context);
    const format = found.endsWith('.json') ? 'json' : undefined;
    return { url: pathToFileURL(found).href, format, shortCircuit: true };
  },
  load(url, context, next) {
    const file = typeScriptFile(url);
    if (file === undefined) return next(url, context);
    const { code, isModule } = projects.compile(file);
    return { format: isModule ? 'module' : 'commonjs', source: code, shortCircuit: true };
  },
});

/** Node 20 has no public hooks for `require`. */
function hookRequire(projects: Projects): void {
  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    createRequire(__filename).extensions[extension] = (module, file) =>
      (module as unknown as Loading)._compile(projects.compile(file).code, file);
  }
  const loader = Module as unknown as {
    _resolveFilename: (specifier: string, parent?: Loading | null, ...rest: unknown[]) => string;
  };
  const byNode = loader._resolveFilename;
  loader._resolveFilename = function (specifier, parent, ...rest) {
    const found =
      TYPESCRIPT.test(parent?.filename ?? '') && find(projects, specifier, parent!.filename!);
    return byNode.call(this, found || specifier, parent, ...rest);
  };
}

const find = (projects: Projects, specifier: string, importer: string): string | undefined =>
  Module.isBuiltin(specifier) ? undefined : projects.resolve(specifier, importer);

/**
 * Node runs these on a thread of their own. They ask this one for each file, so that TypeScript is
 * loaded once. `resolve` must not ask, since `import.meta.resolve` blocks this thread meanwhile.
 */
const IMPORT_HOOKS = `
import { MessageChannel } from 'node:worker_threads';
const importsOf = new Map();
let port;
export const initialize = (given) => void (port = given);
export const resolve = (specifier, context, next) =>
  next(importsOf.get(context.parentURL)?.get(specifier) ?? specifier, context);
export async function load(url, context, next) {
  if (!url.startsWith('file:') || !${String(TYPESCRIPT)}.test(new URL(url).pathname))
    return next(url, context);
  const { port1, port2 } = new MessageChannel();
  port.postMessage({ url, reply: port2 }, [port2]);
  const { format, source, imports } = await new Promise((done) => port1.once('message', done));
  importsOf.set(url, imports);
  return { format, source, shortCircuit: true };
}`;

interface Request {
  readonly url: string;
  readonly reply: { postMessage(answer: Answer): void };
}

interface Answer {
  readonly format: 'module' | 'commonjs';
  readonly source?: string;
  readonly imports?: Map<string, string | undefined>;
}

function hookImport(projects: Projects): void {
  if (!('register' in Module))
    throw new UsageError('Reading TypeScript takes Node 20.8 or later. Give the compiled file.');
  const { port1, port2 } = new MessageChannel();
  // What this throws ends the command, as any uncaught error does.
  port1.on('message', ({ url, reply }: Request) => reply.postMessage(answer(projects, url)));
  port1.unref();
  Module.register(`data:text/javascript,${encodeURIComponent(IMPORT_HOOKS)}`, {
    data: port2,
    transferList: [port2],
  });
}

function answer(projects: Projects, url: string): Answer {
  const file = fileURLToPath(url);
  const { code, isModule, specifiers } = projects.compile(file);
  // With no source, Node hands the file to `require`.
  if (!isModule) return { format: 'commonjs' };
  const imports = specifiers.map((specifier) => {
    const found = find(projects, specifier, file);
    return [specifier, found && pathToFileURL(found).href] as const;
  });
  return { format: 'module', source: code, imports: new Map(imports) };
}
