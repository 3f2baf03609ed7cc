import { TenonError } from '@tenon-di/lifetimes';
import {
  ASYNC_DISPOSE,
  fill,
  invalidArgument,
  toDelay,
  toScopeName,
  type Store,
} from '@tenon-di/lifetimes/internal';
import { isScopeValue, show } from '../keys/key.js';
import { Scope } from '../keys/scope.js';
import type { Dependency, Key, ScopeValue } from '../keys/types.js';
import { Engine } from '../resolution/engine.js';
import { has, isCreated } from './queries.js';

export class ContainerEngine extends Engine {
  scopeOf(store: Store): Scope {
    return (store.handle as Scope | undefined) ?? new ScopeHandle(this, store);
  }

  storeOf(scope: Scope): Store | undefined {
    return scope instanceof ScopeHandle && ScopeHandle.engineOf(scope) === this
      ? ScopeHandle.storeOf(scope)
      : undefined;
  }
}

/** A store and its container's engine, as users see them. */
export class ScopeHandle implements Scope {
  readonly #engine: Engine;
  readonly #store: Store;
  declare [Symbol.asyncDispose]: () => Promise<void>;

  constructor(engine: Engine, store: Store) {
    this.#engine = engine;
    this.#store = store;
    store.handle = this;
  }

  static engineOf(scope: Scope): Engine {
    return (scope as ScopeHandle).#engine;
  }

  static storeOf(scope: Scope): Store {
    return (scope as ScopeHandle).#store;
  }

  get name(): string | undefined {
    return this.#store.name;
  }

  get disposed(): boolean {
    return this.#store.disposed;
  }

  get<T>(dependency: Dependency<T>): T {
    return this.#engine.entryFor(dependency).enter(this.#store) as T;
  }

  getAsync<T>(dependency: Dependency<T>): Promise<T> {
    try {
      return this.#engine.entryFor(dependency).enterAsync(this.#store) as Promise<T>;
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on unchanged
      return Promise.reject(error);
    }
  }

  has(key: Key): boolean {
    return has(this.#engine, this.#store, key);
  }

  isCreated(key: Key): boolean {
    return isCreated(this.#engine, this.#store, key);
  }

  set<T>(key: ScopeValue<T>, value: T): void {
    const store = this.#store;
    if (!isScopeValue(key)) {
      throw new TenonError(
        'INVALID_REGISTRATION',
        `set() needs a key from scopeValue(), but got ${show(key)}.`,
      );
    }
    const { name } = key;
    if (store.disposed) throw store.disposedError(`set ${name}`, [name]);
    if (store.parent === undefined) {
      const message = `${name} cannot be set on the container, where every scope would see it.\nFix: set it on a scope.`;
      throw new TenonError('SCOPE_REQUIRED', message, [name]);
    }
    if (store.cache.find(key) !== undefined) {
      const message = `${name} is already set in this scope.\nFix: set it once, or set another value in a nested scope.`;
      throw new TenonError('DUPLICATE_REGISTRATION', message, [name]);
    }
    fill(store.cache.claim(key), value);
  }

  createScope(options?: { name?: string }): Scope {
    return new ScopeHandle(this.#engine, this.#store.nest(toScopeName(options)));
  }

  async withScope<T>(fn: (scope: Scope) => T, options?: { name?: string }): Promise<Awaited<T>> {
    if (typeof fn !== 'function')
      throw invalidArgument(`withScope() needs a function, but got ${show(fn)}.`);
    const store = this.#store.nest(toScopeName(options));
    let result: Awaited<T>;
    store.retain();
    try {
      result = await fn(new ScopeHandle(this.#engine, store));
    } catch (error) {
      store.release();
      await store.dispose().catch((failure: unknown) => store.report(failure));
      throw error;
    }
    store.release();
    await store.dispose();
    return result;
  }

  hold(): () => void {
    let store: Store | undefined = this.#store;
    if (store.disposed) throw store.disposedError('take a hold');
    store.retain();
    return () => {
      store?.release();
      store = undefined;
    };
  }

  dispose(options?: { timeoutMs?: number }): Promise<void> {
    return options === undefined ? this.#store.dispose() : this.#disposeWithin(options);
  }

  async #disposeWithin(options: { timeoutMs?: number }): Promise<void> {
    if (typeof options !== 'object')
      throw invalidArgument(`dispose() takes { timeoutMs }, but got ${show(options)}.`);
    return this.#store.dispose(toDelay('timeoutMs', options?.timeoutMs));
  }

  static {
    // For `instanceof`. With `extends`, each new scope would pay for a call of `super`.
    Object.setPrototypeOf(this.prototype, Scope.prototype);
    this.prototype[ASYNC_DISPOSE] = function (this: Scope) {
      return this.dispose();
    };
  }
}
