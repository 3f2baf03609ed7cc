import type { Container, Scope } from '@tenon-di/core';
import { invalidArgument, storeOf, toDelay, type Store } from '@tenon-di/core/internal';

/** The options of every adapter. `R` is the framework's request. */
export interface RequestScopeOptions<R> {
  /** Makes the request's scope the current one, for `current()` and `currentScope()`. Default false. */
  ambient?: boolean;
  /** Opens the request's scope, synchronously, as inside a tenant's. The adapter disposes it. */
  createScope?: (request: R) => Scope;
  /** How long a scope outlives a disconnect if the response is never ended. Default 5,000. */
  graceMs?: number;
  /**
   * Gets the error of a request's failed disposal. Default: a process warning, or Fastify's log.
   */
  onError?: (error: unknown, request: R) => void;
}

export interface Settings<R> {
  readonly container: Container;
  readonly root: Store;
  /** `undefined` if the app has not said. */
  readonly ambient: boolean | undefined;
  readonly createScope: ((request: R) => Scope) | undefined;
  /** `undefined` to wait without limit. */
  readonly graceMs: number | undefined;
  readonly onError: (error: unknown, request: R) => unknown;
}

const TYPES: Record<string, string> = {
  ambient: 'boolean',
  createScope: 'function',
  graceMs: 'number',
  onError: 'function',
};

export function readSettings<R>(
  caller: string,
  container: Container,
  options: RequestScopeOptions<R>,
  defaultOnError: Settings<R>['onError'] = (error) => process.emitWarning(error as Error),
): Settings<R> {
  const root = rootOf(caller, container);
  checkOptions(caller, options, TYPES);
  const { ambient, createScope, graceMs = 5000, onError = defaultOnError } = options;
  return { container, root, ambient, createScope, graceMs: toDelay('graceMs', graceMs), onError };
}

export function rootOf(caller: string, container: Container): Store {
  const root = storeOf(container);
  if (root !== undefined && root.parent === undefined) return root;
  throw invalidArgument(
    `${caller} needs a container, from the build() of a ContainerBuilder of the same copy of Tenon.`,
  );
}

export function checkOptions(caller: string, options: object, types: Record<string, string>): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(types, name))
      throw invalidArgument(`${caller}: '${name}' is not an option.`);
    const type = Array.isArray(value) ? 'list' : typeof value;
    if (value !== undefined && type !== types[name]) {
      throw invalidArgument(`${caller}: ${name} must be a ${types[name]}.`);
    }
  }
}
