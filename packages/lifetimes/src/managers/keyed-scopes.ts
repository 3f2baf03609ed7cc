import { isThenable } from '../disposal/disposer.js';
import { toDelay, toScopeName } from '../arguments.js';
import { TenonError } from '../errors.js';
import type { Store } from '../storage/store.js';
import { RetirableStore } from './private-owner.js';

export interface KeyedScopesOptions<K, S> {
  /** The name of each key's scope, as `scopedTo` refers to it. */
  name: string;
  /** With more keys than this, the least recently used is retired. Default 10,000. */
  max?: number;
  /** A key is retired after this long with no open nested scope. Default: never. */
  idleMs?: number;
  /** Prepares a key's new scope, synchronously. */
  setup?: (scope: S, key: K) => void;
}

/** One long-lived scope for each key: a tenant, a session, a locale. */
export interface KeyedScopes<K, S> {
  /** The number of keys that are not retired. */
  readonly size: number;
  /** Opens a scope inside the key's scope, which is made on first use. */
  createScope(key: K, options?: { name?: string }): S;
  /** Retires the key's scope: it is disposed when its last nested scope ends. */
  evict(key: K): void;
}

interface Slot {
  readonly store: RetirableStore;
  idleTimer?: ReturnType<typeof setTimeout>;
}

const invalid = (message: string): TenonError =>
  new TenonError('INVALID_ARGUMENT', `keyedScopes: ${message}`);

export class KeyedStores<K, S> implements KeyedScopes<K, S> {
  /** Least recently used first. */
  private readonly slots = new Map<K, Slot>();
  private readonly container: Store;
  private readonly toScope: (store: Store) => S;
  private readonly name: string;
  private readonly max: number;
  private readonly idleMs: number | undefined;
  private readonly setup: ((scope: S, key: K) => unknown) | undefined;

  constructor(container: Store, options: KeyedScopesOptions<K, S>, toScope: (store: Store) => S) {
    const { name, max = 10_000, idleMs, setup, ...unknown } = options ?? {};
    const [stray] = Object.keys(unknown);
    if (stray !== undefined) throw invalid(`unknown option '${stray}'.`);
    if (typeof name !== 'string' || name === '') throw invalid('name must be a non-empty string.');
    if (!(max >= 1 && (Number.isInteger(max) || max === Infinity))) {
      throw invalid('max must be a whole number, 1 or more.');
    }
    if (setup !== undefined && typeof setup !== 'function') {
      throw invalid('setup must be a function.');
    }
    this.container = container;
    this.toScope = toScope;
    this.name = name;
    this.max = max;
    this.idleMs = toDelay('idleMs', idleMs);
    this.setup = setup;
    container.onEnd(() => this.slots.forEach((_, key) => this.evict(key)));
  }

  get size(): number {
    return this.slots.size;
  }

  createScope(key: K, options?: { name?: string }): S {
    if (key === undefined || key === null) {
      throw invalid(
        `the key of a '${this.name}' scope is ${String(key)}; callers with no key would all share one scope.`,
      );
    }
    const name = toScopeName(options);
    if (this.container.disposed) throw this.container.disposedError('open a scope');
    if (this.slots.get(key)?.store.disposal !== undefined) this.evict(key);
    const slot = this.slots.get(key) ?? this.open(key);
    clearTimeout(slot.idleTimer);
    this.slots.delete(key);
    this.slots.set(key, slot);

    const nested = slot.store.nest(name);
    slot.store.addUser(nested);
    if (this.slots.size > this.max) this.evict(this.slots.keys().next().value as K);
    return this.toScope(nested);
  }

  evict(key: K): void {
    const slot = this.slots.get(key);
    if (slot === undefined) return;
    this.slots.delete(key);
    clearTimeout(slot.idleTimer);
    slot.store.retire();
  }

  private open(key: K): Slot {
    const store = new RetirableStore(this.container, this.name);
    const slot: Slot = { store };
    try {
      const result = this.setup?.(this.toScope(store), key);
      if (isThenable(result)) {
        result.then(undefined, (error: unknown) => store.report(error));
        throw invalid(
          `setup must be synchronous. Put async work in a scopedTo('${this.name}') service.`,
        );
      }
    } catch (error) {
      store.end();
      throw error;
    }
    const evict = (): void => {
      if (this.slots.get(key) === slot) this.evict(key);
    };
    store.onEnd(evict);
    if (this.idleMs !== undefined) {
      store.onUnused = () => {
        slot.idleTimer = setTimeout(evict, this.idleMs);
        slot.idleTimer.unref?.();
      };
    }
    return slot;
  }
}
