import { isClassSyntax } from './functions.js';
import { explainNonKey, invalidRegistration, isKey } from './key.js';
import { KIND, kindOf } from './shared.js';
import type { Dependency, Form, Lazy, Owned } from './types.js';

export type FormKind =
  'optional' | 'all' | 'lazy' | 'factory' | 'asyncFactory' | 'owned' | 'current';

export interface FormData {
  readonly [KIND]: FormKind | 'forwardRef';
  readonly inner: unknown;
}

export const isDependency = (value: unknown): boolean =>
  isKey(value) || kindOf(value) !== undefined;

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

/** Resolves once, on first use of `.value`, in the consumer's scope. */
export const lazy = <T>(dependency: Dependency<T>): Form<Lazy<T>> => form('lazy', dependency);

/** Gives a function that resolves in the consumer's scope at each call. */
export const factory = <T>(dependency: Dependency<T>): Form<() => T> => form('factory', dependency);

/** As `factory`, for an async service. */
export const asyncFactory = <T>(dependency: Dependency<T>): Form<() => Promise<T>> =>
  form('asyncFactory', dependency);

/** Resolves in a new nested scope, which the consumer may dispose early. */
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

/** `AbortSignal`, in a project whose types have it. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer T } }
  ? T
  : { readonly aborted: boolean };

/** Gives a signal that aborts when the container starts to shut down, or `dispose()` is called on it. */
export const SHUTDOWN_SIGNAL = Object.freeze({ [KIND]: 'shutdown' }) as unknown as Form<Signal>;

/** Several dependencies as one, resolved together into an object. For the HTTP adapters. */
export function record(dependencies: Readonly<Record<string, unknown>>): Form<object> {
  const entries = Object.entries(dependencies);
  for (const [name, dependency] of entries) {
    if (isDependency(dependency)) continue;
    throw invalidRegistration(`The dependency '${name}' is ${explainNonKey(dependency)}`);
  }
  return Object.freeze({ [KIND]: 'record', inner: entries }) as unknown as Form<object>;
}
