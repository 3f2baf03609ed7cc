import { Retirable } from '../creation/long-lived.js';
import { afterOwnEnd, disposal } from '../disposal/disposal.js';
import {
  disposedError,
  extrasOf,
  isDisposed,
  newStore,
  report,
  type Store,
} from '../scope/store.js';
import { nest } from '../scope/tree.js';
import {
  checkOptions,
  isThenable,
  rejectFor,
  show,
  toDelay,
  type OptionTypes,
  type Reject,
} from '../values.js';
import { RecentlyUsed } from './recently-used.js';

export interface KeyedOptions<K, S> {
  name: string;
  max?: number;
  idleMs?: number;
  setup?: (scope: S, key: K) => unknown;
}

/** What a key's scope needs of the set that it is in. */
interface KeySet<K> {
  readonly idleMs: number | undefined;
  vacate(keyed: KeyedScope<K>): void;
}

/** One key's scope. There may be many thousands, so it has no closures. */
class KeyedScope<K> extends Retirable {
  readonly key: K;
  private readonly set: KeySet<K>;
  private idleTimer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(store: Store, key: K, set: KeySet<K>) {
    super(store, store);
    extrasOf(store).isTenant = true;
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

const OPTIONS: OptionTypes = { name: 'string', max: 'number', idleMs: 'other', setup: 'function' };
const reject: Reject = rejectFor('keyedScopes');

/** What a look-up that went wrong gives in the place of a key. */
function faultOfKey(key: unknown): string | undefined {
  if (key === undefined || key === null || Number.isNaN(key))
    return `${show(key)}; callers with no key would all share one scope.`;
  if (typeof key !== 'object') return undefined;
  if (isThenable(key)) return 'a promise; each call would get a scope of its own. Await it first.';
  const isError = Object.prototype.toString.call(key) === '[object Error]';
  return isError ? 'an error; each call would get a scope of its own.' : undefined;
}

/** One long-lived store for each key. `S` is what users know a store as. */
export class KeyedStores<K, S> {
  private readonly byKey = new RecentlyUsed<K, KeyedScope<K>>();
  private readonly container: Store;
  private readonly toScope: (store: Store) => S;
  private readonly name: string;
  private readonly max: number;
  private readonly keySet: KeySet<K>;
  private readonly setup: ((scope: S, key: K) => unknown) | undefined;

  constructor(container: Store, options: KeyedOptions<K, S>, toScope: (store: Store) => S) {
    checkOptions(options, OPTIONS, reject);
    const { name, max = 10_000, idleMs, setup } = options ?? {};
    if (!name) reject('name must be a non-empty string.');
    if (!(max >= 1 && (Number.isInteger(max) || max === Infinity)))
      reject('max must be a whole number, 1 or more.');
    this.container = container;
    this.toScope = toScope;
    this.name = name;
    this.max = max;
    this.keySet = {
      idleMs: toDelay('idleMs', idleMs),
      vacate: (keyed) => void (this.byKey.get(keyed.key) === keyed && this.evict(keyed.key)),
    };
    this.setup = setup;
    afterOwnEnd(container, () => this.evictBeyond(0));
  }

  get size(): number {
    return this.byKey.size;
  }

  createScope(key: K, name: string | undefined): S {
    const fault = faultOfKey(key);
    if (fault !== undefined) reject(`the key of a ${show(this.name)} scope is ${fault}`);
    if (isDisposed(this.container)) throw disposedError(this.container, 'open a scope');
    let keyed = this.byKey.get(key);
    if (keyed === undefined || disposal.hasBegun(keyed.store)) {
      this.evict(key);
      keyed = this.open(key);
    }
    this.byKey.use(key, keyed);
    const nested = nest(keyed.store, name);
    this.evictBeyond(this.max);
    return this.toScope(nested);
  }

  evict(key: K): void {
    this.byKey.remove(key)?.retire();
  }

  private evictBeyond(count: number): void {
    while (this.byKey.size > count) this.evict(this.byKey.oldestKey);
  }

  private open(key: K): KeyedScope<K> {
    const store = newStore(this.container, this.name);
    const keyed = new KeyedScope(store, key, this.keySet);
    try {
      const scope = this.toScope(store);
      const result = this.setup?.(scope, key);
      if (isThenable(result)) {
        result.then(undefined, (error: unknown) => report(store, error));
        reject(`setup must be synchronous. Put async work in a scopedTo('${this.name}') service.`);
      }
    } catch (error) {
      disposal.end(store);
      throw error;
    }
    return keyed;
  }
}
