import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import { DECLARATIONS, TYPESCRIPT } from '../syntax/module.js';
import { allTargetsIn, inSourceFolder, targetsIn, type Manifest } from './outputs.js';
import { readText } from './text.js';
import { Tsconfigs, type Tsconfig } from './tsconfigs.js';

const FOR_CODE = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.node'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
};
/** Any host may run the code, so the conditions of all of them count. */
const CONDITIONS = ['node', 'import', 'require', 'module', 'browser'];
const CODE = /(?<!\.d)\.([cm]?[jt]sx?|node|json)$/;

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);
export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);
/** Whether a file is TypeScript of the project, or of a package that is linked into it. */
export const isSource = (file: string): boolean => TYPESCRIPT.test(file) && !isInstalled(file);

/** Finds modules by TypeScript's rules. It remembers what it saw, so it serves one build. */
export class Resolver {
  private readonly tsconfigs = new Tsconfigs();
  private readonly base = new ResolverFactory(FOR_CODE);
  private readonly byConditions = new Map<string, ResolverFactory>();
  private readonly found = new Map<string, string | undefined>();
  private readonly manifests = new Map<string, string | undefined>();
  private readonly packages = new Map<string, Manifest>();
  private readonly chosen: string | undefined;

  /** `chosen` is the tsconfig that the host was told to use, if it was. */
  constructor(chosen?: string) {
    this.chosen = chosen;
  }

  tsconfigOf(file: string): Tsconfig {
    return this.chosen === undefined ? this.tsconfigs.of(file) : this.tsconfigs.at(this.chosen);
  }

  /** The source file that tsc reads for an import, even if built or stale code lies nearer. */
  source(specifier: string, importer: string): string | undefined {
    const found = this.find('source', specifier, importer, (request) => {
      const from = dirname(importer);
      if (isRelative(request)) return this.base.sync(from, request).path;
      const conditions = this.conditionsOfTsc(importer);
      return (
        this.sourceOfOutput(request, importer, conditions) ??
        this.resolverWith(conditions, ['types', 'typings', 'main']).sync(from, request).path
      );
    });
    return found !== undefined && isSource(found) ? found : undefined;
  }

  /** The file that runs. There is none for a `.d.ts` file or a package of types only. */
  code(specifier: string, importer: string): string | undefined {
    return (
      (isInstalled(importer) ? undefined : this.source(specifier, importer)) ??
      this.find('code', specifier, importer, (request) => {
        const { path } = this.forCode(importer).sync(dirname(importer), request);
        return path !== undefined && CODE.test(path) ? path : undefined;
      })
    );
  }

  /** The file that says what a module exports: its source, its declarations, or else its code. */
  types(specifier: string, importer: string): string | undefined {
    const code = this.code(specifier, importer);
    if (code !== undefined && TYPESCRIPT.test(code)) return code;
    const declarations = this.find('types', specifier, importer, (request) => {
      const { path = '' } = this.forCode(importer).resolveDtsSync(importer, request);
      return DECLARATIONS.test(path) || TYPESCRIPT.test(path) ? path : undefined;
    });
    return declarations ?? code;
  }

  /** Whether only the tsconfig's `paths` or `baseUrl` give a specifier its meaning. */
  isAlias(specifier: string, importer: string): boolean {
    return (
      this.mapped(specifier, importer).length > 0 &&
      this.forCode(importer).sync(dirname(importer), specifier).path === undefined
    );
  }

  /** Whether the importer's package.json lets conditions choose between modules. A source and its output are one. */
  isConditional(specifier: string, importer: string): boolean {
    const manifest = isRelative(specifier) ? undefined : this.packageOf(importer);
    if (manifest === undefined) return false;
    const modules = allTargetsIn(manifest, specifier).map((target) => {
      const path = inSourceFolder(target, this.tsconfigOf(importer)) ?? target;
      return this.base.sync(manifest.folder, path).path ?? path;
    });
    return new Set(modules).size > 1;
  }

