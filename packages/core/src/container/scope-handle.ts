import { TenonError } from '@tenon-di/lifetimes';
import {
  awaitCleanUp,
  disposal,
  disposedError,
  disposeWithin,
  invalidArgument,
  isDisposed,
  oneLine,
  openScope,
  pendingIn,
  release,
  report,
  retain,
  scopeValues,
  show,
  type Store,
} from '@tenon-di/lifetimes/internal';
import { invalidRegistration, isArgument, isScopeValue, type KeyData } from '../keys/key.js';
import { Scope } from '../keys/scope.js';
import { KIND, kindOf } from '../keys/shared.js';
import type { Dependency, Key, ScopeValue } from '../keys/types.js';
import { isSelfProviding } from '../metadata/injectable.js';
import type { Service } from '../plan/plan.js';
import type { Engine } from '../resolution/engine.js';
import type { Entries } from '../resolution/entries.js';
import { setValue } from '../resolution/supplied.js';
import { nameIn, timeLimitIn } from './options.js';

const notScopeValue = (key: unknown): TenonError =>
  invalidRegistration(`set() needs a key from scopeValue(), but got ${show(key)}.`);

function cannotSet(store: Store, name: string): TenonError {
  if (isDisposed(store)) return disposedError(store, `set ${name}`, [name]);
  if (store.parent === undefined) {
    const message = `${oneLine(name)} cannot be set on the container, where every scope would see it.\nFix: set it on a scope.`;
    return new TenonError('SCOPE_REQUIRED', message, [name]);
  }
  const message = `${oneLine(name)} is already set in this scope.\nFix: set it once, or set another value in a nested scope.`;
  return new TenonError('DUPLICATE_REGISTRATION', message, [name]);
}

function disposeWith(entries: Entries, store: Store, options: unknown): Promise<void> {
  try {
    const limit = timeLimitIn(entries, options);
    return store.parent === undefined
      ? entries.engine.lifecycle.dispose(limit)
      : disposeWithin(store, limit);
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on unchanged
    return Promise.reject(error);
  }
}

/** A store and its container's entries, as users see them. */
export class ScopeHandle implements Scope {
  readonly #entries: Entries;
  readonly #store: Store;
  declare [Symbol.asyncDispose]: () => Promise<void>;

  constructor(entries: Entries, store: Store) {
    this.#entries = entries;
    this.#store = store;
    store.handle = this;
  }

  static entriesOf(scope: Scope): Entries {
    return (scope as ScopeHandle).#entries;
  }

  static storeOf(scope: Scope): Store {
    return (scope as ScopeHandle).#store;
  }

  get name(): string | undefined {
    return this.#store.name;
  }

  get disposed(): boolean {
    return isDisposed(this.#store);
  }

  get<T>(dependency: Dependency<T>): T {
    const entry = this.#entries.of(dependency);
    const store = this.#store;
    return entry.enter(
      store,
      store.fetches === undefined ? undefined : entry.noteFetch(store),
    ) as T;
  }

  getAsync<T>(dependency: Dependency<T>): Promise<T> {
    try {
      const entry = this.#entries.of(dependency);
      const store = this.#store;
      return entry.enterAsync(store, store.fetches && entry.noteFetch(store)) as Promise<T>;
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on unchanged
      return Promise.reject(error);
    }
  }

  has(key: Key): boolean {
    return has(this.#entries.engine, this.#store, key);
  }

  isCreated(key: Key): boolean {
    return isCreated(this.#entries.engine, this.#store, key);
  }

  set<T>(key: ScopeValue<T>, value: T): void {
    const store = this.#store;
    // Not by `kindOf`, which has seen too many kinds of key to be quick.
    if ((key as Partial<KeyData> | undefined)?.[KIND] !== 'scopeValue') throw notScopeValue(key);
    if (store.parent === undefined || isDisposed(store) || scopeValues.isSetIn(store, key))
      throw cannotSet(store, key.name);
    setValue(this.#entries.engine, store, key, value);
  }

  createScope(options?: { name?: string }): Scope {
    return new ScopeHandle(
      this.#entries,
      openScope(this.#store, options === undefined ? options : nameIn(this.#entries, options)),
    );
  }

  async withScope<T>(fn: (scope: Scope) => T, options?: { name?: string }): Promise<Awaited<T>> {
    if (typeof fn !== 'function')
      throw invalidArgument(`withScope() needs a function, but got ${show(fn)}.`);
    const store = openScope(
      this.#store,
      options === undefined ? options : nameIn(this.#entries, options),
    );
    let result: Awaited<T>;
    retain(store);
    try {
      result = await fn(new ScopeHandle(this.#entries, store));
    } catch (error) {
      release(store);
      const isCreating = store.holds > 0 && pendingIn(store).atWork.length > 0;
      const disposed = disposal.dispose(store).catch((failure: unknown) => report(store, failure));
      // A sibling of what failed may never finish, and must not hide the error for good.
      await (isCreating ? awaitCleanUp(store, error, disposed, false) : disposed);
      throw error;
    }
    release(store);
    await disposal.dispose(store);
    return result;
  }

  hold(): () => void {
    let store: Store | undefined = this.#store;
    if (isDisposed(store)) throw disposedError(store, 'take a hold');
    retain(store);
    return () => {
      if (store !== undefined) release(store);
      store = undefined;
    };
  }

  dispose(options?: { timeoutMs?: number }): Promise<void> {
    const store = this.#store;
    return options === undefined && store.parent !== undefined
      ? disposal.dispose(store)
      : disposeWith(this.#entries, store, options);
  }

  static {
    // For `instanceof`. With `extends`, each new scope would pay for a call of `super`.
    Object.setPrototypeOf(this.prototype, Scope.prototype);
    disposal.makeAwaitUsable(this.prototype);
  }
}

/** What a key stands for; `undefined` where no service does, as for a scope value. */
function servicesOf({ plan }: Engine, key: unknown): Service[] | undefined {
  const known = plan.byKey.get(key);
  return known === undefined ? undefined : [known].flat();
}

export function has(engine: Engine, store: Store, key: unknown): boolean {
  if (isScopeValue(key))
    return isCreated(engine, store, key) || servicesOf(engine, key)?.[0]?.origin === 'added';
  if (isArgument(key)) return false;
  return engine.plan.provides(key) || isSelfProviding(key) || kindOf(key) === 'scope';
}

export function isCreated(engine: Engine, store: Store, key: unknown): boolean {
  const exists = (service: Service): boolean => {
    // One with no target stands for `Scope`.
    if (service.recipe === 'alias') return service.inner === undefined || exists(service.inner);
    if (service.recipe === 'scopeValue') return scopeValues.isSet(store, service.key);
    return service.recipe === 'value' || engine.stateOf(service).sharing.isCreatedFor(store);
  };
  if (isDisposed(store)) return false;
  if (kindOf(key) === 'scope') return true;
  return (
    servicesOf(engine, key)?.every(exists) ?? (isScopeValue(key) && scopeValues.isSet(store, key))
  );
}
