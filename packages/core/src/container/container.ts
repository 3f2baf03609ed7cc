import { singleton, type KeyedScopes, type KeyedScopesOptions } from '@tenon-di/lifetimes';
import { KeyedStores } from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import type { Dependency } from '../keys/types.js';
import { assignIds, describe, type GraphDescription } from '../plan/description.js';
import type { Service } from '../plan/plan.js';
import type { Engine } from '../resolution/engine.js';
import { ScopeHandle } from './scope-handle.js';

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
  keyedScopes<K = string>(options: KeyedScopesOptions<K, Scope>): KeyedScopes<K, Scope>;
  /** The verified graph as JSON data. */
  describe(): GraphDescription;
}

export class ContainerHandle extends ScopeHandle implements Container {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    super(engine, engine.container);
    this.#engine = engine;
    for (const value of engine.plan.services.filter(({ recipe }) => recipe === 'value')) {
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

  keyedScopes<K>(options: KeyedScopesOptions<K, Scope>): KeyedScopes<K, Scope> {
    const engine = this.#engine;
    return new KeyedStores(engine.container, options, (store) => engine.scopeOf(store));
  }

  describe(): GraphDescription {
    return describe(assignIds(this.#engine.plan.services));
  }
}
