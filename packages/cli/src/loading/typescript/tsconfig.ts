// Finds the tsconfig of a file, and the source that an import leads to.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../../terminal.js';

export const TYPESCRIPT = /(?<!\.d)\.([cm]?ts|tsx)$/;
export const DECLARATIONS = /\.d\.[cm]?ts$/;

/** Those that the command reads itself. */
export interface Options {
  readonly emitDecoratorMetadata?: boolean;
  readonly rootDir?: string;
  readonly noEmit?: boolean;
  readonly outDir?: string;
  readonly declarationDir?: string;
}

export interface Tsconfig<O extends Options = Options> {
  /** Absent if there is none, and tsc's defaults apply. */
  readonly path?: string;
  readonly options: O;
  readonly files: ReadonlySet<string>;
  readonly references: readonly string[];
}

/** The environment takes the choice to the compiler package's hooks, and to a second process. */
export function chooseTsconfig(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`--project takes a tsconfig, but ${path} is not a file.`);
  process.env.TENON_TSCONFIG = realpathSync(path);
}

function nearestTo(path: string): string | undefined {
  const folder = dirname(path);
  const tsconfig = join(folder, 'tsconfig.json');
  return folder === path ? undefined : existsSync(tsconfig) ? tsconfig : nearestTo(folder);
}

export class Tsconfigs<O extends Options> {
  private readonly read: (path: string) => Tsconfig<O>;
  private readonly byPath = new Map<string, Tsconfig<O>>();
  private readonly none: Tsconfig<O> = { options: {} as O, files: new Set(), references: [] };

  /** `read` is TypeScript's own reader. */
  constructor(read: (path: string) => Tsconfig<O>) {
    this.read = read;
  }

  /** The chosen one or the nearest, unless it leaves the file to one of its `references`. */
  of(file: string): Tsconfig<O> {
    const nearest = process.env.TENON_TSCONFIG ?? nearestTo(file);
    if (nearest === undefined) return this.none;
    for (const config of this.from(nearest)) if (config.files.has(file)) return config;
    // A file that is only imported belongs to the project around it, and a solution is none.
    return [...this.from(nearest)].find(({ files }) => files.size > 0) ?? this.at(nearest);
  }

  /**
   * The file to load for an import that tsc resolves to `found`. The output of a referenced project
   * stands for its source, which `tsc -b` would build first. Which file of a package runs is for Node to say.
   */
  fileToLoad(found: string, importer: string): string | undefined {
    const file = resolve(found);
    if (file.includes(`${sep}node_modules${sep}`)) return undefined;
    if (!DECLARATIONS.test(file)) return file;
    for (const { path, options, files } of this.from(...this.of(importer).references)) {
      const { outDir = '.', declarationDir = outDir, rootDir = '.' } = options;
      const inside = relative(resolve(dirname(path!), declarationDir), file);
      const source = resolve(dirname(path!), rootDir, inside).replace(/\.d(?=\.[cm]?ts$)/, '');
      const known = [source, `${source}x`].find((each) => files.has(each));
      if (known !== undefined) return known;
    }
    return undefined;
  }

  /** These projects, and all that they reference. */
  private *from(...starts: string[]): Generator<Tsconfig<O>> {
    const paths = new Set(starts);
    for (const path of paths) {
      yield this.at(path);
      for (const reference of this.at(path).references) paths.add(reference);
    }
  }

  private at(path: string): Tsconfig<O> {
    if (!this.byPath.has(path)) this.byPath.set(path, this.read(path));
    return this.byPath.get(path)!;
  }
}
