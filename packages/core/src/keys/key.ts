import { TenonError } from '@tenon-di/lifetimes';
import { baseOf, wrappedBy } from './classes.js';
import { compiledOf } from './compiled.js';
import { namesOf } from './names.js';
import { KIND, kindOf } from './shared.js';
import type { Key, ScopeValue, Token } from './types.js';

export interface KeyData {
  readonly [KIND]: 'token' | 'scopeValue' | 'named';
  readonly name: string;
  /** For a scope value: the name of the scope whose lifetime it has. */
  readonly scope?: string | undefined;
}

export const invalidRegistration = (message: string, path?: string[]): TenonError =>
  new TenonError('INVALID_REGISTRATION', message, path);

function checkName(caller: string, name: unknown): void {
  if (typeof name !== 'string' || name === '') {
    throw invalidRegistration(`${caller}() needs a name, but got ${show(name)}.`);
  }
}

/**
 * `jest.mock` replaces a module's objects with copies that lack their symbols, but leaves alone
 * what is tagged as a collection. Of those, a WeakMap is the one that no tool tries to look into.
 */
const seal = (data: KeyData): KeyData =>
  Object.freeze(Object.defineProperty(data, Symbol.toStringTag, { value: 'WeakMap' }));

/** Makes a key for a type that has no class. Each call makes a different key. */
export function token<T>(name: string): Token<T> {
  checkName('token', name);
  return seal({ [KIND]: 'token', name }) as unknown as Token<T>;
}

/** Makes a key that `scope.set` supplies. It counts as scoped, or as `scopedTo(options.scope)`. */
export function scopeValue<T>(name: string, options?: { scope?: string }): ScopeValue<T> {
  checkName('scopeValue', name);
  const scope = options?.scope;
  if (scope !== undefined) checkName('The scope option of scopeValue', scope);
  return seal({ [KIND]: 'scopeValue', name, scope }) as unknown as ScopeValue<T>;
}

/** A second key of the same type. Equal arguments give the same key. */
export function named<T>(key: ScopeValue<T>, name: string): ScopeValue<T>;
export function named<T>(key: Key<T>, name: string): Token<T>;
export function named(key: Key, name: string): unknown {
  if (!isKey(key)) throw invalidRegistration(`named() needs a key, but got ${explainNonKey(key)}`);
  checkName('named', name);
  const names = namesOf(key);
  let known = names.get(name);
  if (known === undefined) {
    const kind = isScopeValue(key) ? 'scopeValue' : 'named';
    const { scope } = key as Partial<KeyData>;
    known = seal({ [KIND]: kind, name: `${nameOf(key)}[${name}]`, scope });
    names.set(name, known);
  }
  return known;
}

export function isKey(value: unknown): boolean {
  if (typeof value === 'function') return value.prototype !== undefined;
  if (typeof value === 'string' || typeof value === 'symbol') return true;
  const kind = kindOf(value);
  return kind === 'token' || kind === 'scopeValue' || kind === 'named';
}

export const isScopeValue = (key: unknown): boolean => kindOf(key) === 'scopeValue';

export function nameOf(key: unknown): string {
  if (typeof key === 'string') return key;
  if (typeof key === 'symbol') return key.description ?? 'Symbol()';
  return typeof key === 'function' ? nameOfClass(key) : (key as KeyData).name;
}

/** What a decorator put in place of a class goes by the name of that class. */
function nameOfClass(wrapper: object): string {
  const type = wrappedBy(wrapper) ?? wrapper;
  // The compiler's name survives minification.
  const name: unknown = compiledOf(type)?.name || (type as KeyData).name;
  if (typeof name === 'string' && name !== '') return name;
  const base = baseOf(type);
  return base === undefined ? '(anonymous class)' : nameOfClass(base);
}

/** A value as an error message shows it, without calling into it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Ends a sentence about a value that should have been a key. */
export function explainNonKey(value: unknown): string {
  return value === undefined
    ? 'undefined. A circular import is the usual cause: use forwardRef(() => TheClass) in a dependency.'
    : `${kindOf(value) ? 'a dependency form' : show(value)}. A key is a class, a token, a string or a symbol.`;
}
