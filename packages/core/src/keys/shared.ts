import type { Scope } from './scope.js';

/**
 * State that all copies of Tenon in a process share, so that a class which one copy decorated
 * resolves in another. The shape behind a name is fixed for good: a new shape needs a new name.
 */
export function shared<T>(name: string, create: () => T): T {
  const holder = globalThis as Record<symbol, unknown>;
  const symbol = Symbol.for(`tenon.${name}`);
  if (!(symbol in holder)) Object.defineProperty(holder, symbol, { value: create() });
  return holder[symbol] as T;
}

/** Marks tokens and dependency forms. A registered symbol, for the same reason. */
export const KIND: unique symbol = Symbol.for('tenon.kind');

/** The method by which an `Owned` gives its scope. */
export const SCOPE_OF: unique symbol = Symbol.for('tenon.scopeOf');

export function kindOf(value: unknown): string | undefined {
  return (value as { [KIND]?: string } | null | undefined)?.[KIND];
}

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
