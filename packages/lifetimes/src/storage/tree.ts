// A parent points to a nested store only while that has something to end, so a dropped empty scope
// is garbage. Scopes nest to any depth: nothing here recurses.
import type { Source } from './source.js';
import {
  disposedError,
  extrasOf,
  isDisposed,
  newStore,
  possessionOf,
  type Possession,
  type Store,
} from './store.js';
import { Uses } from './uses.js';

/** Opens a scope for some work, which a long-lived parent outlasts even if it is retired. */
export function nest(parent: Store, name: string | undefined): Store {
  if (isDisposed(parent)) throw disposedError(parent, 'open a scope');
  const store = newStore(parent, name);
  parent.extras?.tenure?.addUser(store);
  return store;
}

/** Makes sure that the container's disposal reaches a store. */
export function link(store: Store): void {
  for (let at = store; !at.linked && at.parent !== undefined; at = at.parent) {
    const { parent } = at;
    at.linked = true;
    at.older = parent.newestNested;
    if (at.older !== undefined) at.older.newer = at;
    parent.newestNested = at;
    if (parent.sealed) return;
  }
}

/** Forgets a store that has ended, and those around it that were linked for its sake alone. */
export function unlink(store: Store): void {
  for (let at = store; at.linked && (at === store || isEmpty(at)); at = at.parent!) {
    if (at.older !== undefined) at.older.newer = at.newer;
    if (at.newer !== undefined) at.newer.older = at.older;
    else at.parent!.newestNested = at.older;
    at.linked = false;
    at.older = at.newer = undefined;
  }
}

const isEmpty = (store: Store): boolean =>
  !store.newest && !store.newestNested && !store.disposal && !store.extras?.onEnd;

export const asPossession = (store: Store): Possession =>
  possessionOf(store, undefined, store.extras?.source);

/** The linked stores directly in a store, newest first. */
export function nestedIn(store: Store): Possession[] {
  const all: Possession[] = [];
  for (let at = store.newestNested; at !== undefined; at = at.older) all.push(asPossession(at));
  return all;
}

export const usesOf = (store: Store): Uses => (extrasOf(store).uses ??= new Uses());

/** What was used may belong to an enclosing store, and so may a consumer further up the chain. */
export function noteUse(store: Store, consumer: Source, used: Source, isSure: boolean): void {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    if (!usesOf(at).add(consumer, used, isSure)) return;
  }
}
