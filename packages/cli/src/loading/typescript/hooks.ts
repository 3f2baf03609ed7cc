// Has `require` and `import` take TypeScript files from a `Compiler`.
import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { UsageError } from '../../terminal.js';
import type { Compiler } from './compiler.js';
import { REDIRECTS, tellRedirect } from './redirects.js';
import { TYPESCRIPT } from './tsconfig.js';

/** The query of a JSON file that is imported as a bundler would. */
const PLAIN_JSON = '?tenon-json';

interface Loading {
  filename?: string | null;
  _compile(code: string, file: string): void;
}

export function installHooks(compiler: Compiler): void {
  hookRequire(compiler);
  const { registerHooks } = Module as { registerHooks?: (hooks: SyncHooks) => void };
  // Node 24 blocks this thread while hooks on another one load, so those could never ask it.
  // The `registerHooks` of Node 22 leaves a CommonJS file with no `require.cache`.
  if (registerHooks && parseInt(process.versions.node) >= 24) registerHooks(syncHooks(compiler));
  else hookImport(compiler);
}

type Hook<Context> = (
  request: string,
  context: Context,
  next: (request: string, context: Context) => object,
) => object;

interface SyncHooks {
  readonly resolve: Hook<{
    parentURL?: string;
    conditions: Iterable<string>;
    importAttributes?: { type?: string };
  }>;
  readonly load: Hook<{ conditions?: Iterable<string> }>;
}

function typeScriptFile(url: string | undefined): string | undefined {
  const file = url?.startsWith('file:') ? fileURLToPath(url) : '';
  return TYPESCRIPT.test(file) ? file : undefined;
}

const syncHooks = (compiler: Compiler): SyncHooks => ({
  resolve(specifier, context, next) {
    const importer = typeScriptFile(context.parentURL);
    const found = importer && find(compiler, specifier, importer);
    if (!found) return next(specifier, context);
    tellRedirect(importer, found, () =>
      fileURLToPath((next(specifier, context) as { url: string }).url),
    );
    const isPlain = [...context.conditions].includes('import') && !context.importAttributes?.type;
    const url = isPlain ? urlFor(compiler, found, importer) : pathToFileURL(found).href;
    return { url, format: url.endsWith('.json') ? 'json' : undefined, shortCircuit: true };
  },
  load(url, context, next) {
    if (url.endsWith(PLAIN_JSON)) return { ...jsonModule(url), shortCircuit: true };
    const file = typeScriptFile(url);
    if (file === undefined) return next(url, context);
    const { code, isModule } = compiler.compile(file);
    const isImport = [...(context.conditions ?? [])].includes('import');
    const named = !isModule && isImport && withNamedExports(compiler, file);
    const plain = { format: isModule ? 'module' : 'commonjs', source: code };
    return { ...(named || plain), shortCircuit: true };
  },
});

/** Node 20 has no public hooks for `require`. */
function hookRequire(compiler: Compiler): void {
  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    createRequire(__filename).extensions[extension] = (module, file) =>
      (module as unknown as Loading)._compile(compiler.compile(file).code, file);
  }
  const loader = Module as unknown as {
    _resolveFilename: (specifier: string, parent?: Loading | null, ...rest: unknown[]) => string;
  };
  const byNode = loader._resolveFilename;
  loader._resolveFilename = function (specifier, parent, ...rest) {
    const found =
      TYPESCRIPT.test(parent?.filename ?? '') && find(compiler, specifier, parent!.filename!);
    if (found)
      tellRedirect(parent!.filename!, found, () => byNode.call(this, specifier, parent, ...rest));
    return byNode.call(this, found || specifier, parent, ...rest);
  };
}

const find = (compiler: Compiler, specifier: string, importer: string): string | undefined =>
  Module.isBuiltin(specifier) ? undefined : compiler.resolve(specifier, importer);

/** For an `import` with no attribute. */
function urlFor(compiler: Compiler, file: string, importer: string): string {
  const isPlainJson = file.endsWith('.json') && compiler.compile(importer).takesPlainJson;
  return pathToFileURL(file).href + (isPlainJson ? PLAIN_JSON : '');
}

