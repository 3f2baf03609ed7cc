import { singleton } from '@tenon-di/lifetimes';
import { fill, KeyedStores } from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import type { Dependency } from '../keys/types.js';
import { assignIds, describe, type GraphDescription } from '../plan/description.js';
import type { Service } from '../plan/plan.js';
import type { Engine } from '../resolution/engine.js';
import { ScopeHandle } from './scope-handle.js';

interface KeyedScopesOptions<K> {
  /** The name of each key's scope, as `scopedTo` refers to it. */
  name: string;
  /** With more keys than this, the least recently used is retired. Default 10,000. */
  max?: number;
  /** A key is retired after this long with no open nested scope. Default: never. */
  idleMs?: number;
  /** Prepares a key's new scope, synchronously. */
  setup?: (scope: Scope, key: K) => void;
}

/** One long-lived scope for each key: a tenant, a session, a locale. */
export interface KeyedScopes<K = string> {
  /** The number of keys that are not retired. */
  readonly size: number;
  /** Opens a scope inside the key's scope, which is made on first use. */
  createScope(key: K, options?: { name?: string }): Scope;
  /** Retires the key's scope: it is disposed when its last nested scope ends. */
  evict(key: K): void;
}

/** The root scope, which owns the singletons. `ContainerBuilder.build()` makes one. */
export interface Container extends Scope {
  /**
   * Creates the eager and the async singletons, independent ones concurrently. If one fails, the
   * container is disposed and that error is thrown.
   */
  start(): Promise<void>;
  /** Verifies further roots as `build()` would, and throws a `VerificationError`. */
  verify(...dependencies: Dependency[]): void;
  /** One named scope for each key, such as a tenant. */
  keyedScopes<K = string>(options: KeyedScopesOptions<K>): KeyedScopes<K>;
  /** The verified graph as JSON data. */
  describe(): GraphDescription;
}

export class ContainerHandle extends ScopeHandle implements Container {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    super(engine, engine.container);
    this.#engine = engine;
    for (const value of engine.plan.services.filter(({ recipe }) => recipe === 'value')) {
      fill(engine.container.cache.claim(value), value.target);
      if (value.dispose) engine.container.own(value.target, value.dispose, value);
    }
  }

  async start(): Promise<void> {
    const engine = this.#engine;
    const { container, plan, traits } = engine;
    if (container.disposed) throw container.disposedError('start');
    const isAwaited = (service: Service): boolean =>
      service.lifetime === singleton && traits.awaited.has(service);
    const create = (service: Service): Promise<unknown> =>
      // As a collection of one, so that a promise does not adopt a singleton that has a `then`.
      engine.entryPoint({ kind: 'all', items: [service] }).enterAsync(container);
    const eager = plan.services.filter((service) => service.eager);
    try {
      const independent = eager.filter((service) => !traits.async.has(service));
      await Promise.all([...plan.services.filter(isAwaited), ...independent].map(create));
      await Promise.all(eager.map(create));
    } catch (error) {
      await container.abandon();
      throw error;
    }
  }

  verify(...dependencies: Dependency[]): void {
    this.#engine.verify(dependencies);
  }

  keyedScopes<K>(options: KeyedScopesOptions<K>): KeyedScopes<K> {
    const engine = this.#engine;
    return new KeyedStores(engine.container, options, (store) => engine.scopeOf(store));
  }

  describe(): GraphDescription {
    return describe(assignIds(this.#engine.plan.services));
  }
}
