import { invalidArgument, toDelay, toScopeName } from '../arguments.js';
import { Retirable } from '../creation/long-lived.js';
import { afterOwnEnd, disposal } from '../disposal/disposal.js';
import { isThenable } from '../disposal/disposer.js';
import type { TenonError } from '../errors.js';
import { disposedError, isDisposed, newStore, report, type Store } from '../storage/store.js';
import { nest } from '../storage/tree.js';
import { RecentlyUsed } from './recently-used.js';

export interface KeyedOptions<K, S> {
  name: string;
  max?: number;
  idleMs?: number;
  setup?: (scope: S, key: K) => unknown;
}

/** What a slot needs of the set that it is in. */
interface SlotSet<K> {
  readonly idleMs: number | undefined;
  vacate(slot: Slot<K>): void;
}

/** One key's scope. There may be many thousands, so it has no closures. */
class Slot<K> extends Retirable {
  readonly key: K;
  private readonly set: SlotSet<K>;
  private idleTimer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(store: Store, key: K, set: SlotSet<K>) {
    super(store, store);
    this.key = key;
    this.set = set;
  }

  override retire(): void {
    clearTimeout(this.idleTimer);
    super.retire();
  }

  override ended(): void {
    this.set.vacate(this);
  }

  protected override onChange(isUsed: boolean): void {
    const { idleMs } = this.set;
    if (idleMs === undefined) return;
    if (isUsed) return clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.set.vacate(this), idleMs);
    this.idleTimer.unref?.();
  }
}

const invalid = (message: string): TenonError => invalidArgument(`keyedScopes: ${message}`);

/** One long-lived store for each key. `S` is what users know a store as. */
export class KeyedStores<K, S> {
  private readonly slots = new RecentlyUsed<K, Slot<K>>();
  private readonly container: Store;
  private readonly toScope: (store: Store) => S;
  private readonly name: string;
  private readonly max: number;
  private readonly slotSet: SlotSet<K>;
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
    this.slotSet = {
      idleMs: toDelay('idleMs', idleMs),
      vacate: (slot) => void (this.slots.get(slot.key) === slot && this.evict(slot.key)),
    };
    this.setup = setup;
    afterOwnEnd(container, () => this.evictBeyond(0));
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
    if (isDisposed(this.container)) throw disposedError(this.container, 'open a scope');
    let slot = this.slots.get(key);
    if (slot === undefined || disposal.hasBegun(slot.store)) {
      this.evict(key);
      slot = this.open(key);
    }
    this.slots.use(key, slot);
    const nested = nest(slot.store, name);
    this.evictBeyond(this.max);
    return this.toScope(nested);
  }

  evict(key: K): void {
    this.slots.remove(key)?.retire();
  }

  private evictBeyond(count: number): void {
    while (this.slots.size > count) this.evict(this.slots.oldestKey);
  }

  private open(key: K): Slot<K> {
    const store = newStore(this.container, this.name);
    const slot = new Slot(store, key, this.slotSet);
    try {
      const scope = this.toScope(store);
      const result = this.setup?.(scope, key);
      if (isThenable(result)) {
        result.then(undefined, (error: unknown) => report(store, error));
        throw invalid(
          `setup must be synchronous. Put async work in a scopedTo('${this.name}') service.`,
        );
      }
    } catch (error) {
      disposal.end(store);
      throw error;
    }
    return slot;
  }
}
