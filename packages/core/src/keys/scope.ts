import { KIND } from './shared.js';
import type { Dependency, Key, NoInfer, ScopeValue } from './types.js';

/**
 * A unit of work, such as a request, that owns what is made for it. As a dependency, it gives
 * the scope that owns the consumer.
 */
export abstract class Scope implements AsyncDisposable {
  /** The name that it was opened with, which `scopedTo` looks for. A request's is `'request'`. */
  abstract readonly name: string | undefined;
  /** True once this scope, or one around it, has begun to dispose its instances. */
  abstract readonly disposed: boolean;

  /**
   * Gives the service, and makes it first if its lifetime calls for that. It throws
   * `ASYNC_REQUIRED` if it needs an async service that does not exist yet.
   */
  abstract get<T>(dependency: Dependency<T>): T;
  /** As `get`, and creates the async services below the dependency. */
  abstract getAsync<T>(dependency: Dependency<T>): Promise<T>;
  /** Whether something provides the key. Constructs nothing. */
  abstract has(key: Key): boolean;
  /** Whether the instance that this scope would get exists already. Constructs nothing. */
  abstract isCreated(key: Key): boolean;
  /** Supplies a `scopeValue`, once, for this scope and those nested in it. */
  abstract set<T>(key: ScopeValue<T>, value: NoInfer<T>): void;

  /** Opens a scope inside this one. Dispose it when its work is done, or use `withScope`. */
  abstract createScope(options?: { name?: string }): Scope;
  /** Runs `fn` in a new nested scope, and disposes that when `fn` settles. */
  abstract withScope<T>(fn: (scope: Scope) => T, options?: { name?: string }): Promise<Awaited<T>>;
  /** Makes disposal wait until the returned function is called. */
  abstract hold(): () => void;
  /**
   * Waits for holds and creations, then disposes nested scopes and instances, dependents first.
   * After `timeoutMs` nothing more is waited for, but each disposer is still called.
   */
  abstract dispose(options?: { timeoutMs?: number }): Promise<void>;
  /** Calls `dispose()`, for `await using`. */
  abstract [Symbol.asyncDispose](): Promise<void>;
}

Object.defineProperty(Scope, KIND, { value: 'scope' });
