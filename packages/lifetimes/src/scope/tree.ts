// How scopes nest, and what passes from one to those around it: links, holds and late edges. They
// nest to any depth, so nothing here recurses.
import type { GraphNode } from './graph.js';
import {
  containerStateOf,
  disposedError,
  entryOf,
  extrasOf,
  isDisposed,
  lateEdgesOf,
  newStore,
  type AsyncWork,
  type DisposableEntry,
  type Store,
} from './store.js';

/** Opens a scope for some work. With `keepsParent`, a long-lived parent that is retired stays until it ends. */
export function nest(parent: Store, name: string | undefined, keepsParent = true): Store {
  if (isDisposed(parent)) throw disposedError(parent, 'open a scope');
  const store = newStore(parent, name);
  if (keepsParent) parent.extras?.longLived?.addUser(store);
  return store;
}

/** Whether a store is `outer`, or inside it. */
export function isWithin(store: Store | undefined, outer: Store): boolean {
  let at = store;
  while (at !== undefined && at !== outer) at = at.parent;
  return at !== undefined;
}

/** Makes sure that the container's disposal reaches a store. */
export function link(store: Store): void {
  for (let at = store; !at.isLinked && at.parent !== undefined; at = at.parent) {
    const { parent } = at;
    at.isLinked = true;
    at.older = parent.newestNested;
    if (at.older !== undefined) at.older.newer = at;
    parent.newestNested = at;
    if (parent.isClosed) return;
  }
}

/** Forgets a store that has ended, and those around it that were linked for its sake alone. */
export function unlink(store: Store): void {
  for (let at = store; at.isLinked && (at === store || hasNothingToEnd(at)); at = at.parent!) {
    if (at.older !== undefined) at.older.newer = at.newer;
    if (at.newer !== undefined) at.newer.older = at.older;
    else at.parent!.newestNested = at.older;
    at.isLinked = false;
    at.older = at.newer = undefined;
  }
}

const hasNothingToEnd = (store: Store): boolean =>
  !store.disposables && !store.newestNested && !store.disposal && !store.extras?.onEnd;

/** A nested store, as something for its parent to dispose. */
export const asEntry = (store: Store): DisposableEntry =>
  entryOf(store, undefined, store.extras?.node);

/** The linked stores directly in a store, newest first. */
export function nestedIn(store: Store): DisposableEntry[] {
  const all: DisposableEntry[] = [];
  for (let at = store.newestNested; at !== undefined; at = at.older) all.push(asEntry(at));
  return all;
}

/** The next scope that a hold keeps open. One that has ended, as after a timeout, passes none on. */
const heldAbove = (store: Store): Store | undefined =>
  store.disposal?.done ? undefined : store.parent;

/** Makes the disposal of a store, and of those around it, wait for exactly one `release`. */
export function retain(store: Store): void {
  for (let at: Store | undefined = store; at !== undefined; at = heldAbove(at)) at.holds++;
}

export function release(store: Store, count = 1): void {
  for (let at: Store | undefined = store; at !== undefined; at = heldAbove(at)) {
    if ((at.holds -= count) === 0) (at.disposal ?? at.extras?.longLived)?.idle();
  }
}

/** A store is ending without having waited for its holds, so those around it need not wait either. */
export function detachHolds(store: Store): void {
  for (let at = store.parent; at && !at.extras?.hasLateWork; at = at.parent)
    extrasOf(at).hasLateWork = true;
  if (store.parent !== undefined) release(store.parent, store.holds);
}

/** Whether a hold on `store` keeps `outer` open. */
export function holdsUp(store: Store, outer: Store): boolean {
  let at: Store | undefined = store;
  while (at !== undefined && at !== outer) at = heldAbove(at);
  return at !== undefined;
}

/** Holds a store until `endWork`. */
export function beginWork(
  store: Store,
  targets: readonly GraphNode[],
  creation?: object,
): AsyncWork {
  const state = containerStateOf(store);
  const older = state.newestWork;
  const work = { store, targets, creation, older, newer: undefined };
  if (older !== undefined) older.newer = work;
  retain(store);
  return (state.newestWork = work);
}

export function endWork(work: AsyncWork): void {
  const { store, older, newer } = work;
  if (newer === work) return;
  if (older !== undefined) older.newer = newer;
  if (newer !== undefined) newer.older = older;
  else containerStateOf(store).newestWork = older;
  work.older = undefined;
  work.newer = work;
  release(store);
}

/** All that is under way in a store's container, oldest first. */
export function asyncWorkOf(store: Store): AsyncWork[] {
  const all: AsyncWork[] = [];
  for (let at = containerStateOf(store).newestWork; at !== undefined; at = at.older) all.push(at);
  return all.reverse();
}

/** The enclosing scopes record it too, since either end of the edge may belong to one of them. */
export function addLateEdge(
  store: Store,
  from: GraphNode,
  to: GraphNode,
  isCertain: boolean,
): void {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    if (!lateEdgesOf(at).add(from, to, isCertain)) return;
  }
}
