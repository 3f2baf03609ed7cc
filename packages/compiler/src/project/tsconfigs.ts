import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  createFilesMatcher,
  createPathsMatcher,
  parseTsconfig,
  type TsConfigJson,
} from 'get-tsconfig';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { lineAt, readText } from './text.js';

export interface Tsconfig {
  /** Absent if there is none, or it cannot be read. */
  readonly path?: string;
  readonly options: TsConfigJson.CompilerOptions;
  /** The file itself, and those that were read to find it or that it extends. */
  readonly files: readonly string[];
  /** Where `paths` and `baseUrl` lead. */
  readonly pathsFor: (specifier: string) => string[];
  readonly includes: (file: string) => boolean;
  readonly references: readonly string[];
  /** Why it cannot be read. It then has no options. */
  readonly fault?: string;
}

const NONE: Tsconfig = {
  options: {},
  files: [],
  pathsFor: () => [],
  includes: () => false,
  references: [],
};

/** Finds and reads the tsconfig of each file. */
export class Tsconfigs {
  private readonly byPath = new Map<string, Tsconfig>();
  private readonly byFolder = new Map<string, Tsconfig>();

  /** The nearest, unless it leaves the file out and a project that it references has it. */
  of(file: string): Tsconfig {
    const nearest = this.nearest(dirname(file));
    if (nearest.references.length === 0) return nearest;
    const projects = new Set([nearest]);
    for (const project of projects) {
      if (project.includes(file))
        return { ...project, files: [...nearest.files, ...project.files] };
      for (const path of project.references) projects.add(this.at(path));
    }
    const isSolution = Object.keys(nearest.options).length === 0;
    return (isSolution && [...projects].find(({ fault }) => fault)) || nearest;
  }

  /** A project, and all that it references, however indirectly. */
  withReferences(project: Tsconfig): Set<Tsconfig> {
    const projects = new Set([project]);
    for (const { references } of projects)
      for (const path of references) projects.add(this.at(path));
    return projects;
  }

  at(path: string): Tsconfig {
    if (!this.byPath.has(path)) this.byPath.set(path, read(path));
    return this.byPath.get(path)!;
  }

  private nearest(folder: string): Tsconfig {
    let found = this.byFolder.get(folder);
    if (found === undefined) {
      const path = join(folder, 'tsconfig.json');
      if (existsSync(path)) found = this.at(path);
      else found = dirname(folder) === folder ? NONE : this.nearest(dirname(folder));
      this.byFolder.set(folder, found);
    }
    return found;
  }
}

function read(path: string): Tsconfig {
  const reader = new Reader();
  try {
    const config = parseTsconfig(path, reader);
    const matches = createFilesMatcher({ path, config });
    return {
      path,
      options: config.compilerOptions ?? {},
      files: reader.files,
      pathsFor: createPathsMatcher({ path, config }) ?? NONE.pathsFor,
      includes: (file) => matches(file) !== undefined,
      references: (config.references ?? []).map((each) =>
        resolve(dirname(path), each.path, each.path.endsWith('.json') ? '' : 'tsconfig.json'),
      ),
    };
  } catch (error) {
    const fault = reader.fault ?? `${path} cannot be read: ${(error as Error).message}`;
    return { ...NONE, files: reader.files, fault };
  }
}

/**
 * get-tsconfig reads UTF-8 only, and passes over syntax errors. It asks its cache before the disk,
 * so this cache does the reading. The form of the keys is why its version is pinned.
 */
class Reader extends Map<string, string> {
  readonly files: string[] = [];
  fault: string | undefined;

  override get(key: string): string | undefined {
    const file = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    if (file === undefined) return super.get(key);
    this.files.push(file);
    // Outside strings, tsc takes any of Unicode's spaces for a space.
    const text = readText(file).replace(
      /("(?:\\.|[^"\\\n])*"|\/\/.*|\/\*[^]*?\*\/)|[^\S\r\n]|[\u0085\u200B]/g,
      (_, kept?: string) => kept ?? ' ',
    );
    const errors: ParseError[] = [];
    const json: unknown = parse(text, errors, {
      allowTrailingComma: true,
      allowEmptyContent: true,
    });
    const [first] = errors;
    if (first === undefined) return JSON.stringify(json ?? {});
    const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
    this.fault = `${file}:${lineAt(text, first.offset)} cannot be read: ${cause.toLowerCase()}.`;
    throw new SyntaxError(this.fault);
  }
}
