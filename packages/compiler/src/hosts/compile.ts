// For hosts that cannot take TypeScript with decorators from the plugin, and need JavaScript.
import remapping from '@jridgewell/remapping';
import { transformSync, type TransformOptions } from 'esbuild';
import type { Project } from '../project/project.js';
import type { Tsconfig } from '../project/tsconfigs.js';
import type { Output } from '../transform/transform.js';

export interface Compiled {
  readonly code: string;
  readonly map: string;
}

/** The options for a file that is to be compiled, which cannot be done without them. */
export function compilerOptionsFor(file: string, project: Project): Tsconfig['options'] {
  const { options, fault } = project.resolver.tsconfigOf(file);
  if (fault !== undefined) throw new SyntaxError(fault);
  return options;
}

/** Strips types and lowers decorators. The source map leads to the file as it was written. */
export function compile(
  input: string | Output,
  file: string,
  project: Project,
  options: TransformOptions,
): Compiled {
  const { code, map } = transformSync(typeof input === 'string' ? input : input.code, {
    sourcefile: file,
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    sourcemap: 'external',
    supported: { decorators: false },
    tsconfigRaw: JSON.stringify({ compilerOptions: compilerOptionsFor(file, project) }),
    ...options,
  });
  return { code, map: withSource(typeof input === 'string' ? map : chain(map, input), file) };
}

/** The map of a later step, continued through the plugin's own. */
export const chain = (later: string, { map }: Output): string =>
  remapping([later, map.toString()], () => null).toString();

/** Tools differ on whether a source is a path or a URL, which shows if it has a space or a `#`. */
export const withSource = (map: string, source: string): string =>
  JSON.stringify({ ...(JSON.parse(map) as object), sources: [source] });

export function withInlineMap({ code, map }: Compiled | Output, url: string): string {
  const encoded = Buffer.from(withSource(map.toString(), url)).toString('base64');
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${encoded}`;
}
