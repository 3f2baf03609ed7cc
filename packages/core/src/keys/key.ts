import { TenonError } from '@tenon-di/lifetimes';
import { checkOptions, oneLine, show, type Reject } from '@tenon-di/lifetimes/internal';
import { baseOf, wrappedBy } from './classes.js';
import { compiledOf } from './compiled.js';
import { KIND, kindOf } from './shared.js';
import type { Argument, ScopeValue, Token } from './types.js';

export interface KeyData {
  readonly [KIND]: 'token' | 'scopeValue' | 'argument' | 'named' | 'family';
  readonly name: string;
  /** For a scope value: the name of the scope whose lifetime it has. */
  readonly scope?: string | undefined;
  readonly isArgument?: true;
  /** For a family: the key whose names it stands for. */
  readonly anyNameOf?: unknown;
}

export const invalidRegistration = (message: string, path?: string[]): TenonError =>
  new TenonError('INVALID_REGISTRATION', oneLine(message), path);

/** Rejects with `INVALID_REGISTRATION`. */
export const rejectIn =
  (caller: string, path?: string[]): Reject =>
  (reason) => {
    throw invalidRegistration(`${caller}: ${reason}`, path);
  };

export function checkName(caller: string, name: unknown): void {
  if (typeof name !== 'string' || name === '') {
    throw invalidRegistration(`${caller}() needs a name, but got ${show(name)}.`);
  }
}

/**
 * `jest.mock` replaces a module's objects with copies that lack their symbols, but leaves alone
 * what is tagged as a collection. Of those, a WeakMap is the one that no tool tries to look into.
 */
export const freezeKey = (data: KeyData): KeyData =>
  Object.freeze(Object.defineProperty(data, Symbol.toStringTag, { value: 'WeakMap' }));

/** Makes a key for a type that has no class. Each call makes a different key. */
export function token<T>(name: string): Token<T> {
  checkName('token', name);
  return freezeKey({ [KIND]: 'token', name }) as unknown as Token<T>;
}

/** Makes a key that `scope.set` supplies. It counts as scoped, or as `scopedTo(options.scope)`. */
export function scopeValue<T>(name: string, options?: { scope?: string }): ScopeValue<T> {
  checkName('scopeValue', name);
  checkOptions(options, { scope: 'other' }, rejectIn(`scopeValue('${name}')`, [name]));
  const scope = options?.scope;
  if (scope !== undefined) checkName('The scope option of scopeValue', scope);
  return freezeKey({ [KIND]: 'scopeValue', name, scope }) as unknown as ScopeValue<T>;
}

/** Makes a key whose value the caller of a factory supplies: `factory(Report, [Month])`. */
export function argument<T>(name: string): Token<T> & { readonly isArgument: true } {
  checkName('argument', name);
  return freezeKey({ [KIND]: 'argument', name, isArgument: true }) as unknown as Argument<T>;
}

export function isKey(value: unknown): boolean {
  if (typeof value === 'function') return value.prototype !== undefined;
  if (typeof value === 'string' || typeof value === 'symbol') return true;
  const kind = kindOf(value);
  return kind === 'token' || kind === 'scopeValue' || kind === 'named' || kind === 'argument';
}

export const isScopeValue = (key: unknown): boolean => kindOf(key) === 'scopeValue';
export const isArgument = (key: unknown): boolean => kindOf(key) === 'argument';
export const isFamily = (key: unknown): boolean => kindOf(key) === 'family';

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

/** Ends a sentence about a value that should have been a key. */
export function explainNonKey(value: unknown): string {
  if (isFamily(value))
    return `the family ${nameOf(value)}, which is only for registering. Ask for one of its names, with named(key, name).`;
  return value === undefined
    ? 'undefined. A circular import is the usual cause: use forwardRef(() => TheClass) in a dependency.'
    : `${kindOf(value) ? 'a dependency form' : show(value)}. A key is a class, a token, a string or a symbol.`;
}
