import {
  isDisposed,
  KeyedStores,
  openContainer as openStore,
  ownership,
} from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import { ambient } from '../keys/shared.js';
import type { Dependency } from '../keys/types.js';
import { assignIds, describe, type GraphDescription } from '../plan/description.js';
import { pathFromTop } from '../plan/paths.js';
import type { Service } from '../plan/plan.js';
import { Engine, type Options } from '../resolution/engine.js';
import { Entries } from '../resolution/entries.js';
import { Entry } from '../resolution/entry.js';
import { signDisposal } from '../resolution/failures.js';
import type { Finding } from '../verification/finding.js';
import type { Verifier } from '../verification/verifier.js';
import { hooksOf } from './hooks.js';
import { hintAtRunTime, nameIn } from './options.js';
import { ScopeHandle } from './scope-handle.js';
import { start } from './start.js';

/** The options of `container.keyedScopes()`. */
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
   * Creates the eager and the async singletons, independent ones concurrently, and then awaits each
   * `@OnStart`. If one fails, the container is disposed and that error is thrown. After `timeoutMs`
   * it fails with `TIMED_OUT`.
   */
  start(options?: { timeoutMs?: number }): Promise<void>;
  /**
   * Verifies dependencies that the builder never saw, as `build()` would. It throws a
   * `VerificationError` if they are faulty.
   */
  verify(...dependencies: Dependency[]): void;
  /**
   * Keeps one named scope for each key, such as a tenant, and retires those that fall out of use.
   */
  keyedScopes<K = string>(options: KeyedScopesOptions<K>): KeyedScopes<K>;
  /** The verified graph as JSON data. */
  describe(): GraphDescription;
}

const EMPTY_KEY: Finding = {
  code: 'INVALID_ARGUMENT',
  cause: 'keyedScopes: a key is the empty string, so callers with no key may all share one scope.',
  path: [],
  fix: "refuse such a caller first. If they are meant to share, give them a key such as 'default'.",
};

const unclearDisposer = (service: Service): Finding => ({
  code: 'DISPOSER_UNCLEAR',
  cause: `the factory of ${service.name} gives a proxy that answers to any name, so Tenon cannot tell whether it has a disposer, and leaves it open.`,
  path: [service],
  fix: 'give the registration a dispose function, or dispose: false if there is nothing to close.',
});

class ContainerHandle extends ScopeHandle implements Container {
  readonly #entries: Entries;

  constructor(entries: Entries) {
    super(entries, entries.engine.container);
    this.#entries = entries;
  }

  // With a length of 1, Fastify and Mocha would take a bound `start` to want a callback.
  start(options: { timeoutMs?: number } = {}): Promise<void> {
    return start(this.#entries, options);
  }

  verify(...dependencies: Dependency[]): void {
    this.#entries.verify(dependencies);
  }

  keyedScopes<K>(options: KeyedScopesOptions<K>): KeyedScopes<K> {
    const entries = this.#entries;
    const { container, gates } = entries.engine;
    const scopes = new KeyedStores(container, options, (store) => gates.scopeOf(store));
    entries.verifier.admitKeyed(options.name);
    return {
      get size() {
        return scopes.size;
      },
      createScope(key, options) {
        if (key === '') hintAtRunTime(entries, EMPTY_KEY);
        return scopes.createScope(key, nameIn(entries, options));
      },
      evict: (key) => scopes.evict(key),
    };
  }

  describe(): GraphDescription {
    return describe(assignIds(this.#entries.engine.plan.services));
  }
}

/** A container that runs a verified plan. */
export function openContainer(
  verifier: Verifier,
  options: Options,
  onError: ((error: unknown) => void) | undefined,
  runsHooks: boolean,
): Container {
  const { plan, traits } = verifier;
  const container = openStore(ambient, {
    onError,
    callInAmbientScope: (own, disposer, instance) =>
      ambient.isUsed
        ? ambient.storage!.run(own.parent && engine.gates.scopeOf(own), disposer, instance)
        : disposer(instance),
    blameDisposer: (error, service) =>
      signDisposal(error, () => pathFromTop(plan, service as Service)),
    onUnclearDisposer(service) {
      if ((service as Service).recipe !== 'class')
        hintAtRunTime(entries, unclearDisposer(service as Service));
    },
  });
  const engine: Engine = new Engine(plan, traits, container, options, {
    entryFor: (need, site) => new Entry(engine, need, site ?? entries.caller),
    hint: (finding) => hintAtRunTime(entries, finding),
    scopeOf: (store) => (store.handle as Scope | undefined) ?? new ScopeHandle(entries, store),
    storeOf: (scope) =>
      scope instanceof ScopeHandle && ScopeHandle.entriesOf(scope) === entries
        ? ScopeHandle.storeOf(scope)
        : undefined,
  });
  const entries: Entries = new Entries(engine, verifier);
  // A family's value joins the plan once for each name, and that may be after `build()`.
  verifier.onAdmit = (services) => {
    for (const service of services) {
      if (service.recipe !== 'value' || isDisposed(container)) continue;
      engine.observer?.watch(service);
      ownership.adoptValue(container, service.target, service);
    }
  };
  verifier.onAdmit(plan.services);
  if (runsHooks) engine.lifecycle.setHooks(hooksOf(engine));
  return new ContainerHandle(entries);
}
