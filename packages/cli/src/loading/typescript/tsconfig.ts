// Finds and reads the tsconfig of a file, with TypeScript's own reader.
import { dirname, resolve } from 'node:path';
import type TS from 'typescript';
import { UsageError } from '../../terminal.js';
import { shortPath } from '../thrown.js';

/** That a tsconfig lists no files, which does not keep its options from applying. */
const NO_INPUTS = [18002, 18003];

export interface Tsconfig {
  /** Absent if there is none, and tsc's defaults apply. */
  readonly path?: string;
  readonly options: TS.CompilerOptions;
  readonly files: ReadonlySet<string>;
  readonly references: readonly string[];
}

const NONE: Tsconfig = { options: {}, files: new Set(), references: [] };

/** What tsc would say of a file that it cannot read. */
export function unreadable(ts: typeof TS, path: string, diagnostic: TS.Diagnostic): UsageError {
  const { file, start = 0, messageText } = diagnostic;
  const at = file?.getLineAndCharacterOfPosition(start);
  const place =
    shortPath(file?.fileName ?? path) + (at ? `:${at.line + 1}:${at.character + 1}` : '');
  return new UsageError(
    `TypeScript cannot read ${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  );
}

export class Tsconfigs {
  private readonly ts: typeof TS;
  private readonly byPath = new Map<string, Tsconfig>();

  constructor(ts: typeof TS) {
    this.ts = ts;
  }

  /** The nearest, unless it leaves the file to one of its `references`. */
  of(file: string): Tsconfig {
    const nearest = this.ts.findConfigFile(dirname(file), (path) => this.ts.sys.fileExists(path));
    if (nearest === undefined) return NONE;
    const paths = new Set([nearest]);
    for (const path of paths) {
      const config = this.read(path);
      if (config.files.has(file)) return config;
      for (const reference of config.references) paths.add(reference);
    }
    // A file that is only imported belongs to the project around it, and a solution is none.
    const configs = [...paths].map((path) => this.read(path));
    return configs.find(({ files }) => files.size > 0) ?? configs[0]!;
  }

  private read(path: string): Tsconfig {
    const { ts, byPath } = this;
    const known = byPath.get(path);
    if (known !== undefined) return known;
    const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, {
      ...ts.sys,
      onUnRecoverableConfigFileDiagnostic: (diagnostic) => {
        throw unreadable(ts, path, diagnostic);
      },
    })!;
    const fault = ts
      .getConfigFileParsingDiagnostics(parsed)
      .find(({ code }) => !NO_INPUTS.includes(code));
    if (fault !== undefined) throw unreadable(ts, path, fault);
    const config = {
      path,
      options: parsed.options,
      files: new Set(parsed.fileNames.map((name) => resolve(name))),
      references: parsed.projectReferences?.map(ts.resolveProjectReferencePath) ?? [],
    };
    byPath.set(path, config);
    return config;
  }
}
