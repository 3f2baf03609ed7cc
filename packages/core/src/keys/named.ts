import { show } from '@tenon-di/lifetimes/internal';
import {
  explainNonKey,
  freezeKey,
  invalidRegistration,
  isArgument,
  isKey,
  isScopeValue,
  nameOf,
  type KeyData,
} from './key.js';
import { namesOf } from './names.js';
import { KIND, kindOf, shared } from './shared.js';
import type { Argument, Family, Key, Name, ScopeValue, Token } from './types.js';

/** What a named key was made of. */
interface Parts {
  readonly key: unknown;
  readonly name: unknown;
}

/** Kept beside the keys, since an older copy of Tenon may have made the key itself. */
const parts = shared('namedParts.v1', () => new WeakMap<object, Parts>());

export const partsOf = (key: unknown): Parts | undefined => parts.get(key as object);

const ANY_NAME = Symbol.for('tenon.anyName');

function intern(key: unknown, name: unknown, make: () => KeyData): object {
  const names = namesOf(key);
  let known = names.get(name);
  if (known === undefined) names.set(name, (known = freezeKey(make())));
  return known;
}

function checkKey(caller: string, key: unknown): void {
  if (!isKey(key))
    throw invalidRegistration(`${caller}() needs a key, but got ${explainNonKey(key)}`);
}

function isName(name: unknown): boolean {
  if (typeof name === 'number') return !Number.isNaN(name);
  return name !== '' && typeof name !== 'object' && isKey(name);
}

/** A second key of the same type, told apart by a string, a number, a symbol or a class. Equal arguments give the same key. */
export function named<T>(key: ScopeValue<T>, name: Name): ScopeValue<T>;
export function named<T>(key: Argument<T>, name: Name): Token<T> & { readonly isArgument: true };
export function named<T>(key: Key<T>, name: Name): Token<T>;
export function named(key: Key, name: Name): unknown {
  checkKey('named', key);
  if (isName(name)) return namedKey(key, name);
  const hint = name === undefined ? ' If it is a class, look for a circular import.' : '';
  throw invalidRegistration(
    `named() needs a name, but got ${show(name)}. A name is a string, a number, a symbol or a class.${hint}`,
  );
}

/** `named`, unchecked. */
export function namedKey(key: unknown, name: unknown): object {
  const known = intern(key, name, () => {
    const text = `${nameOf(key)}[${typeof name === 'number' ? name : nameOf(name)}]`;
    if (isArgument(key)) return { [KIND]: 'argument', name: text, isArgument: true };
    const { scope } = key as Partial<KeyData>;
    return isScopeValue(key)
      ? { [KIND]: 'scopeValue', name: text, scope }
      : { [KIND]: 'named', name: text };
  });
  if (!parts.has(known)) parts.set(known, { key, name });
  return known;
}

/**
 * Lets one registration provide every `named(key, name)` that has none of its own:
 * `add(anyNamed(Repository), options)`. Each name becomes a service of its own, and can ask for
 * `NAME`.
 */
export function anyNamed<T>(key: Key<T>): { readonly anyNameOf: Key<T> } {
  checkKey('anyNamed', key);
  if (isScopeValue(key) || isArgument(key) || kindOf(key) === 'scope') {
    throw invalidRegistration(
      `anyNamed(${nameOf(key)}): a scope value, an argument or Scope is not registered, so it has no family.`,
    );
  }
  const make = (): KeyData => ({ [KIND]: 'family', name: `${nameOf(key)}[*]`, anyNameOf: key });
  return intern(key, ANY_NAME, make) as Family<T>;
}
