import { TenonError } from '../errors.js';
import { rootOf, type Owner } from '../lifetime.js';
import type { Cache } from './cache.js';
import { isObject, type Disposer, type Source } from './source.js';
import type { Tally } from './tally.js';
import type { Uses } from './uses.js';

/** Something that waits to be disposed, in a list that runs in the order of disposal. */
export interface Possession {
  readonly instance: unknown;
  /** `undefined` if the instance is a nested store. */
  readonly disposer: Disposer | undefined;
  readonly source: Source | undefined;
  next: Possession | undefined;
  previous: Possession | undefined;
}

export const possessionOf = (
  instance: unknown,
  disposer: Disposer | undefined,
  source?: Source,
): Possession => ({ instance, disposer, source, next: undefined, previous: undefined });

/** A store's disposal, as its holds see it. */
export interface Ending {
  /** The last hold was released. */
  idle(): void;
}

/** What makes a store long-lived, as the stores in it see that. */
export interface Tenure {
  /** The long-lived store itself. Its parts have the same tenure. */
  readonly store: Store;
  /** The nearest store that callers know. It counts as having what this one has. */
  readonly home: Store;
  /** Keeps the store from being retired until `user` has ended. */
  addUser(user: Store): void;
  /** A store whose `isUser` was set has ended. */
  removeUser(): void;
  /** The last hold was released, before any disposal began. */
  idle(): void;
  /** The long-lived store's own disposal is over. */
  ended(): void;
}

/** Who hears of what goes wrong in a container. */
export interface Listeners {
  readonly onError: ((error: unknown) => unknown) | undefined;
  /** Is shown each error of a disposer, before anyone else. */
  readonly blameDisposer: (error: unknown, source: Source) => void;
}

/** Async work that holds a store. */
export interface Wait {
  readonly store: Store;
  /** What it is to give. */
  readonly targets: readonly Source[];
}

/** What only a container has. */
export interface Root extends Listeners {
  readonly waits: Set<Wait>;
  /** The stores that have a shutdown signal. */
  readonly listening: Map<Store, AbortController>;
  isShuttingDown: boolean;
}

/** What few stores need, kept apart so that the rest stay small. */
class Extras {
  /** Has the parent dispose the store after the consumers of this, not before everything. */
  source: Source | undefined = undefined;
  tenure: Tenure | undefined = undefined;
  tally: Tally | undefined = undefined;
  uses: Uses | undefined = undefined;
  onEnd: (() => void)[] | undefined = undefined;
  /** For a container. */
  root: Root | undefined = undefined;
}

/**
 * The state of one scope. Each job has a module of its own, which alone writes its fields: `tree`,
 * `holds`, `cache`, `holdings` and `disposal`. One flat record keeps the opening of a scope cheap.
 */
export interface Store extends Owner, Cache {
  readonly parent: Store | undefined;
  name: string | undefined;
  /** The object that users know this store by. */
  handle: unknown;
  /** Set once a service was given the handle. */
  fetches: object | undefined;
  extras: Extras | undefined;

  // tree
  linked: boolean;
  newestNested: Store | undefined;
  older: Store | undefined;
  newer: Store | undefined;

  // holds
  /** Holds and async creations, in the store or below it. */
  busy: number;

  // holdings
  newest: Possession | undefined;

  // disposal
  disposal: Ending | undefined;
  sealed: boolean;
  /** Disposers on the stack, of the store or below it. */
  disposersRunning: number;
  /** Whether the parent's tenure counts it. */
  isUser: boolean;
}

/** A literal, since V8 is slow to call a constructor that it has not inlined. */
export function newStore(parent: Store | undefined, name: string | undefined): Store {
  return {
    parent,
    name,
    handle: undefined,
    fetches: undefined,
    extras: undefined,
    linked: false,
    newestNested: undefined,
    older: undefined,
    newer: undefined,
    busy: 0,
    newestCell: undefined,
    cellCount: 0,
    bits: 0,
    moreCells: undefined,
    newestRow: undefined,
    newest: undefined,
    disposal: undefined,
    sealed: false,
    disposersRunning: 0,
    isUser: false,
  };
}

export const isStore = (owner: unknown): owner is Store => isObject(owner) && 'newestCell' in owner;

export const extrasOf = (store: Store): Extras => (store.extras ??= new Extras());

export const rootStateOf = (store: Store): Root => rootOf(store).extras!.root!;

/** Each `get` asks this. Most stores are the container or directly in it, and need no loop. */
export function isDisposed({ sealed, parent }: Store): boolean {
  if (sealed === true || parent === undefined) return sealed;
  let at = parent;
  if (at.parent === undefined) return at.sealed;
  while (!at.sealed && at.parent !== undefined) at = at.parent;
  return at.sealed;
}

export function disposedError(store: Store, action: string, path?: readonly string[]): TenonError {
  const scope = store.name === undefined ? 'the scope' : `the scope '${store.name}'`;
  return new TenonError(
    'SCOPE_DISPOSED',
    `Cannot ${action}: ${store.parent === undefined ? 'the container' : scope} is disposed.\n` +
      'Fix: finish the work before it ends, or keep it open with hold().',
    path,
  );
}

/** Gives the container's `onError` an error that no caller gets. */
export function report(store: Store, error: unknown): void {
  const onError = rootStateOf(store).onError ?? console.error;
  new Promise((resolve) => resolve(onError(error))).catch((failure: unknown) =>
    console.error(error, failure),
  );
}
