// A package.json names built files. tsc takes each for its source, built or not, and so does this.
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import {
  resolveExports,
  resolveImports,
  type PathConditions,
  type PathConditionsMap,
} from 'resolve-pkg-maps';
import type { Tsconfig } from './tsconfigs.js';

export interface Manifest {
  readonly folder: string;
  readonly name?: string;
  readonly type?: unknown;
  readonly main?: string;
  readonly types?: string;
  readonly exports?: PathConditions;
  readonly imports?: PathConditionsMap;
}

/** Where a package says that a specifier leads, whether or not there is such a file. */
export function targetsIn(manifest: Manifest, specifier: string, conditions: string[]): string[] {
  const { folder, name, imports, exports, types, main } = manifest;
  let targets: string[] = [];
  try {
    if (specifier.startsWith('#')) {
      if (imports) targets = resolveImports(imports, specifier, conditions);
    } else if (name !== undefined && `${specifier}/`.startsWith(`${name}/`)) {
      const subpath = specifier.slice(name.length + 1);
      targets = exports
        ? resolveExports(exports, subpath, conditions)
        : [subpath || (types ?? main ?? 'index.js')];
    }
  } catch {
    // The package does not offer it, which the host reports.
  }
  return targets.map((target) => resolve(folder, target));
}

/** The same under any conditions that code may run with. */
export function allTargetsIn(manifest: Manifest, specifier: string): string[] {
  const { imports, exports } = manifest;
  const flat = { imports: withoutConditions(imports), exports: withoutConditions(exports) };
  return targetsIn({ ...manifest, ...flat } as Manifest, specifier, []);
}

/** Turns each choice between conditions into a list of what may be chosen. */
function withoutConditions(map: unknown): unknown {
  if (typeof map !== 'object' || map === null) return map;
  const entries = Object.entries(map).map(([key, to]) => [key, withoutConditions(to)] as const);
  if (entries.some(([key]) => /^[.#]/.test(key))) return Object.fromEntries(entries);
  return entries.flatMap(([key, to]) => (/^types(@|$)/.test(key) ? [] : (to ?? [])));
}

/** The path in a project's source folder that has the place of one in its output folder. */
export function inSourceFolder(output: string, { path, options }: Tsconfig): string | undefined {
  if (path === undefined) return undefined;
  const { outDir, declarationDir, rootDir = '.' } = options;
  for (const folder of [declarationDir, outDir]) {
    const inside = folder === undefined ? '..' : relative(resolve(dirname(path), folder), output);
    if (!inside.startsWith('..') && !isAbsolute(inside))
      return join(resolve(dirname(path), rootDir), inside.replace(/\.d\.([cm]?)ts$/, '.$1js'));
  }
  return undefined;
}
