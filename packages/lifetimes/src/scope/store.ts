// The state of one scope. `tree.ts`, `cache.ts`, `ownership-index.ts` and `scope-values.ts` work on it.
import { TenonError } from '../errors.js';
import { rootOf, type Owner } from '../lifetime.js';
import { isObject, oneLine } from '../values.js';
import type { Cache } from './cache.js';
import { LateEdges, type Disposer, type GraphNode } from './graph.js';

/**
 * The state of one scope: the container, a request's, a tenant's, that of an `owned`. It is one flat
 * record, because each request makes one. `Cache` adds the fields that hold its instances.
 */
export interface Store extends Owner, Cache {
  /** The enclosing scope; `undefined` for the container. */
  readonly parent: Store | undefined;
  /** What `scopedTo` looks for. An adapter names a scope that has no name. */
  name: string | undefined;
  /** The `Scope` object that users hold. It is made when someone first needs it. */
  handle: unknown;
  /** An adapter's record of the request that this scope was leased for. */
  lessee: unknown;
  /** The values given to `set`. They can be read until the last disposer has finished. */
  values: ScopeValue | undefined;

  /** The instances to dispose, newest first. */
  disposables: DisposableEntry | undefined;
  /** The first few objects that it owns or borrows. See `ownership-index.ts`. */
  known: KnownObject | undefined;
  /** The `Fetches` that guess who calls `get`. Set once a service is injected with this scope. */
  fetches: object | undefined;

  /**
   * Whether the parent points to it. That is so only while it has something to end, so that a scope
   * which is dropped with nothing to dispose is garbage.
   */
  isLinked: boolean;
  /** The head of the list of linked scopes directly inside it. */
  newestNested: Store | undefined;
  /** Its neighbours in its parent's list. */
  older: Store | undefined;
  newer: Store | undefined;

  /** The holds and async creations in it or inside it. Its disposal waits until there are none. */
  holds: number;
  /** Set from the call of `dispose()` on. The scope still works while that waits for holds. */
  disposal: { readonly done: boolean; idle(): void } | undefined;
  /** Set just before its first disposer is called. From then on it resolves nothing. */
  isClosed: boolean;
  /** Disposers on the stack, its own or those of scopes inside it. They must not await its disposal. */
  disposersRunning: number;
  /** Whether its parent is a long-lived scope that has to be told when this one ends. */
  keepsParent: boolean;

  extras: Extras | undefined;
}

/** The fields that few scopes need, kept apart so that the rest stay small. */
class Extras {
  /** This scope's place in its parent's order of disposal. With none, it goes before all else. */
  node: GraphNode | undefined = undefined;
  /** Set if it is long-lived, or is an `owned` scope that lives as long as a service of such a one. */
  longLived: LongLivedScope | undefined = undefined;
  /** Whether a scope inside it ended with work still running, which no hold stands for any more. */
  hasLateWork = false;
  /** Whether `keyedScopes` made it. */
  isTenant = false;
  /** The objects that `known` has no room for. In a long-lived scope, all of them. */
  index: ObjectIndex | undefined = undefined;
  /** What its services took after they were made, for the order of disposal. */
  lateEdges: LateEdges | undefined = undefined;
  /** Called when its disposal is over. */
  onEnd: (() => void)[] | undefined = undefined;
  /** Only the container has this. */
  container: ContainerState | undefined = undefined;
}

/** A link in the list of a scope's values. */
export interface ScopeValue {
  readonly key: unknown;
  value: unknown;
  /** `value` is a `ValueMaker` that has not been asked yet. */
  isDeferred: boolean;
  readonly next: ScopeValue | undefined;
}

/** Something to dispose, as a link in a list that is in the order of disposal. */
export interface DisposableEntry {
  readonly instance: unknown;
  /** `undefined` if the instance is a nested store. */
  readonly disposer: Disposer | undefined;
  readonly node: GraphNode | undefined;
  next: DisposableEntry | undefined;
  previous: DisposableEntry | undefined;
}

export interface KnownObject {
  readonly object: object;
  readonly next: KnownObject | undefined;
  /** The number of links from this one to the end. */
  readonly length: number;
}

export interface ObjectIndex {
  /** How often each is owned: a `dispose` function makes a scope own even what was only passed on. */
  owned: Map<object, number> | undefined;
  /** Weak, since a long-lived scope may borrow any number. */
  borrowed: WeakSet<object> | undefined;
}

