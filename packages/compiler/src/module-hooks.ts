// Node's hooks for `import`. They run on a thread of their own; `register.ts` installs them.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { compileForNode, exportedBy, findCode, isModule } from './hosts/node.js';
import { readText } from './project/text.js';
import { TYPESCRIPT } from './syntax/module.js';
import { quote } from './transform/edits.js';

/** The query of a module that stands in front of a file: see `front`. */
const FRONT = '?tenon-front';

interface Prepared {
  readonly code: string;
  /** The files whose import would close a cycle that fails, and which load after this one. */
  readonly late: ReadonlySet<string>;
}

/** By URL. `resolve` compiles a file, as it has to know of late ones. */
const prepared = new Map<string, Prepared>();
let entry: string | undefined;
let watcher: MessagePort | undefined;

export const initialize: InitializeHook<MessagePort | undefined> = (port) => void (watcher = port);

function typeScriptFile(url: string | undefined): string | undefined {
  const file = url?.startsWith('file:') ? fileURLToPath(url) : '';
  return TYPESCRIPT.test(file) ? file : undefined;
}

const slotOf = (file: string): string =>
  `globalThis[globalThis.Symbol.for(${quote(`tenon.late:${file}`)})]`;

function prepare(url: string, file: string): Prepared {
  if (!prepared.has(url)) {
    const late = new Set<string>();
    const { code, read } = compileForNode(file, 'esm', (source, { owner }) => {
      const canHaveFront = url !== entry && !url.includes('?');
      // A file that builds a container as it loads cannot wait.
      if (owner !== file || !canHaveFront || /\.build\(/.test(readText(file))) return undefined;
      late.add(source.file!);
      return slotOf(source.file!);
    });
    watcher?.postMessage(read);
    prepared.set(url, { code, late });
  }
  return prepared.get(url)!;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  let resolved;
  try {
    resolved = await next(specifier, context);
  } catch (error) {
    const importer = typeScriptFile(parentURL);
    const found = importer && findCode(specifier, importer);
    if (!found) throw error;
    resolved = await next(pathToFileURL(found).href, context);
  }
  const { url } = resolved;
  if (parentURL === undefined) entry = url;
  const file = typeScriptFile(url);
  if (!file || url.endsWith(FRONT) || parentURL === url + FRONT || !isModule(file)) return resolved;
  return prepare(url, file).late.size > 0 ? { ...resolved, url: url + FRONT } : resolved;
};

export const load: LoadHook = (url, context, next) => {
  const file = typeScriptFile(url);
  if (file === undefined) return next(url, context);
  const module = (source: string): ReturnType<LoadHook> => ({
    format: 'module',
    source,
    shortCircuit: true,
  });
  if (url.endsWith(FRONT)) return module(front(url.slice(0, -FRONT.length), file));
  if (isModule(file)) return module(prepare(url, file).code);
  const names = url === entry ? [] : [...exportedBy(file)].filter((name) => name !== 'default');
  // With no source, Node hands a CommonJS file to `require`.
  if (names.length === 0) return { format: 'commonjs', shortCircuit: true };
  return module(withNamedExports(file, names));
};

/** Loads a file, and only then those that need it to have loaded. Importers get this in its place. */
function front(url: string, file: string): string {
  const lines = [`export * from ${quote(url)};`];
  if (exportedBy(file).has('default')) lines.push(`export { default } from ${quote(url)};`);
  for (const late of prepare(url, file).late) {
    const name = `late${lines.length}`;
    lines.push(`import * as ${name} from ${quote(pathToFileURL(late).href)};`);
    lines.push(`${slotOf(late)} = ${name};`);
  }
  return lines.join('\n');
}

/** Node looks for the names that CommonJS exports in the text on disk, and finds none in TypeScript. */
const withNamedExports = (file: string, names: string[]): string =>
  [
    "import { createRequire } from 'node:module';",
    `const all = createRequire(import.meta.url)(${quote(file)});`,
    'export default all;',
    ...names.map(
      (name, i) => `const _${i} = all[${quote(name)}]; export { _${i} as ${quote(name)} };`,
    ),
  ].join('\n');
