import type { Container, Scope } from '@tenon-di/core';
import { checkOptions, Host, rejectFor, toDelay, type OptionTypes } from '@tenon-di/core/internal';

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
  readonly host: Host;
  /** `undefined` if the app has not said. */
  readonly ambient: boolean | undefined;
  readonly createScope: ((request: R) => Scope) | undefined;
  /** `undefined` to wait without limit. */
  readonly graceMs: number | undefined;
  readonly onError: (error: unknown, request: R) => unknown;
}

const TYPES: OptionTypes = {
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
  const host = new Host(caller, container);
  checkOptions(options, TYPES, rejectFor(caller));
  const { ambient, createScope, graceMs = 5000, onError = defaultOnError } = options;
  return { container, host, ambient, createScope, graceMs: toDelay('graceMs', graceMs), onError };
}
