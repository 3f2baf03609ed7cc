// What Node's hooks for `import` do, on whichever thread they run.
import type { LoadFnOutput, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { readText } from '../project/text.js';
import { TYPESCRIPT } from '../syntax/module.js';
import { quote } from '../transform/edits.js';
import { compileForNode, exportedBy, isModule, redirect, takesPlainJson } from './node.js';

/** The query of a module that stands in front of a file: see `front`. */
const FRONT = '?tenon-front';
/** The query of a JSON file that is imported as a bundler would. */
const PLAIN_JSON = '?tenon-json';

interface Prepared {
  readonly code: string;
  /** By file, the specifiers whose import would close a cycle that fails, and which load after this one. */
  readonly late: ReadonlyMap<string, string>;
}

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:') ? fileURLToPath(url) : undefined;

function typeScriptFile(url: string): string | undefined {
  const file = fileOf(url) ?? '';
  return TYPESCRIPT.test(file) ? file : undefined;
}

const slotOf = (file: string): string =>
  `globalThis[globalThis.Symbol.for(${quote(`tenon.late:${file}`)})]`;

const asModule = (source: string): LoadFnOutput => ({
  format: 'module',
  source,
  shortCircuit: true,
});

/** The URL to resolve in place of a specifier. `byNode` is absent if Node could not resolve that. */
export function betterUrl(
  specifier: string,
  { parentURL }: ResolveHookContext,
  byNode: ResolveFnOutput | undefined,
): string | undefined {
  const file = fileOf(byNode?.url);
  // A query or another scheme is some other loader's.
  if (byNode && (file === undefined || byNode.url.includes('?'))) return undefined;
  const better = redirect(specifier, fileOf(parentURL), file);
  return better && pathToFileURL(better).href;
}

export class Imports {
  private readonly watch: (files: readonly string[]) => void;
  /** By URL. Resolving compiles a file, as it has to know of late ones. */
  private readonly prepared = new Map<string, Prepared>();
  private entry: string | undefined;

  constructor(watch: (files: readonly string[]) => void) {
    this.watch = watch;
  }

  /** The last step of resolving. */
  finish(resolved: ResolveFnOutput, context: ResolveHookContext): ResolveFnOutput {
    const { url } = resolved;
    const { parentURL, importAttributes } = context;
    if (parentURL === undefined) this.entry = url;
    if (url.startsWith('file:') && url.endsWith('.json') && importAttributes?.type === undefined)
      return takesPlainJson(fileOf(parentURL) ?? '')
        ? { url: url + PLAIN_JSON, format: 'module' }
        : resolved;
    const file = typeScriptFile(url);
    if (!file || url.endsWith(FRONT) || parentURL === url + FRONT) return resolved;
    // Before it is compiled, so that a watcher sees the edit that mends a syntax error.
    this.watch([file]);
    const hasLate = isModule(file) && this.prepare(url, file).late.size > 0;
    return hasLate ? { ...resolved, url: url + FRONT } : resolved;
  }

  /** `undefined` for what is left to Node. */
  load(url: string): LoadFnOutput | undefined {
    if (url.endsWith(PLAIN_JSON)) {
      const file = fileURLToPath(url);
      this.watch([file]);
      const options = { loader: 'json', format: 'esm', sourcefile: file } as const;
      return asModule(transformSync(readText(file), options).code);
    }
    const file = typeScriptFile(url);
    if (file === undefined) return undefined;
    if (url.endsWith(FRONT)) return asModule(this.front(url.slice(0, -FRONT.length), file));
    if (isModule(file)) return asModule(this.prepare(url, file).code);
    const names =
      url === this.entry ? [] : [...exportedBy(file)].filter((name) => name !== 'default');
    // With no source, Node hands a CommonJS file to `require`.
    if (names.length === 0) return { format: 'commonjs', shortCircuit: true };
    return asModule(withNamedExports(file, names));
  }

  private prepare(url: string, file: string): Prepared {
    if (!this.prepared.has(url)) {
      const late = new Map<string, string>();
      const { code, read } = compileForNode(file, 'esm', (source, { owner }) => {
        const canHaveFront = url !== this.entry && !url.includes('?');
        // A file that builds a container as it loads cannot wait.
        if (owner !== file || !canHaveFront || /\.build\(/.test(readText(file))) return undefined;
        late.set(source.file!, source.specifier);
        return slotOf(source.file!);
      });
      this.watch(read);
      this.prepared.set(url, { code, late });
    }
    return this.prepared.get(url)!;
  }

  /** Loads a file, and only then those that need it to have loaded. Importers get this in its place. */
  private front(url: string, file: string): string {
    const lines = [`export * from ${quote(url)};`];
    if (exportedBy(file).has('default')) lines.push(`export { default } from ${quote(url)};`);
    for (const [late, specifier] of this.prepare(url, file).late) {
      const name = `late${lines.length}`;
      lines.push(`import * as ${name} from ${quote(specifier)};`);
      lines.push(`${slotOf(late)} = ${name};`);
    }
    return lines.join('\n');
  }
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
