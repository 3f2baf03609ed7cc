import type { Scope } from './scope.js';
import { shared } from './shared.js';

/** The part of AsyncLocalStorage that core uses. */
export interface AmbientStorage {
  getStore(): Scope | undefined;
  run<A extends unknown[], R>(scope: Scope | undefined, fn: (...args: A) => R, ...args: A): R;
}

/** Empty until the ambient entry is imported, which keeps `node:` modules out of the main one. */
export const ambient = shared<{ storage?: AmbientStorage; isUsed?: boolean }>(
  'ambient.v1',
  () => ({}),
);
