// TypeScript 5 and 6 compile in memory, with whole programs: emitted metadata depends on other files.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type TS from 'typescript';
import { printable, UsageError } from '../../terminal.js';
import { shortPath } from '../thrown.js';
import type { Compiled, Compiler } from './compiler.js';
import { DECLARATIONS, Tsconfigs, type Tsconfig as AnyTsconfig } from './tsconfig.js';

type Tsconfig = AnyTsconfig<TS.CompilerOptions>;

/** That a tsconfig lists no files, which does not keep its options from applying. */
const NO_INPUTS = [18002, 18003];

/** What tsc would say of a file that it cannot read. */
function unreadable(ts: typeof TS, path: string, diagnostic: TS.Diagnostic): UsageError {
  const { file, start = 0, messageText } = diagnostic;
  const at = file?.getLineAndCharacterOfPosition(start);
  const place =
    shortPath(file?.fileName ?? path) + (at ? `:${at.line + 1}:${at.character + 1}` : '');
  return new UsageError(
    `TypeScript cannot read ${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  );
}

function readTsconfig(ts: typeof TS, path: string): Tsconfig {
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (diagnostic) => {
      throw unreadable(ts, path, diagnostic);
    },
  })!;
  const fault = ts
    .getConfigFileParsingDiagnostics(parsed)
    .find(({ code }) => !NO_INPUTS.includes(code));
  if (fault !== undefined) throw unreadable(ts, path, fault);
  return {
    path,
    options: parsed.options,
    files: new Set(parsed.fileNames.map((name) => resolve(name))),
    references: parsed.projectReferences?.map(ts.resolveProjectReferencePath) ?? [],
  };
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

export class Projects implements Compiler {
  readonly tsconfigs: Tsconfigs<TS.CompilerOptions>;
  private readonly ts: typeof TS;
  private readonly programs = new Map<Tsconfig, TS.Program>();
  private readonly caches = new Map<Tsconfig, TS.ModuleResolutionCache>();
  private readonly compiled = new Map<string, Compiled>();

  constructor(ts: typeof TS) {
    this.ts = ts;
    this.tsconfigs = new Tsconfigs((path) => readTsconfig(ts, path));
  }

  compile(file: string): Compiled {
    if (!this.compiled.has(file)) this.compiled.set(file, this.emit(file));
    return this.compiled.get(file)!;
  }

  resolve(specifier: string, importer: string): string | undefined {
    const { ESNext, CommonJS } = this.ts.ModuleKind;
    const mode = this.compile(importer).isModule ? ESNext : CommonJS;
    const config = this.tsconfigs.of(importer);
    // Node cannot do without an extension, but a program that is checked may be bundled.
    const found =
      this.resolveIn(config, specifier, importer, mode).resolvedModule ??
      this.resolveIn(config, specifier, importer, undefined).resolvedModule;
    return found && this.tsconfigs.fileToLoad(found.resolvedFileName, importer);
  }

  private resolveIn(
    config: Tsconfig,
    specifier: string,
    importer: string,
    mode: TS.ResolutionMode,
  ): TS.ResolvedModuleWithFailedLookupLocations {
    const { ts, caches } = this;
    const options = config.path === undefined ? optionsForNode(ts, config) : config.options;
    if (!caches.has(config))
      caches.set(config, ts.createModuleResolutionCache(process.cwd(), String, options));
    const cache = caches.get(config);
    return ts.resolveModuleName(specifier, importer, options, ts.sys, cache, undefined, mode);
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
    const { module = 0 } = program.getCompilerOptions();
    return {
      code,
      takesPlainJson: module < ts.ModuleKind.Node16 || module > ts.ModuleKind.NodeNext,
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
    // By the project's own options: its `outDir` leads the imports of package.json to the source.
    host.resolveModuleNameLiterals = (literals, importer, _, __, from) =>
      literals.map((literal) => {
        const mode = this.ts.getModeForUsageLocation(from, literal, options);
        return this.resolveIn(config, literal.text, importer, mode);
      });
    const read = host.getSourceFile.bind(host);
    host.getSourceFile = (name, ...rest) => old?.getSourceFile(name) ?? read(name, ...rest);
    const program = this.ts.createProgram([...roots, file], options, host, old);
    this.programs.set(config, program);
    return program;
  }
}
