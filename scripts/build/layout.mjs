// What the package `tenon-di` is made of.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The folders under `packages/` that go into it, each after those that it uses. */
export const BUNDLED = ['lifetimes', 'core', 'http', 'express', 'fastify', 'fetch', 'hono', 'cli'];

export const isOurs = (id) => id.startsWith('@tenon-di/');

/** The workspace entry behind one of its entries. */
export const behind = (entry) =>
  ({ index: '@tenon-di/core', ambient: '@tenon-di/core/ambient' })[entry] ?? `@tenon-di/${entry}`;

/** The built file of a workspace entry. `pattern` is its path in `dist`, with `*` for the entry. */
export function builtFile(specifier, pattern) {
  const [, name, entry = 'index'] = specifier.split('/');
  return join(ROOT, 'packages', name, 'dist', pattern.replace('*', entry));
}
