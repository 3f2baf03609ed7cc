import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

/** As tsc reads a file: UTF-8, or UTF-16 if a byte-order mark says so. */
export function readText(file: string): string {
  const bytes = readFileSync(file);
  const mark = bytes.toString('hex', 0, 2);
  if (mark !== 'fffe' && mark !== 'feff') return normalize(bytes.toString());
  return normalize(new TextDecoder(mark === 'fffe' ? 'utf-16le' : 'utf-16be').decode(bytes));
}

/** A lone CR ends a line for compilers, but not for the makers of source maps. */
export const normalize = (text: string): string =>
  text.replace(/^\uFEFF/, '').replace(/\r(?!\n)/g, '\n');

/** The number of the line that an offset is in, from 1. */
export const lineAt = (text: string, offset: number): number =>
  (text.slice(0, offset).match(/[\n\u2028\u2029]/g)?.length ?? 0) + 1;

/** A warning if the text of a file has lost characters, as it does in a legacy code page. */
export function misreadingsOf(file: string, text: string): string[] {
  const offset = text.indexOf('\uFFFD');
  if (offset < 0) return [];
  const bytes = readFileSync(file);
  if (isUtf8(bytes) || /^(fffe|feff)/.test(bytes.toString('hex', 0, 2))) return [];
  return [
    `${file}:${lineAt(text, offset)} is not UTF-8, so some characters are lost, as they are for tsc. Save the file as UTF-8.`,
  ];
}
