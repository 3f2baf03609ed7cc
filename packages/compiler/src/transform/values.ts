// How the code of one file can read the value that has a type's name.
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Declaration, Follower, Route } from '../project/follow.js';
import type { Project } from '../project/project.js';
import { isRelative } from '../project/resolver.js';
import type { Module } from '../syntax/module.js';
import { pathOf, type Names } from '../syntax/names.js';
import type { Reference } from './dependency.js';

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
}

export interface Value {
  readonly is: Declaration['is'] | 'global';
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

    const { is, routes, isTypeOnly } = this.follower.declarationOf(names, path);
    if (is === 'type' || is === 'enum' || is === 'namespace' || is === 'tenon') return undefined;
    // A nearer interface hides the class.
    if (is === 'class' && asType?.kind === 'type' && path.length === 1) return undefined;
    if (binding.kind === 'local') {
      const { holder } = binding;
      const isReachable = holder !== undefined && names.space(holder)?.own(first) === binding;
      return { is, path: isReachable ? [holder, ...path] : path, offset };
    }
    if (binding.kind !== 'import') return undefined;
    if (binding.isRequire && !isTypeOnly) return { is, path, offset };

    // A module that is loaded anyway costs nothing, and a test may have mocked it.
    this.loaded ??= this.project.loadedBy(this.module);
    const isLoaded = routes[0]?.importer === this.module.file && this.loaded.has(binding.specifier);
    for (const route of isLoaded ? routes : [...routes].reverse()) {
      const source = this.sourceOf(route, is);
      if (source) return { is, path: route.path, source, offset };
    }
    return undefined;
  }

  /** The route as this file has to write it, if it leads to code from here. */
  private sourceOf(route: Route, is: Declaration['is']): Source | undefined {
    const { resolver } = this.project;
    const here = this.module.file;
    const by = is === 'unknown' ? 'reflection' : route.isCertain ? 'name' : 'member';
    let { specifier } = route;
    if (isBuiltin(specifier)) return { specifier, file: undefined, by };
    const file = resolver.code(specifier, route.importer);
    if (file === undefined) return undefined;
    if (route.importer === here) return { specifier, file, by };
    if (isRelative(specifier)) {
      // The extension stays as it was written, since the host is known to accept that.
      const path = relative(dirname(here), resolve(dirname(route.importer), specifier));
      specifier = path.split(sep).join('/');
      if (!isRelative(specifier)) specifier = `./${specifier}`;
    }
    return resolver.code(specifier, here) === file ? { specifier, file, by } : undefined;
  }
}

/** What `import A = B.C` stands for. */
function withoutAlias(path: string[], names: Names, seen = new Set<unknown>()): string[] {
  const binding = names.value(path[0] ?? '');
  if (binding?.kind !== 'same' || seen.has(binding)) return path;
  return withoutAlias([...binding.path, ...path.slice(1)], names, seen.add(binding));
}
