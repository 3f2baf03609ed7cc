// What `inject` and `action` are on every framework.
import { TenonError, type Dependency, type Resolved } from '@tenon-di/core';
import { invalidArgument, record } from '@tenon-di/core/internal';

export type Dependencies = Readonly<Record<string, Dependency>>;
export type Injected<D extends Dependencies> = { -readonly [K in keyof D]: Resolved<D[K]> };

/** The names of the methods of `T` that can be called with `A`. */
export type MethodsOf<T, A extends unknown[]> = {
  [K in keyof T]: T[K] extends (...args: A) => unknown ? K : never;
}[keyof T];

const DEPENDENCIES = Symbol('tenon.dependencies');

/** Checks the arguments of `inject`, and returns its dependencies as one. */
export function toDependency(dependencies: Dependencies, handler: unknown): Dependency<object> {
  const isRecord =
    typeof dependencies === 'object' && dependencies !== null && !Array.isArray(dependencies);
  if (
    !isRecord ||
    Object.getOwnPropertySymbols(dependencies).length > 0 ||
    typeof handler !== 'function'
  ) {
    throw invalidArgument(
      'inject() takes named dependencies and a handler: inject({ orders: Orders }, handler).',
    );
  }
  return record(dependencies);
}

/** Marks a handler, so that its dependencies can be verified before traffic. */
export function declare<H extends object>(handler: H, dependency: Dependency): H {
  return Object.defineProperty(handler, DEPENDENCIES, { value: dependency });
}

export function declaredBy(handler: unknown): Dependency | undefined {
  return typeof handler === 'function'
    ? (handler as { [DEPENDENCIES]?: Dependency })[DEPENDENCIES]
    : undefined;
}

/** The handler of `action`, for `inject({ controller })`. */
export function callMethod(
  method: PropertyKey,
): (injected: { controller: unknown }, ...args: unknown[]) => unknown {
  if (typeof method !== 'string' && typeof method !== 'symbol') {
    throw invalidArgument(
      "action() takes a class and the name of a method: action(Orders, 'list').",
    );
  }
  return ({ controller }, ...args) => {
    const target = controller as Record<PropertyKey, unknown>;
    if (typeof target[method] === 'function')
      return (target[method] as (...args: unknown[]) => unknown)(...args);
    const { name } = (controller as object).constructor;
    throw invalidArgument(`action(): ${name} has no method ${String(method)}.`, [name]);
  };
}

export function adapterMissing(adapter: string, usage: string): TenonError {
  return new TenonError(
    'SCOPE_REQUIRED',
    `This request has no scope, because ${adapter} has not run for it.\nFix: put ${usage} before this route.`,
  );
}
