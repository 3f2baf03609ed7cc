// Follows a name to its declaration, through imports, re-exports and namespaces.
import { isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import type { Exports } from '../syntax/exports.js';
import { DECLARATIONS, TYPESCRIPT, type Module } from '../syntax/module.js';
import type { Alias, Binding, Import, Local, Names } from '../syntax/names.js';
import type { Project } from './project.js';
import { isInstalled } from './resolver.js';
import type { StarIndex } from './stars.js';

/** An import, as some file writes it, that gives a value. */
export interface Route {
  readonly importer: string;
  readonly specifier: string;
  readonly path: readonly string[];
  /** Whether source code shows the export. Declarations may promise one that the code lacks. */
  readonly isCertain: boolean;
}

export interface Declaration {
  /** `unknown` where the trail shows neither a value nor that there is none. */
  readonly is: Local['is'] | 'type' | 'unknown' | 'tenon';
  readonly isAbstract?: boolean | undefined;
  readonly module?: Module;
  /** Which of `OURS` it is. */
  readonly name?: string;
  readonly alias?: Alias | undefined;
  readonly holds?: Local['holds'];
  /** From the import that was followed to the one that is nearest to the declaration. */
  readonly routes: readonly Route[];
  /** Whether `import type` or `export type` is on the way, so that the name itself has no value. */
  readonly isTypeOnly?: boolean;
}

const TENON = new Set(['tenon-di', '@tenon-di/core']);
const OURS = new Set(['Injectable', 'Inject', 'Lazy', 'Owned']);
const TYPE: Declaration = { is: 'type', routes: [] };
const UNKNOWN: Declaration = { is: 'unknown', routes: [] };

/** Follows the names of one file, and notes the files that the answers depend on. */
export class Follower {
  readonly read = new Set<string>();
  /** Files that would change an answer if they were created. */
  readonly missing = new Set<string>();
  private readonly project: Project;
  private readonly module: Module;
  private readonly visited = new Set<string>();
  /** The barrels in which the name that is being followed was not found. */
  private searched: StarIndex[] = [];
  private entersPackages = true;

  constructor(project: Project, module: Module) {
    this.project = project;
    this.module = module;
  }

  declarationOf(names: Names, path: readonly string[], module = this.module): Declaration {
    return this.follow(() => this.inScope(module, names, path)) ?? TYPE;
  }

  /** Whether a name in a list of exports is known to have no value, so that tsc leaves it out. */
  isOnlyType(binding: Binding): boolean {
    const found = this.follow(() => this.behind(this.module, binding, []));
    if (found === undefined) return binding.kind === 'import' && isBuiltin(binding.specifier);
    if (found.is === 'tenon') return found.name === 'Lazy' || found.name === 'Owned';
    return found.is === 'type' || found.isTypeOnly === true;
  }

  /** The same, but it spares the reading of a package, unless the name is one of Tenon's. */
  inProject(names: Names, path: readonly string[]): Declaration {
    this.entersPackages = false;
    const found = this.declarationOf(names, path);
    this.entersPackages = true;
    return found;
  }

  /** The export of Tenon that a path names, if it is one that the plugin looks for. */
  tenonExport(names: Names, path: readonly string[]): string | undefined {
    return this.inProject(names, path).name;
  }

  private follow(search: () => Declaration | undefined): Declaration | undefined {
    this.visited.clear();
    this.searched = [];
    const found = search();
    // Any file of those barrels may come to export the name.
    if (this.entersPackages && (found === undefined || found.is === 'unknown'))
      for (const { files } of this.searched) for (const file of files) this.read.add(file);
    return found;
  }

  private inScope(
    module: Module,
    names: Names,
    path: readonly string[],
    isMember = false,
  ): Declaration | undefined {
    const [first = '', ...members] = path;
    const type = names.type(first);
    // A value outside a namespace is no member of it.
    const binding = isMember ? names.own(first) : (names.value(first) ?? type);
    if (binding === undefined) return undefined;
    const space = members.length > 0 ? names.space(first) : undefined;
    if (space?.own(members[0]!)) {
      const member = this.inScope(module, space, members, true);
      const isOpen = member?.is === 'type' && mayHave(binding, members[0]!);
      return isOpen ? { ...member, is: 'unknown' } : member;
    }
    const found = this.behind(module, binding, members);
    return found && type?.kind === 'type' && type.alias ? { ...found, alias: type.alias } : found;
  }

  private behind(
    module: Module,
    binding: Binding,
    members: readonly string[],
  ): Declaration | undefined {
    if (binding.kind === 'import') return this.through(module.file, binding, members);
    if (binding.kind === 'same') {
      const path = [...binding.path, ...members];
      // Without the members: `import A = A.B` would lengthen the path for ever.
      if (!this.isNew(`${module.file}\0${binding.path.join('.')}\0=`)) return undefined;
      const found = this.inScope(module, binding.names, path);
      return found && binding.isTypeOnly ? { ...found, isTypeOnly: true } : found;
    }
    if (binding.kind !== 'local') return members.length === 0 ? { ...TYPE, module } : undefined;
    // `export declare` in a source file exports nothing.
    if (binding.isAmbient && module !== this.module && !DECLARATIONS.test(module.file)) return TYPE;
    if (members.length === 0 || binding.is === 'enum')
      return {
        is: binding.is,
        isAbstract: binding.isAbstract,
        holds: binding.holds,
        module,
        routes: [],
      };
    return binding.is === 'variable' ? UNKNOWN : undefined;
  }

  private through(
    importer: string,
    { specifier, path: start, isTypeOnly }: Import,
    members: readonly string[],
  ): Declaration | undefined {
    const path = [...start, ...members];
    const isOurs = OURS.has(path.at(-1) ?? '');
    if (isOurs && TENON.has(specifier)) return { is: 'tenon', name: path.join('.'), routes: [] };
    const { resolver } = this.project;
    const file = isBuiltin(specifier) ? undefined : resolver.types(specifier, importer);
    const isForeign = isBuiltin(specifier) || TENON.has(specifier) || isInstalled(file ?? '');
    if (isForeign && !this.entersPackages && !isOurs) return undefined;

    let found: Declaration | undefined;
    let module: Module | undefined;
    if (isBuiltin(specifier)) {
      found = inBuiltin(specifier, path);
    } else if (file === undefined) {
      for (const each of resolver.candidates(specifier, importer)) this.missing.add(each);
      return { ...UNKNOWN, isTypeOnly };
    } else {
      if (!this.isNew(`${file}\0${specifier}\0${path.join('.')}`)) return undefined;
      this.read.add(file);
      module = /\.(node|json)$/.test(file) ? undefined : this.project.read(file);
      const parts = module ? this.partsOf(module, specifier) : [];
      found = strongest(parts.map(([part, exports]) => this.exported(part, exports, path)));
      // Only source proves that a name is absent: any file may add to a package's declarations.
      if (parts.length === 0 || !TYPESCRIPT.test(file)) found ??= UNKNOWN;
    }
    if (found === undefined) return undefined;

    const isSource = file !== undefined && TYPESCRIPT.test(file);
    // Conditions may lead the running program to another module, so what lies behind this one is unknown.
    const isFixed = isSource && (found.isTypeOnly || !resolver.isConditional(specifier, importer));
    const isCertain = isFixed && found.is !== 'unknown' && !module?.exports?.assigned;
    // A package is entered by its own entry only: a bundler may leave it out, or resolve it its way.
    const isOwn =
      isFixed && !isForeign && resolver.manifestOf(file) === resolver.manifestOf(importer);
    const routes = [
      ...(found.isTypeOnly ? [] : [{ importer, specifier, path, isCertain }]),
      ...(isOwn ? found.routes : []),
    ];
    return { ...found, routes, isTypeOnly: isTypeOnly || found.isTypeOnly === true };
  }

  /** What a module exports may be spread over the `declare module` blocks of several files. */
  private partsOf(entry: Module, specifier: string): [Module, Exports][] {
    const parts: [Module, Exports][] = entry.exports ? [[entry, entry.exports]] : [];
    const modules = new Set([entry]);
    for (const module of modules) {
      const block = module.blocks.get(specifier);
      if (block) parts.push([module, block]);
      for (const reference of module.references) {
        const other = this.project.read(resolve(dirname(module.file), reference));
        if (other === undefined) continue;
        this.read.add(other.file);
        modules.add(other);
      }
    }
    return parts;
  }

  private exported(
    module: Module,
    exports: Exports,
    path: readonly string[],
  ): Declaration | undefined {
    const { named, assigned, implied } = exports;
    const [name, ...members] = path;
    if (assigned) return this.behind(module, assigned, name === 'default' ? members : path);
    // What `require` gives may be a class, though the declarations for `import` show none.
    if (name === undefined)
      return TYPESCRIPT.test(module.file) ? { is: 'namespace', module, routes: [] } : UNKNOWN;
    const bindings = named.get(name);
    if (bindings) return strongest(bindings.map((each) => this.behind(module, each, members)));
    if (implied?.own(name) && implied.own(name)?.kind !== 'import')
      return this.inScope(module, implied, path);
    // The default import of CommonJS is the whole module.
    if (name === 'default')
      return members.length > 0 ? this.exported(module, exports, members) : undefined;
    const index = this.project.stars.of(module, exports);
    // Declarations that lack a name do not prove it absent.
    let doubt = DECLARATIONS.test(module.file) && index.files.size > 0 ? UNKNOWN : undefined;
    const stars = [...(index.byName.get(name) ?? []), ...index.open];
    // A file is visited once, so a way that keeps its values has to come first.
    for (const star of stars.sort((a, b) => Number(a.isTypeOnly) - Number(b.isTypeOnly))) {
      const found = this.through(module.file, star, path);
      if (found === undefined) continue;
      if (found.is !== 'unknown') return found;
      doubt ??= { ...UNKNOWN, isTypeOnly: star.isTypeOnly };
    }
    this.searched.push(index);
    return doubt;
  }

  /** Re-exports may go round in a circle. */
  private isNew(step: string): boolean {
    return this.visited.size < this.visited.add(step).size;
  }
}

/** Of the declarations of one name: a value, or else what may be one, or else a type. */
const strongest = (all: (Declaration | undefined)[]): Declaration | undefined =>
  all.find((each) => each && each.is !== 'type' && each.is !== 'unknown') ??
  all.find((each) => each?.is === 'unknown') ??
  all.find(Boolean);

/** Whether a value may have a property that the namespace of its name declares as a type only. */
const mayHave = (binding: Binding, name: string): boolean =>
  binding.kind === 'local' && (binding.members?.includes(name) ?? binding.is === 'variable');

function inBuiltin(specifier: string, path: readonly string[]): Declaration | undefined {
  const value = (path[0] === 'default' ? path.slice(1) : path).reduce<unknown>(
    (holder, name) => (holder as Record<string, unknown> | undefined)?.[name],
    process.getBuiltinModule(specifier),
  );
  if (value === undefined) return undefined;
  return { is: typeof value === 'function' ? 'class' : 'variable', routes: [] };
}
