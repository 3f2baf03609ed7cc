import type { Options, Tsconfigs } from './tsconfig.js';

export interface Compiled {
  readonly code: string;
  readonly isModule: boolean;
  /** What the code imports by a literal name. */
  readonly specifiers: readonly string[];
  /** Whether it is for a bundler, which imports JSON with no attribute. */
  readonly takesPlainJson: boolean;
}

/** The project's own `typescript`, of any version. */
export interface Compiler {
  readonly tsconfigs: Tsconfigs<Options>;
  compile(file: string): Compiled;
  /** The file of the project that an import names. */
  resolve(specifier: string, importer: string): string | undefined;
}
