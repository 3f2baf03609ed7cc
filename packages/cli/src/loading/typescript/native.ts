// TypeScript 7 has no such API as 5 and 6, so its own `tsc` builds each project in a temporary folder.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { UsageError } from '../../terminal.js';
import { shortPath } from '../thrown.js';
import type { Compiled, Compiler } from './compiler.js';
import { Tsconfigs, TYPESCRIPT, type Options, type Tsconfig } from './tsconfig.js';

interface NativeOptions extends Options {
  readonly module?: string;
  readonly target?: string;
  readonly jsx?: string;
  readonly typeRoots?: string[];
}

interface ShownConfig {
  readonly compilerOptions?: NativeOptions;
  readonly files?: string[];
  readonly references?: { path: string }[];
}

const RESOLUTION =
  /^=+ Resolving module '(.*)' from '(.*)'\. =+$[^]*?^=+ Module name '\1' was (?:not resolved|successfully resolved to '(.*?)'(?: with Package ID '.*')?)\. =+$/gm;
/** The codes below 2000 are those of syntax. */
const SYNTAX_ERROR = /^(.*)\((\d+),(\d+)\): error TS1\d{3}: (.*)/gm;

const OFF =
  `noEmit noEmitOnError noEmitHelpers importHelpers emitBOM emitDeclarationOnly declaration
  declarationMap composite incremental inlineSourceMap rewriteRelativeImportExtensions`.split(
    /\s+/,
  );
const UNSET = ['declarationDir', 'tsBuildInfoFile', 'sourceRoot', 'mapRoot'];

/** Only where the output goes, and what Node could not run, differ from the project's options. */
const optionsForNode = ({ target = 'esnext', jsx = '' }: NativeOptions): object => ({
  ...Object.fromEntries(OFF.map((name) => [name, false])),
  ...Object.fromEntries(UNSET.map((name) => [name, null])),
  noCheck: true,
  sourceMap: true,
  // Later targets leave decorators and `using` in.
  ...(/^es(next|202[3-9]|20[3-9])/i.test(target) && { target: 'es2022' }),
  ...(/^(preserve|react-native)$/.test(jsx) && { jsx: 'react-jsx' }),
});

/** Where tsc looks for `types` by default, from a tsconfig in this folder. */
const typeRootsOf = (folder: string): string[] => [
  join(folder, 'node_modules/@types'),
  ...(dirname(folder) === folder ? [] : typeRootsOf(dirname(folder))),
];

function isModule(code: string): boolean {
  try {
    compileFunction(code.replace(/^#!.*/, ''));
    return false;
  } catch {
    return true;
  }
}

function withInlineMap(output: string, source: string): string {
  const map = JSON.parse(readFileSync(`${output}.map`, 'utf8')) as object;
  const json = JSON.stringify({ ...map, sources: [pathToFileURL(source).href] });
  const url = `data:application/json;base64,${Buffer.from(json).toString('base64')}`;
  return readFileSync(output, 'utf8').replace(/(?<=sourceMappingURL=).*\s*$/, url);
}

export class NativeCompiler implements Compiler {
  readonly tsconfigs = new Tsconfigs((path) => this.readTsconfig(path));
  private readonly tsc: string;
  private readonly built = new Set<Tsconfig>();
  private readonly outputs = new Map<string, { code: string; options: NativeOptions }>();
  private readonly faults = new Map<string, string>();
  /** By importer and specifier, as tsc resolved them. */
  private readonly imports = new Map<string, Map<string, string>>();

  constructor(tsc: string) {
    this.tsc = tsc;
  }

  compile(file: string): Compiled {
    if (!this.outputs.has(file)) this.build(this.tsconfigs.of(file));
    const output = this.outputs.get(file);
    const fault = this.faults.get(file);
    if (fault !== undefined) throw new UsageError(fault);
    if (output === undefined) {
      throw new UsageError(
        `TypeScript 7 does not build ${shortPath(file)}. Add it to the include of a tsconfig.json, or give the compiled file.`,
      );
    }
    return {
      code: output.code,
      isModule: isModule(output.code),
      specifiers: [...(this.imports.get(file)?.keys() ?? [])],
      takesPlainJson: !/^node/i.test(output.options.module ?? ''),
    };
  }

  resolve(specifier: string, importer: string): string | undefined {
    const found = this.imports.get(importer)?.get(specifier);
    return found && this.tsconfigs.fileToLoad(found, importer);
  }

  private run(tsconfig: string, ...flags: string[]): string {
    const args = [this.tsc, '--project', tsconfig, '--pretty', 'false', ...flags];
    const options = { encoding: 'utf8', maxBuffer: Infinity } as const;
    const { stdout, stderr, error } = spawnSync(process.execPath, args, options);
    if (error !== undefined) throw error;
    return (stdout + stderr).replaceAll('\r\n', '\n');
  }

  private readTsconfig(path: string): Tsconfig<NativeOptions> {
    const shown = this.run(path, '--showConfig');
    if (!shown.startsWith('{'))
      throw new UsageError(`TypeScript cannot read ${shortPath(path)}: ${shown.trim()}`);
    const { compilerOptions = {}, files = [], references = [] } = JSON.parse(shown) as ShownConfig;
    const beside = (...names: string[]): string => resolve(dirname(path), ...names);
    return {
      path,
      options: compilerOptions,
      files: new Set(files.map((name) => beside(name))),
      references: references.map(({ path: to }) =>
        beside(to, to.endsWith('.json') ? '' : 'tsconfig.json'),
      ),
    };
  }

  /** Notes where each import of a project leads. Returns those that are not relative, as `paths`. */
  private traceImports(tsconfig: string): Record<string, string[]> {
    const paths = new Map<string, string[]>();
    const trace = this.run(tsconfig, '--listFilesOnly', '--traceResolution');
    for (const [, specifier = '', from = '', found] of trace.matchAll(RESOLUTION)) {
      if (found === undefined || !TYPESCRIPT.test(from)) continue;
      const known = this.imports.get(resolve(from)) ?? new Map<string, string>();
      this.imports.set(resolve(from), known.set(specifier, found));
      if (!specifier.startsWith('.')) paths.set(specifier, [found]);
    }
    return Object.fromEntries(paths);
  }

  private build(config: Tsconfig<NativeOptions>): void {
    const { path, options } = config;
    if (path === undefined || this.built.has(config)) return;
    this.built.add(config);
    const { root } = parse(path);
    const folder = mkdtempSync(join(tmpdir(), 'tenon-'));
    try {
      const compilerOptions = {
        ...optionsForNode(options),
        ...(!options.typeRoots && { typeRoots: typeRootsOf(dirname(path)) }),
        // With another `outDir`, the imports of package.json would no longer lead to the source.
        paths: this.traceImports(path),
        rootDir: root,
        outDir: folder,
      };
      const tsconfig = join(folder, 'tsconfig.json');
      const files = [...config.files];
      writeFileSync(
        tsconfig,
        JSON.stringify({ extends: path, compilerOptions, files, include: [] }),
      );
      const said = this.run(tsconfig, '--listFiles');
      for (const [, name, line, column, text] of said.matchAll(SYNTAX_ERROR)) {
        const fault = `TypeScript cannot read ${name}:${line}:${column}: ${text}`;
        if (!this.faults.has(resolve(name!))) this.faults.set(resolve(name!), fault);
      }
      for (const name of said.split('\n').filter((line) => TYPESCRIPT.test(line))) {
        const output = join(folder, relative(root, name)).replace(/tsx?$/, 'js');
        if (existsSync(output))
          this.outputs.set(resolve(name), { code: withInlineMap(output, name), options });
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
