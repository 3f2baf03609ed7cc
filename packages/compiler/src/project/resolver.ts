import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import { DECLARATIONS, TYPESCRIPT } from '../syntax/module.js';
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
  mainFields: ['main', 'module'],
};
const CONDITIONS = ['node', 'import', 'require', 'module', 'browser'];
const CODE = /(?<!\.d)\.([cm]?[jt]sx?|node)$/;

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);
export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** Finds modules by TypeScript's rules. It remembers what it saw, so it serves one build. */
export class Resolver {
  private readonly tsconfigs = new Tsconfigs();
  private readonly base = new ResolverFactory({ ...FOR_CODE, conditionNames: CONDITIONS });
  private readonly byConditions = new Map([['', this.base]]);
  private readonly found = new Map<string, string | undefined>();
  private readonly manifests = new Map<string, string | undefined>();
  private readonly packageTypes = new Map<string, unknown>();
  private readonly chosen: string | undefined;

  /** `chosen` is the tsconfig that the host was told to use, if it was. */
  constructor(chosen?: string) {
    this.chosen = chosen;
  }

  tsconfigOf(file: string): Tsconfig {
    return this.chosen === undefined ? this.tsconfigs.of(file) : this.tsconfigs.at(this.chosen);
  }

  /** The file that runs. There is none for a `.d.ts` file or a package of types only. */
  code(specifier: string, importer: string): string | undefined {
    return this.find('code', specifier, importer, (resolver, request) => {
      const { path } = resolver.sync(dirname(importer), request);
      return path !== undefined && CODE.test(path) ? path : undefined;
    });
  }

  /** The file that says what a module exports: its source, its declarations, or else its code. */
  types(specifier: string, importer: string): string | undefined {
    const code = this.code(specifier, importer);
    if (code !== undefined && TYPESCRIPT.test(code)) return code;
    const declarations = this.find('types', specifier, importer, (resolver, request) => {
      const { path = '' } = resolver.resolveDtsSync(importer, request);
      return DECLARATIONS.test(path) || TYPESCRIPT.test(path) ? path : undefined;
    });
    return declarations ?? code;
  }

  /** Whether only the tsconfig's `paths` or `baseUrl` give a specifier its meaning. */
  isAlias(specifier: string, importer: string): boolean {
    return (
      this.mapped(specifier, importer).length > 0 &&
      this.resolverFor(importer).sync(dirname(importer), specifier).path === undefined
    );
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

  /** The `type` in the nearest package.json. */
  packageTypeOf(file: string): unknown {
    const manifest = this.manifestOf(file);
    if (manifest === undefined) return undefined;
    try {
      if (!this.packageTypes.has(manifest))
        this.packageTypes.set(
          manifest,
          (JSON.parse(readText(manifest)) as { type?: unknown }).type,
        );
    } catch (cause) {
      throw new SyntaxError(`${manifest} cannot be read: ${(cause as Error).message}`, { cause });
    }
    return this.packageTypes.get(manifest);
  }

  private mapped(specifier: string, importer: string): string[] {
    if (isRelative(specifier) || isInstalled(importer)) return [];
    const paths = this.tsconfigOf(importer).pathsFor(specifier);
    return paths.length > 0 ? paths : this.tsconfigs.of(importer).pathsFor(specifier);
  }

  private find(
    what: string,
    specifier: string,
    importer: string,
    attempt: (resolver: ResolverFactory, request: string) => string | undefined,
  ): string | undefined {
    // Files of one folder may have different tsconfigs, which only a relative path is free of.
    const key = `${what}\0${isRelative(specifier) ? dirname(importer) : importer}\0${specifier}`;
    if (this.found.has(key)) return this.found.get(key);
    const resolver = isRelative(specifier) ? this.base : this.resolverFor(importer);
    let found: string | undefined;
    for (const request of [...this.mapped(specifier, importer), specifier])
      found ??= attempt(resolver, request);
    this.found.set(key, found);
    return found;
  }

  private resolverFor(importer: string): ResolverFactory {
    const custom =
      (!isInstalled(importer) && this.tsconfigOf(importer).options.customConditions) || [];
    const key = custom.join();
    if (!this.byConditions.has(key)) {
      const conditionNames = [...custom, ...CONDITIONS];
      this.byConditions.set(key, this.base.cloneWithOptions({ ...FOR_CODE, conditionNames }));
    }
    return this.byConditions.get(key)!;
  }
}