  /** The files whose creation would give a missing module. */
  candidates(specifier: string, importer: string): string[] {
    const paths = isRelative(specifier)
      ? [resolve(dirname(importer), specifier)]
      : this.mapped(specifier, importer);
    return paths.flatMap((path) => {
      const stem = path.replace(/\.([cm]?)[jt]sx?$/, '.$1');
      return stem === path
        ? [`${path}.ts`, `${path}.tsx`, join(path, 'index.ts')]
        : [`${stem}ts`, `${stem}tsx`];
    });
  }

  /** The nearest package.json. */
  manifestOf(path: string): string | undefined {
    const folder = dirname(path);
    if (folder !== path && !this.manifests.has(folder)) {
      const manifest = join(folder, 'package.json');
      this.manifests.set(folder, existsSync(manifest) ? manifest : this.manifestOf(folder));
    }
    return folder === path ? undefined : this.manifests.get(folder);
  }

  /** What the nearest package.json says. */
  packageOf(file: string): Manifest | undefined {
    const path = this.manifestOf(file);
    if (path === undefined) return undefined;
    try {
      if (!this.packages.has(path))
        this.packages.set(path, {
          ...(JSON.parse(readText(path)) as object),
          folder: dirname(path),
        });
    } catch (cause) {
      throw new SyntaxError(`${path} cannot be read: ${(cause as Error).message}`, { cause });
    }
    return this.packages.get(path);
  }

  /** Where `paths` and `baseUrl` lead. */
  mapped(specifier: string, importer: string): string[] {
    if (isRelative(specifier) || isInstalled(importer)) return [];
    const paths = this.tsconfigOf(importer).pathsFor(specifier);
    return paths.length > 0 ? paths : this.tsconfigs.of(importer).pathsFor(specifier);
  }

  private find(
    what: string,
    specifier: string,
    importer: string,
    attempt: (request: string) => string | undefined,
  ): string | undefined {
    // Files of one folder may have different tsconfigs, which only a relative path is free of.
    const key = `${what}\0${isRelative(specifier) ? dirname(importer) : importer}\0${specifier}`;
    if (this.found.has(key)) return this.found.get(key);
    let found: string | undefined;
    for (const request of [...this.mapped(specifier, importer), specifier])
      found ??= attempt(request);
    this.found.set(key, found);
    return found;
  }

  /** For an import that a package.json leads to the output of this project, or of one that it references. */
  private sourceOfOutput(
    specifier: string,
    importer: string,
    conditions: string[],
  ): string | undefined {
    const own = this.tsconfigOf(importer);
    const isPrivate = specifier.startsWith('#');
    for (const project of isPrivate ? [own] : this.tsconfigs.withReferences(own)) {
      const manifest = this.packageOf(project === own ? importer : (project.path ?? importer));
      // A package can import itself by name only through its `exports`.
      if (manifest === undefined || (project === own && !isPrivate && !manifest.exports)) continue;
      for (const target of targetsIn(manifest, specifier, conditions)) {
        const path = inSourceFolder(target, project);
        const found = path && this.base.sync(manifest.folder, path).path;
        if (found && isSource(found)) return found;
      }
    }
    return undefined;
  }

  private conditionsOfTsc(importer: string): string[] {
    const { module = '', customConditions = [] } = this.tsconfigOf(importer).options;
    const isImport = /\.[cm][jt]s$/.test(importer)
      ? /\.m[jt]s$/.test(importer)
      : /^(es|preserve)/i.test(module) || this.packageOf(importer)?.type === 'module';
    return [...customConditions, 'types', 'node', isImport ? 'import' : 'require'];
  }

  private forCode(importer: string): ResolverFactory {
    const custom =
      (!isInstalled(importer) && this.tsconfigOf(importer).options.customConditions) || [];
    return this.resolverWith([...custom, ...CONDITIONS], ['main', 'module']);
  }

  private resolverWith(conditionNames: string[], mainFields: string[]): ResolverFactory {
    const key = [...conditionNames, ...mainFields].join();
    if (!this.byConditions.has(key)) {
      const options = { ...FOR_CODE, conditionNames, mainFields };
      this.byConditions.set(key, this.base.cloneWithOptions(options));
    }
    return this.byConditions.get(key)!;
  }
}
