import { parseModule, type Module } from '../syntax/module.js';
import { Resolver } from './resolver.js';
import { Stars } from './stars.js';
import { normalize, readText } from './text.js';

/** A file is parsed again only if its text has changed. */
const parsed = new Map<string, Module>();

/** The files as they are during one build. A host that watches makes a new one after a change. */
export class Project {
  readonly resolver: Resolver;
  readonly stars = new Stars(this);
  private readonly modules = new Map<string, Module | undefined>();
  private readonly commonJs = new Map<string, boolean>();

  constructor(tsconfig?: string) {
    this.resolver = new Resolver(tsconfig);
  }

  /** A file as it is on disk, if it can be read. */
  read(file: string): Module | undefined {
    if (!this.modules.has(file)) {
      let code: string | undefined;
      try {
        code = readText(file);
      } catch {
        // If the program needs the file, its host reports that.
      }
      this.modules.set(file, code === undefined ? undefined : this.parse(file, code));
    }
    return this.modules.get(file);
  }

  /** A file as a host gives it, which another plugin may have changed. */
  parse(file: string, text: string): Module {
    const code = normalize(text);
    if (parsed.get(file)?.code !== code) parsed.set(file, parseModule(file, code));
    return parsed.get(file)!;
  }

  /** It is told from the text, since a package's code may be too large to parse. */
  mayBeCommonJs(file: string): boolean {
    if (!file.endsWith('.js')) return file.endsWith('.cjs');
    if (!this.commonJs.has(file)) {
      const isModule = this.resolver.packageOf(file)?.type === 'module';
      this.commonJs.set(file, !isModule && /\bexports\b/.test(readText(file)));
    }
    return this.commonJs.get(file)!;
  }

  /** The modules that a file loads without the plugin. A compiler drops imports of types only. */
  loadedBy({ file, loads, uses }: Module): Set<string> {
    const keepsAll = this.resolver.tsconfigOf(file).options.verbatimModuleSyntax;
    const kept = loads.filter(
      ({ locals }) => keepsAll || (locals?.some((name) => uses?.ever.has(name)) ?? true),
    );
    return new Set(kept.map(({ specifier }) => specifier));
  }
}