function jsonModule(url: string): Answer {
  const text = readFileSync(fileURLToPath(url), 'utf8').replace(/^\uFEFF/, '');
  const names = Object.keys(Object(JSON.parse(text)) as object);
  return exporting(`const all = JSON.parse(${JSON.stringify(text)});`, names);
}

/** A module that exports the constant `all` of `head`, and these properties of it. */
function exporting(head: string, names: readonly string[]): Answer {
  const lines = names
    .filter((name) => name !== 'default')
    .map((name) => JSON.stringify(name))
    .map((name, i) => `const _${i} = all[${name}]; export { _${i} as ${name} };`);
  return { format: 'module', source: [head, 'export default all;', ...lines].join('\n') };
}

/** How tsc writes an export of CommonJS, and an `export *`. */
const EXPORT = /\bexports(?:\.([\p{ID_Continue}$]+) =|(?:\[|, )"(.*?)"(?:\] =|, \{))/gu;
const STAR = /^__exportStar\(require\((["'])(.*)\1\), exports\)/gm;

/** Node looks for the names that CommonJS exports in the files on disk, and finds none in TypeScript. */
function withNamedExports(compiler: Compiler, file: string): Answer | undefined {
  const path = JSON.stringify(file);
  let head = `import { createRequire } from 'node:module'; const all = createRequire(${path})(${path});`;
  const names = new Set<string>();
  const files = new Set([file]);
  for (const each of files) {
    if (!TYPESCRIPT.test(each)) {
      if (isAbsolute(each)) head += `export * from ${JSON.stringify(pathToFileURL(each))};`;
      continue;
    }
    const { code } = compiler.compile(each);
    for (const [, name, quoted] of code.matchAll(EXPORT)) names.add(name ?? quoted!);
    for (const star of code.matchAll(STAR)) files.add(createRequire(each).resolve(star[2]!));
  }
  return names.size > 0 ? exporting(head, [...names]) : undefined;
}

/**
 * Node runs these on a thread of their own. They ask this one for each file, so that TypeScript is
 * loaded once. `resolve` must not ask, since `import.meta.resolve` blocks this thread meanwhile.
 */
const IMPORT_HOOKS = `
import { fileURLToPath as path } from 'node:url';
import { BroadcastChannel, MessageChannel } from 'node:worker_threads';
const redirects = new BroadcastChannel('${REDIRECTS}');
redirects.unref();
const importsOf = new Map();
let port;
export const initialize = (given) => void (port = given);
export async function resolve(specifier, context, next) {
  const url = importsOf.get(context.parentURL)?.get(specifier) ?? specifier;
  if (url !== specifier) try {
    const byNode = path((await next(specifier, context)).url);
    redirects.postMessage({ importer: path(context.parentURL), read: path(url), byNode });
  } catch {}
  return next(context.importAttributes?.type ? url.replace('${PLAIN_JSON}', '') : url, context);
}
export async function load(url, context, next) {
  const isSource = url.startsWith('file:') && ${String(TYPESCRIPT)}.test(new URL(url).pathname);
  if (!isSource && !url.endsWith('${PLAIN_JSON}')) return next(url, context);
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

function hookImport(compiler: Compiler): void {
  if (!('register' in Module))
    throw new UsageError('Reading TypeScript takes Node 20.8 or later. Give the compiled file.');
  const { port1, port2 } = new MessageChannel();
  // What this throws ends the command, as any uncaught error does.
  port1.on('message', ({ url, reply }: Request) => reply.postMessage(answer(compiler, url)));
  port1.unref();
  Module.register(`data:text/javascript,${encodeURIComponent(IMPORT_HOOKS)}`, {
    data: port2,
    transferList: [port2],
  });
}

function answer(compiler: Compiler, url: string): Answer {
  if (url.endsWith(PLAIN_JSON)) return jsonModule(url);
  const file = fileURLToPath(url);
  const { code, isModule, specifiers } = compiler.compile(file);
  // With no source, Node hands the file to `require`.
  if (!isModule) return withNamedExports(compiler, file) ?? { format: 'commonjs' };
  const imports = specifiers.map((specifier) => {
    const found = find(compiler, specifier, file);
    return [specifier, found && urlFor(compiler, found, file)] as const;
  });
  return { format: 'module', source: code, imports: new Map(imports) };
}
