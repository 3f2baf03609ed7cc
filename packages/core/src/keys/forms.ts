import { show } from '@tenon-di/lifetimes/internal';
import { isClassSyntax } from './classes.js';
import {
  explainNonKey,
  invalidRegistration,
  isArgument,
  isFamily,
  isKey,
  isScopeValue,
  nameOf,
} from './key.js';
import { KIND, kindOf } from './shared.js';
import type { Argument, Dependency, Form, Lazy, Owned, Resolved, ScopeValue } from './types.js';

export type FormKind =
  'optional' | 'all' | 'lazy' | 'factory' | 'asyncFactory' | 'owned' | 'current';

export interface FormData {
  readonly [KIND]: FormKind | 'forwardRef';
  readonly inner: unknown;
  /** For a factory with parameters: the arguments and scope values that they stand for. */
  readonly supplies?: readonly unknown[];
}

/** The names and dependencies of a `record`. */
export const entriesOf = (record: unknown): [string, unknown][] =>
  (record as FormData).inner as [string, unknown][];

export const isDependency = (value: unknown): boolean =>
  isKey(value) || (kindOf(value) !== undefined && !isFamily(value));

export function form<T>(kind: FormKind, inner: unknown): Form<T> {
  if (!isDependency(inner)) {
    throw invalidRegistration(`${kind}() needs a dependency, but got ${explainNonKey(inner)}`);
  }
  return Object.freeze<FormData>({ [KIND]: kind, inner }) as unknown as Form<T>;
}

/** Gives `undefined` if nothing provides the key. A fault below the key is still an error. */
export const optional = <T>(dependency: Dependency<T>): Form<T | undefined> =>
  form('optional', dependency);

/** Gives every `multi` registration of the key, in order, in a new array. */
export const all = <T>(dependency: Dependency<T>): Form<T[]> => form('all', dependency);

/**
 * Gives a `Lazy`, which resolves the dependency once, at the first read of its `value`, in the
 * scope of the service that asked.
 */
export const lazy = <T>(dependency: Dependency<T>): Form<Lazy<T>> => form('lazy', dependency);

/** A number is the index that `map` passes. */
type Supplies = readonly (Argument<unknown> | ScopeValue<unknown>)[] | number;
type Values<A> = A extends readonly unknown[] ? { -readonly [I in keyof A]: Resolved<A[I]> } : [];

/**
 * Gives a function that resolves the dependency at each call, in the scope of the service that
 * asked.
 *
 * Its parameters are the `argument`s listed in `supplies`: `factory(Report, [Month])` gives
 * `(month) => Report`. With `owned`, scope values may be listed too. A number in place of the list
 * is ignored, so that `keys.map(factory)` works.
 */
export const factory = <T, const A extends Supplies = []>(
  dependency: Dependency<T>,
  supplies?: A,
): Form<(...values: Values<A>) => T> => callable('factory', dependency, supplies);

/** As `factory`, for an async service: the function returns a promise. */
export const asyncFactory = <T, const A extends Supplies = []>(
  dependency: Dependency<T>,
  supplies?: A,
): Form<(...values: Values<A>) => Promise<T>> => callable('asyncFactory', dependency, supplies);

export function callable<T>(kind: FormKind, inner: unknown, list: unknown): Form<T> {
  const plain = form<T>(kind, inner);
  if (list === undefined || typeof list === 'number') return plain;
  const fault = faultInList(inner, list);
  if (fault !== undefined) throw invalidRegistration(`${kind}(): ${fault}`);
  return Object.freeze({ ...plain, supplies: [...(list as unknown[])] });
}

/** Why a factory of `inner` cannot have these parameters, if it cannot. */
export function faultInList(inner: unknown, list: unknown): string | undefined {
  if (!Array.isArray(list))
    return `its parameters are listed in an array, as in [Month], but it got ${show(list)}.`;
  for (const [index, key] of (list as unknown[]).entries()) {
    if (!isArgument(key) && !isScopeValue(key)) {
      const what = isKey(key) ? `${nameOf(key)}, which is no argument.` : explainNonKey(key);
      return `parameter ${index + 1} is ${what} Make its key with argument().`;
    }
    if (list.indexOf(key) < index) return `${nameOf(key)} is listed twice.`;
    if (isScopeValue(key) && !opensScope(inner))
      return `${nameOf(key)} is a scope value, so each call needs a new scope. Put owned() around the dependency.`;
  }
  return undefined;
}

function opensScope(dependency: unknown): boolean {
  const kind = kindOf(dependency);
  if (kind === 'record') return entriesOf(dependency).some(([, item]) => opensScope(item));
  if (kind === 'optional' || kind === 'all') return opensScope((dependency as FormData).inner);
  return kind === 'owned';
}

/**
 * Gives an `Owned`: the service in a new nested scope, which you may dispose before your own ends.
 * `factory(owned(Job))` opens such a scope at each call.
 */
export const owned = <T>(dependency: Dependency<T>): Form<Owned<T>> => form('owned', dependency);

/** Names a class that is not defined yet. The function is called at `build()`. */
export function forwardRef<T>(read: () => Dependency<T>): Form<T> {
  if (typeof read !== 'function' || isClassSyntax(read)) {
    throw invalidRegistration('forwardRef() needs a function, as in forwardRef(() => TheClass).');
  }
  return Object.freeze<FormData>({ [KIND]: 'forwardRef', inner: read }) as unknown as Form<T>;
}

/** In a transient: the service that it is being injected into. Otherwise `undefined`. */
export const CONSUMER = Object.freeze({ [KIND]: 'consumer' }) as unknown as Form<
  { readonly name: string } | undefined
>;

/** The name of a service's own key, as given to `named`; `undefined` if it has none. It is untyped. */
export const NAME = Object.freeze({ [KIND]: 'name' }) as unknown as Form<never>;

/** `AbortSignal`, in a project whose types have it. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer T } }
  ? T
  : { readonly aborted: boolean };

/** Gives a signal that aborts when the container starts to shut down, or `dispose()` is called on it. */
export const SHUTDOWN_SIGNAL = Object.freeze({ [KIND]: 'shutdown' }) as unknown as Form<Signal>;

/**
 * Gives a new object that has a service under each of these names, as in `record({ paid: OnPaid,
 * refunded: lazy(OnRefunded) })`.
 */
export function record<R extends { readonly [K in keyof R]: Dependency }>(
  dependencies: R & object,
): Form<{ -readonly [K in keyof R]: Resolved<R[K]> }> {
  const isPlain =
    typeof dependencies === 'object' &&
    dependencies !== null &&
    !Array.isArray(dependencies) &&
    Object.getOwnPropertySymbols(dependencies).every((symbol) => symbol === Symbol.toStringTag);
  if (!isPlain) {
    throw invalidRegistration(
      'record() needs an object with a dependency under each string key, as in record({ paid: OnPaid }).',
    );
  }
  const entries = Object.entries(dependencies);
  for (const [name, dependency] of entries) {
    if (isDependency(dependency)) continue;
    throw invalidRegistration(`The dependency '${name}' is ${explainNonKey(dependency)}`);
  }
  return Object.freeze({ [KIND]: 'record', inner: entries }) as never;
}
