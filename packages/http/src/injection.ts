// What `inject` and `action` are on every framework.
import { record, TenonError, type Dependency, type Resolved } from '@tenon-di/core';
import { invalidArgument } from '@tenon-di/core/internal';
import type { Callable } from './parameters.js';

export type Dependencies = Readonly<Record<string, Dependency>>;
export type Injected<D extends Dependencies> = { -readonly [K in keyof D]: Resolved<D[K]> };

/** A key or a form is an object too, but has a symbol for its kind. */
export const isDependencies = (value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  !Array.isArray(value) &&
  Object.getOwnPropertySymbols(value).length === 0;

/** Checks the arguments of `inject`, and returns its dependencies as one. */
export function toDependency(
  dependencies: Dependencies,
  handler: unknown,
  caller = 'inject',
): Dependency<object> {
  if (!isDependencies(dependencies) || typeof handler !== 'function') {
    throw invalidArgument(
      `${caller}() takes named dependencies and a handler: ${caller}({ orders: Orders }, handler).`,
    );
  }
  return record(dependencies);
}

/**
 * Has a wrapper show what frameworks, tracing and an app's own hooks read of `handler`: its name
 * and its properties. It stays a plain function, with a length of its own.
 */
export function disguise<F extends object>(wrapper: F, handler: Callable, length: number): F {
  Object.defineProperties(Object.assign(wrapper, handler), {
    name: { value: handler.name },
    length: { value: length },
    constructor: { value: Function, writable: true, configurable: true },
  });
  return Object.setPrototypeOf(wrapper, handler) as F;
}

/** A framework takes a falsy error for success. */
export const toFailure = (error: unknown): unknown =>
  error || new Error(`A handler or one of its dependencies failed with ${String(error)}.`);

/** A method as a class or an instance has it. */
export function methodOf(target: object | undefined, name: PropertyKey): Callable | undefined {
  const method = (target as Record<PropertyKey, unknown> | undefined)?.[name];
  return typeof method === 'function' ? method : undefined;
}

/** The handler of `action`, for `inject({ controller })`. */
export function callMethod(
  key: unknown,
  method: PropertyKey,
): (injected: { controller: unknown }, ...args: unknown[]) => unknown {
  if (typeof method !== 'string' && typeof method !== 'symbol') {
    throw invalidArgument(
      "action() takes a class and the name of a method: action(Orders, 'list').",
    );
  }
  function call({ controller }: { controller: unknown }, ...args: unknown[]): unknown {
    const target = controller as Record<PropertyKey, unknown>;
    if (typeof target[method] === 'function')
      return (target[method] as (...args: unknown[]) => unknown)(...args);
    const { name } = (controller as object).constructor;
    throw invalidArgument(`action(): ${name} has no method ${String(method)}.`, [name]);
  }
  const owner = (key as { name?: string } | undefined)?.name ?? String(key);
  const written = methodOf((key as { prototype?: object } | undefined)?.prototype, method);
  return Object.defineProperty(disguise(call, written ?? (() => {}), 1), 'name', {
    value: `${owner}.${String(method)}`,
  });
}

export function adapterMissing(adapter: string, usage: string): TenonError {
  return new TenonError(
    'SCOPE_REQUIRED',
    `This request has no scope, because ${adapter} has not run for it.\nFix: put ${usage} before this route.`,
  );
}

// Which methods `action` takes.

/**
 * Whether a parameter of type `P` is meant for a request `R`. Apps narrow a request and add to it,
 * so it is enough to have one of its members. Many a record has an `id`, which does not count.
 */
type TakesRequest<P, R> = P extends
  readonly unknown[] | string | number | boolean | null | undefined
  ? false
  : object extends P
    ? true
    : [Exclude<keyof P & keyof R, 'id'>] extends [never]
      ? false
      : true;

/**
 * The names of the methods of `T` that can be called with `A`, and that take a request `R` or whose
 * parameters are as `Others` has them.
 */
export type MethodsOf<T, A extends unknown[], R, Others = never> = {
  [K in keyof T]: T[K] extends (...args: A) => unknown
    ? T[K] extends (request: R, ...rest: never[]) => unknown
      ? K
      : T[K] extends (first: infer P, second: infer Q, ...rest: never[]) => unknown
        ? true extends TakesRequest<P, R> | ([P, Q] extends Others ? true : false)
          ? K
          : never
        : K
    : never;
}[keyof T];

/**
 * A promise that knows whether anyone waits for it. A handler's caller may await its result, or
 * may drop that and expect a callback, and only what the caller does tells which.
 */
export class Offered<T> extends Promise<T> {
  isAwaited = false;

  /** `await` reads this before anything else, and so do `then` and `Promise.resolve`. */
  override get ['constructor'](): PromiseConstructor {
    this.isAwaited = true;
    return Promise;
  }
}
