// How the code of one file can read the value that has a type's name.
import { isBuiltin } from 'node:module';
import type { Declaration, Follower, Route } from '../project/follow.js';
import type { Project } from '../project/project.js';
import { isRelative } from '../project/resolver.js';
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
  /** Whether the module may be CommonJS, of whose names Node shows only some to `import`. */
  readonly mayHideNames?: boolean;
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
  /** The imports on the way to it that a host may resolve in its own way, as they were written. */
  readonly asWritten?: readonly Value[];
}

/** By specifier, the file that the host has for it. */
export type HostFiles = ReadonlyMap<string, string | undefined>;

/**
 * An import stays as it was written if the host knows it, and leads it to the value's file or to
 * another than tsc would, such as a fake. What is left is a barrel, which `import type` passes over
 * unless `keepsBarrel` says otherwise.
 */
export function forHost(
  value: Value,
  hostFiles: HostFiles | undefined,
  keepsBarrel?: (file: string) => boolean,
): Value {
  const kept = value.asWritten?.find(({ source }) => {
    const file = hostFiles?.get(source!.specifier);
    return (
      file !== undefined &&
      (file === value.source!.file || file !== source!.file || keepsBarrel?.(file))
    );
  });
  return kept ?? value;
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
    const after = isTypeOnly ? undefined : binding.end;
    const by = (route: Route, specifier: string): Value => ({
      is,
      isAbstract,
      // To `import`, what `export =` gives is the default export.
      path: route.path.length > 0 ? route.path : ['default'],
      source: { ...this.sourceOf(route, is), specifier, after },
      offset,
    });
    for (const route of isAsWritten ? routes : [...routes].reverse()) {
      const specifier = this.spell(route);
      if (specifier === undefined) continue;
      const asWritten = routes
        .slice(0, routes.indexOf(route) + 1)
        .filter((each) => each.specifier !== specifier && this.meansSameHere(each))
        .map((each) => by(each, each.specifier));
      return { ...by(route, specifier), asWritten };
    }
    return undefined;
  }

  private loads(specifier: string): boolean {
    return (this.loaded ??= this.project.loadedBy(this.module)).has(specifier);
  }

  private fileOf({ specifier, importer }: Route): string | undefined {
    return isBuiltin(specifier) ? undefined : this.project.resolver.code(specifier, importer);
  }

  private meansSameHere(route: Route): boolean {
    const here = { ...route, importer: this.module.file };
    const isElsewhere = isRelative(route.specifier) && route.importer !== here.importer;
    const file = isElsewhere ? undefined : this.fileOf(route);
    return file !== undefined && file === this.fileOf(here);
  }

  /** The route as this file has to write it for any host, if it leads to code from here. */
  private spell(route: Route): string | undefined {
    if (isBuiltin(route.specifier)) return route.specifier;
    const file = this.fileOf(route);
    if (file === undefined) return undefined;
    return route.importer === this.module.file && this.loads(route.specifier)
      ? route.specifier
      : specifierFor(route, file, this.module, this.project.resolver);
  }

  private sourceOf(route: Route, is: Declaration['is']): Omit<Source, 'specifier'> {
    const isSure = route.isCertain || route.path.length === 0;
    const by = is === 'unknown' ? 'reflection' : isSure ? 'name' : 'member';
    const file = this.fileOf(route);
    return { file, by, mayHideNames: file !== undefined && this.project.mayBeCommonJs(file) };
  }
}

/** What `import A = B.C` stands for. */
function withoutAlias(path: string[], names: Names, seen = new Set<unknown>()): string[] {
  const binding = names.value(path[0] ?? '');
  if (binding?.kind !== 'same' || seen.has(binding)) return path;
  return withoutAlias([...binding.path, ...path.slice(1)], names, seen.add(binding));
}
