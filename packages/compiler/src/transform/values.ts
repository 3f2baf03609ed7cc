// How the code of one file can read the value that has a type's name.
import { isBuiltin } from 'node:module';
import type { Declaration, Follower, Route } from '../project/follow.js';
import type { Project } from '../project/project.js';
import type { Module } from '../syntax/module.js';
import { pathOf, type Names } from '../syntax/names.js';
import type { Reference } from './dependency.js';
import { specifierFor } from './specifiers.js';

/** An import that the plugin has to add. */
export interface Source {
  readonly specifier: string;
  /** Absent for a module of Node's own. */
  readonly file: string | undefined;
  /**
   * A named import fails to link if the export is missing, and a bundler objects to a missing
   * member of a namespace, so each is used only with the evidence for it.
   */
  readonly by: 'name' | 'member' | 'reflection';
  /** The end of the value import that it stands for, whose place in the order of loading it takes. */
  readonly after?: number | undefined;
}

export interface Value {
  readonly is: Declaration['is'] | 'global';
  readonly isAbstract?: boolean | undefined;
  /** From the module if there is a source, and else from a name that is in force. */
  readonly path: readonly string[];
  readonly source?: Source;
  /** Where the type is written. */
  readonly offset: number;
}

export class Values {
  private readonly project: Project;
  private readonly module: Module;
  private readonly follower: Follower;
  private loaded: Set<string> | undefined;

  constructor(project: Project, module: Module, follower: Follower) {
    this.project = project;
    this.module = module;
    this.follower = follower;
  }

  /** `undefined` if there is no such value, or none that could be a key. */
  of({ type, names }: Reference): Value | undefined {
    const offset = type.start;
    const path = withoutAlias(pathOf(type.typeName), names);
    const [first] = path;
    if (first === undefined) return undefined;
    const asType = names.type(first);
    // The nearest value of that name: the class itself, or a token beside an interface.
    const binding = names.value(first);
    if (asType?.kind === 'type-parameter') return undefined;
    if (binding === undefined)
      return asType ? undefined : { is: 'global', path: ['globalThis', ...path], offset };

    const { is, isAbstract, routes, isTypeOnly } = this.follower.declarationOf(names, path);
    if (is === 'type' || is === 'enum' || is === 'namespace' || is === 'tenon') return undefined;
    // A nearer interface hides the class.
    if (is === 'class' && asType?.kind === 'type' && path.length === 1) return undefined;
    if (binding.kind === 'local') {
      const { holder } = binding;
      const isReachable = holder !== undefined && names.space(holder)?.own(first) === binding;
      return { is, isAbstract, path: isReachable ? [holder, ...path] : path, offset };
    }
    if (binding.kind !== 'import') return undefined;
    if (binding.isRequire && !isTypeOnly) return { is, isAbstract, path, offset };

    // The module that the author named is used if the import is of a value, since its side effects
    // are then expected, or if it is loaded anyway, since a test may have mocked it.
    const isNamed = routes[0]?.importer === this.module.file;
    const isAsWritten = isNamed && (!isTypeOnly || this.loads(binding.specifier));
    for (const route of isAsWritten ? routes : [...routes].reverse()) {
      const source = this.sourceOf(route, is);
      if (source === undefined) continue;
      const after = isTypeOnly ? undefined : binding.end;
      // To `import`, what `export =` gives is the default export.
      const path = route.path.length > 0 ? route.path : ['default'];
      return { is, isAbstract, path, source: { ...source, after }, offset };
    }
    return undefined;
  }

  private loads(specifier: string): boolean {
    return (this.loaded ??= this.project.loadedBy(this.module)).has(specifier);
  }

  /** The route as this file has to write it, if it leads to code from here. */
  private sourceOf(route: Route, is: Declaration['is']): Source | undefined {
    const { resolver } = this.project;
    const isSure = route.isCertain || route.path.length === 0;
    const by = is === 'unknown' ? 'reflection' : isSure ? 'name' : 'member';
    if (isBuiltin(route.specifier)) return { specifier: route.specifier, file: undefined, by };
    const file = resolver.code(route.specifier, route.importer);
    if (file === undefined) return undefined;
    const specifier =
      route.importer === this.module.file && this.loads(route.specifier)
        ? route.specifier
        : specifierFor(route, file, this.module, resolver);
    return specifier === undefined ? undefined : { specifier, file, by };
  }
}

/** What `import A = B.C` stands for. */
function withoutAlias(path: string[], names: Names, seen = new Set<unknown>()): string[] {
  const binding = names.value(path[0] ?? '');
  if (binding?.kind !== 'same' || seen.has(binding)) return path;
  return withoutAlias([...binding.path, ...path.slice(1)], names, seen.add(binding));
}
