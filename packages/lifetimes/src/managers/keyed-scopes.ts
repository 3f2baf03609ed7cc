import { isThenable } from '../disposal/disposer.js';
import { invalidArgument, toDelay, toScopeName } from '../arguments.js';
import type { TenonError } from '../errors.js';
import type { Store } from '../storage/store.js';
import { RetirableStore } from './private-owner.js';

export interface KeyedOptions<K, S> {
  name: string;
  max?: number;
  idleMs?: number;
  setup?: (scope: S, key: K) => unknown;
}

interface Slot {
  readonly store: RetirableStore;
  idleTimer?: ReturnType<typeof setTimeout>;
}

const invalid = (message: string): TenonError => invalidArgument(`keyedScopes: ${message}`);

/** One long-lived store for each key. `S` is what users know a store as. */
export class KeyedStores<K, S> {
  /** Least recently used first. */
  private readonly slots = new Map<K, Slot>();
  private readonly container: Store;
  private readonly toScope: (store: Store) => S;
  private readonly name: string;
  private readonly max: number;
  private readonly idleMs: number | undefined;
  private readonly setup: ((scope: S, key: K) => unknown) | undefined;

  constructor(container: Store, options: KeyedOptions<K, S>, toScope: (store: Store) => S) {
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
      const scope = this.toScope(store);
      const result = this.setup?.(scope, key);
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
