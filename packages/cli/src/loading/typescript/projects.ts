// Compiles in memory as tsc would, with whole programs: emitted metadata depends on other files.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type TS from 'typescript';
import { printable } from '../../terminal.js';
import { shortPath } from '../thrown.js';
import { Tsconfigs, unreadable, type Tsconfig } from './tsconfig.js';

export const TYPESCRIPT = /(?<!\.d)\.([cm]?ts|tsx)$/;
const DECLARATIONS = /\.d\.[cm]?ts$/;

export interface Compiled {
  readonly code: string;
  readonly isModule: boolean;
  /** What the code imports by a literal name. */
  readonly specifiers: readonly string[];
}

/** Only where the output goes, and what Node could not run, differ from the project's options. */
function optionsForNode(ts: typeof TS, { options, path }: Tsconfig): TS.CompilerOptions {
  const { ModuleKind, ScriptTarget, JsxEmit } = ts;
  const { module = path === undefined ? ModuleKind.NodeNext : undefined, target, jsx } = options;
  const isForBrowsers = module !== undefined && module < ModuleKind.ES2015;
  const isOldByDefault = parseInt(ts.version) < 6 && (module ?? 0) < ModuleKind.Node16;
  return {
    ...options,
    module: isForBrowsers ? ModuleKind.CommonJS : module,
    // Later targets leave decorators and `using` in.
    target: Math.min(target ?? (isOldByDefault ? ScriptTarget.ES5 : Infinity), ScriptTarget.ES2022),
    jsx: jsx === JsxEmit.Preserve || jsx === JsxEmit.ReactNative ? JsxEmit.ReactJSX : jsx,
    noCheck: true,
    noEmit: false,
    noEmitOnError: false,
    noEmitHelpers: false,
    importHelpers: false,
    emitBOM: false,
    emitDeclarationOnly: false,
    declaration: false,
    declarationMap: false,
    composite: false,
    incremental: false,
    sourceMap: false,
    inlineSourceMap: true,
    sourceRoot: undefined,
    mapRoot: undefined,
    outDir: undefined,
    outFile: undefined,
    suppressOutputPathCheck: true,
  };
}

/** tsc reads a file in a legacy code page as UTF-8 and says nothing, though names and keys change. */
function noteLostCharacters(source: TS.SourceFile): void {
  const lost = source.text.indexOf('\ufffd');
  if (lost < 0 || isUtf8(readFileSync(source.fileName))) return;
  const place = `${shortPath(source.fileName)}:${source.getLineAndCharacterOfPosition(lost).line + 1}`;
  console.error(
    printable(
      `tenon: warning: ${place} is not UTF-8, so TypeScript loses characters. Save it as UTF-8.`,
    ),
  );
}

export class Projects {
  private readonly ts: typeof TS;
  private readonly tsconfigs: Tsconfigs;
  private readonly programs = new Map<Tsconfig, TS.Program>();
  private readonly compiled = new Map<string, Compiled>();

  constructor(ts: typeof TS) {
    this.ts = ts;
    this.tsconfigs = new Tsconfigs(ts);
  }

  compile(file: string): Compiled {
    if (!this.compiled.has(file)) this.compiled.set(file, this.emit(file));
    return this.compiled.get(file)!;
  }

  /** The file that an import names, if it is TypeScript or only `paths` lead to it. */
  resolve(specifier: string, importer: string): string | undefined {
    const { ts } = this;
    const { options } = this.tsconfigs.of(importer);
    const found = ts.resolveModuleName(specifier, importer, options, ts.sys).resolvedModule;
    if (found === undefined || DECLARATIONS.test(found.resolvedFileName)) return undefined;
    // Which file of a package runs is for Node to say.
    return found.isExternalLibraryImport ? undefined : resolve(found.resolvedFileName);
  }

  private emit(file: string): Compiled {
    const { ts } = this;
    const program = this.programWith(file);
    const source = program.getSourceFile(file)!;
    const [fault] = program.getSyntacticDiagnostics(source);
    if (fault !== undefined) throw unreadable(ts, file, fault);
    noteLostCharacters(source);
    let code = '';
    program.emit(source, (_, text) => void (code = text));
    return {
      code,
      isModule: ts.isExternalModule(ts.createSourceFile('out.js', code, ts.ScriptTarget.Latest)),
      specifiers: ts.preProcessFile(code).importedFiles.map(({ fileName }) => fileName),
    };
  }

  /** A program has only what is loaded and the project's declarations, which saves reading the rest. */
  private programWith(file: string): TS.Program {
    const config = this.tsconfigs.of(file);
    const old = this.programs.get(config);
    const source = old?.getSourceFile(file);
    if (source && !old!.isSourceFileFromExternalLibrary(source)) return old!;
    const roots = old?.getRootFileNames() ?? [...config.files].filter((f) => DECLARATIONS.test(f));
    const options = optionsForNode(this.ts, config);
    const host = this.ts.createCompilerHost(options);
    const read = host.getSourceFile.bind(host);
    host.getSourceFile = (name, ...rest) => old?.getSourceFile(name) ?? read(name, ...rest);
    const program = this.ts.createProgram([...roots, file], options, host, old);
    this.programs.set(config, program);
    return program;
  }
}
