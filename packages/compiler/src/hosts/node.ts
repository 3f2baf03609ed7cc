import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transform } from '../transform/transform.js';
import { compile, readSource, withInlineMap } from './compile.js';

/** A TypeScript file as JavaScript for this Node, with its source map inline. */
export function compileForNode(file: string, format: 'esm' | 'cjs'): string {
  const source = readSource(file);
  const result = transform(source, file, {});
  const target = `node${process.versions.node}`;
  return compile(result ? withInlineMap(result) : source, file, {
    format,
    target,
    platform: 'node',
    sourcemap: 'inline',
  }).code;
}

/** Node's own rule: the extension, then the nearest package's `type`, then the syntax. */
export function isModule(file: string): boolean {
  if (/\.[cm]ts$/.test(file)) return file.endsWith('.mts');
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    const { type } = existsSync(manifest)
      ? (JSON.parse(readSource(manifest)) as { type?: string })
      : {};
    if (type !== undefined) return type === 'module';
    if (existsSync(manifest) || dirname(folder) === folder)
      return /^\s*(import|export)\b(?!\s*(\(|=|\w+\s*=))/m.test(readSource(file));
  }
}