/** Keeps a tenant's scope, or the like, alive while scopes inside it are open. */
export interface LongLivedScope {
  readonly store: Store;
  /** The nearest scope that users can hold: itself, or the container for a custom lifetime's owner. */
  readonly home: Store;
  /** Keeps it from being disposed until `user` has ended. */
  addUser(user: Store): void;
  /** A scope with `keepsParent` has ended. */
  removeUser(): void;
  /** Its last hold was released, before any disposal began. */
  idle(): void;
  /** Its own disposal is over. */
  ended(): void;
}

/** Async work that holds a scope: a creation, or a `getAsync` that waits for some. */
export interface AsyncWork {
  readonly store: Store;
  /** The services that it is to give. */
  readonly targets: readonly GraphNode[];
  /** Set if it is a creation. */
  readonly creation: object | undefined;
  /** Its neighbours in the container's list. It is its own `newer` once it is over. */
  older: AsyncWork | undefined;
  newer: AsyncWork | undefined;
}

export interface ContainerState {
  /** The `onError` of `build()`. */
  readonly onError: ((error: unknown) => unknown) | undefined;
  /** Calls a disposer with this store as the ambient scope, or for the container with none. */
  readonly callInAmbientScope: (store: Store, disposer: Disposer, instance: never) => unknown;
  /** Adds the service's name to the stack of a disposer's error. */
  readonly blameDisposer: (error: unknown, service: GraphNode) => void;
  /** A service gave a proxy that answers to any name, so that nothing shows whether it has a disposer. */
  readonly onUnclearDisposer: (service: GraphNode) => void;
  /** The `Run` of its `@OnStop` hooks, once that has begun. Its disposal waits for that first. */
  stopping?: object;
  /** The head of the list of all that is under way, so that a timeout can name it. */
  newestWork: AsyncWork | undefined;
}

/** A literal, since V8 is slow to call a constructor that it has not inlined. */
export function newStore(parent: Store | undefined, name: string | undefined): Store {
  return {
    parent,
    name,
    handle: undefined,
    lessee: undefined,
    values: undefined,
    rows: undefined,
    rowCount: 0,
    allRows: undefined,
    bits: 0,
    disposables: undefined,
    known: undefined,
    fetches: undefined,
    isLinked: false,
    newestNested: undefined,
    older: undefined,
    newer: undefined,
    holds: 0,
    disposal: undefined,
    isClosed: false,
    disposersRunning: 0,
    keepsParent: false,
    extras: undefined,
  };
}

export const isStore = (owner: unknown): owner is Store => isObject(owner) && 'allRows' in owner;

export const extrasOf = (store: Store): Extras => (store.extras ??= new Extras());

export const containerStateOf = (store: Store): ContainerState => rootOf(store).extras!.container!;

export const lateEdgesOf = (store: Store): LateEdges =>
  (extrasOf(store).lateEdges ??= new LateEdges());

export const entryOf = (
  instance: unknown,
  disposer: Disposer | undefined,
  node?: GraphNode,
): DisposableEntry => ({ instance, disposer, node, next: undefined, previous: undefined });

/** Whether it, or a scope around it, is closed. Each `get` asks, and most need no loop. */
export function isDisposed({ isClosed, parent }: Store): boolean {
  if (isClosed === true || parent === undefined) return isClosed;
  let at = parent;
  if (at.parent === undefined) return at.isClosed;
  while (!at.isClosed && at.parent !== undefined) at = at.parent;
  return at.isClosed;
}

export function disposedError(store: Store, action: string, path?: readonly string[]): TenonError {
  const scope = store.name === undefined ? 'the scope' : `the scope '${store.name}'`;
  return new TenonError(
    'SCOPE_DISPOSED',
    oneLine(
      `Cannot ${action}: ${store.parent === undefined ? 'the container' : scope} is disposed.`,
    ) + '\nFix: finish the work before it ends, or keep it open with hold().',
    path,
  );
}

/** Gives the container's `onError` an error that no caller gets. */
export function report(store: Store, error: unknown): void {
  const onError = containerStateOf(store).onError ?? console.error;
  new Promise((resolve) => resolve(onError(error))).catch((failure: unknown) =>
    console.error(error, failure),
  );
}
