// For hosts that cannot take TypeScript with decorators from the plugin, and need JavaScript.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { transformSync, type TransformOptions } from 'esbuild';
import { getTsconfig, type TsConfigJson } from 'get-tsconfig';
import type { Transformed } from '../transform/transform.js';

/** As tsc reads a file: UTF-8, or UTF-16 if a byte-order mark says so. */
export function readSource(file: string): string {
  const bytes = readFileSync(file);
  const mark = bytes.subarray(0, 2).toString('hex');
  return new TextDecoder(
    mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8',
  ).decode(bytes);
}

const tsconfigs = new Map<string, unknown>();

export function compilerOptionsFor(file: string): TsConfigJson.CompilerOptions {
  return getTsconfig(dirname(file), 'tsconfig.json', tsconfigs)?.config.compilerOptions ?? {};
}

export const withInlineMap = ({ code, map }: Transformed): string =>
  `${code}\n//# sourceMappingURL=${map.toUrl()}`;

/** Strips types and lowers decorators. The source map leads through an inline one, if there is one. */
export function compile(
  code: string,
  file: string,
  options: TransformOptions,
): { code: string; map: string } {
  const result = transformSync(code, {
    sourcefile: file,
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    sourcemap: true,
    supported: { decorators: false },
    tsconfigRaw: JSON.stringify({ compilerOptions: compilerOptionsFor(file) }),
    ...options,
  });
  return { code: result.code, map: result.map };
}
