// What `inject` and `action` are on every framework.
import { record, TenonError, type Dependency, type Resolved } from '@tenon-di/core';
import { invalidArgument } from '@tenon-di/core/internal';

export type Dependencies = Readonly<Record<string, Dependency>>;
export type Injected<D extends Dependencies> = { -readonly [K in keyof D]: Resolved<D[K]> };

/** Checks the arguments of `inject`, and returns its dependencies as one. */
export function toDependency(
  dependencies: Dependencies,
  handler: unknown,
  caller = 'inject',
): Dependency<object> {
  const isRecord =
    typeof dependencies === 'object' && dependencies !== null && !Array.isArray(dependencies);
  if (
    !isRecord ||
    Object.getOwnPropertySymbols(dependencies).length > 0 ||
    typeof handler !== 'function'
  ) {
    throw invalidArgument(
      `${caller}() takes named dependencies and a handler: ${caller}({ orders: Orders }, handler).`,
    );
  }
  return record(dependencies);
}

/** Gives a wrapper the name and length that tracing and the frameworks read. */
export function disguise<F extends object>(wrapper: F, name: string, length: number): F {
  return Object.defineProperties(wrapper, { name: { value: name }, length: { value: length } });
}

/** How many parameters a method has. One that a decorator replaced has lost its length. */
export function lengthOfMethod(target: object, method: PropertyKey): number {
  const length = (target as Record<PropertyKey, { length?: number } | undefined>)[method]?.length;
  const { getMetadata } = Reflect as {
    getMetadata?: (...args: unknown[]) => unknown[] | undefined;
  };
  return length || (getMetadata?.('design:paramtypes', target, method)?.length ?? 0);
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
  return disguise(call, `${owner}.${String(method)}`, 1);
}

export function adapterMissing(adapter: string, usage: string): TenonError {
  return new TenonError(
    'SCOPE_REQUIRED',
    `This request has no scope, because ${adapter} has not run for it.\nFix: put ${usage} before this route.`,
  );
}
