// The objects that a scope has: those that it owns, those that it only borrows, such as a `useValue` or
// a `dispose: false`, and its scope values. A factory that returns one of them has made nothing new.
// A request has few, and keeps them in a list; any more, or a long-lived scope's, go in an index.
import { isObject } from '../values.js';
import type { Disposer, GraphNode } from './graph.js';
import { entryOf, extrasOf, type DisposableEntry, type ObjectIndex, type Store } from './store.js';
import { link } from './tree.js';

/** Up to this length, walking a list is faster than making and asking a Map. */
const LIST_LIMIT = 16;

/** Whether a store, or one around it, has an object. */
export function isKnown(store: Store, object: object): boolean {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    if (at.handle === object) return true;
    for (let known = at.known; known !== undefined; known = known.next) {
      if (known.object === object) return true;
    }
    for (let value = at.values; value !== undefined; value = value.next) {
      if (value.value === object) return true;
    }
    const index = at.extras?.index;
    if (index?.owned?.has(object) || index?.borrowed?.has(object)) return true;
  }
  return false;
}

/** False if the object belongs in the index instead. */
function addToList(store: Store, object: object): boolean {
  const length = (store.known?.length ?? 0) + 1;
  if (length > LIST_LIMIT || store.extras?.longLived !== undefined) return false;
  store.known = { object, next: store.known, length };
  return true;
}

/** What a custom lifetime's owner has is lent to requests, which look for it in the container. */
const indexFor = (store: Store): ObjectIndex =>
  (extrasOf(store.extras?.longLived?.home ?? store).index ??= {
    owned: undefined,
    borrowed: undefined,
  });

function countOwned(store: Store, instance: unknown, change: 1 | -1): void {
  if (!isObject(instance)) return;
  const owned = (indexFor(store).owned ??= new Map<object, number>());
  const count = (owned.get(instance) ?? 0) + change;
  if (count > 0) owned.set(instance, count);
  else owned.delete(instance);
}

/** Marks an object as borrowed, so that a service that passes it on does not make this scope its owner. */
export function borrow(store: Store, value: unknown): void {
  if (isObject(value) && !addToList(store, value))
    (indexFor(store).borrowed ??= new WeakSet()).add(value);
}

/** Makes a store the one that disposes an instance. */
export function own(
  store: Store,
  instance: unknown,
  disposer: Disposer,
  service: GraphNode,
): DisposableEntry {
  if (!store.isLinked) link(store);
  if (!addToList(store, instance as object)) countOwned(store, instance, 1);
  const entry = entryOf(instance, disposer, service);
  const next = (entry.next = store.disposables);
  if (next !== undefined) next.previous = entry;
  return (store.disposables = entry);
}

/** Takes an instance back from a long-lived store that is not closed. */
export function disown(store: Store, { instance, next, previous }: DisposableEntry): void {
  if (next !== undefined) next.previous = previous;
  if (previous !== undefined) previous.next = next;
  else store.disposables = next;
  countOwned(store, instance, -1);
}

/** Lets go of the objects of a store that is closing. */
export function forgetObjects(store: Store): void {
  // Not while a creation that was given up on is running: it may return one, which would be disposed twice.
  let outermost = store;
  while (outermost.parent?.disposal !== undefined) outermost = outermost.parent;
  if (outermost.holds > 0 || outermost.extras?.hasLateWork) return;

  store.known = undefined;
  if (store.extras === undefined) return;
  store.extras.index = undefined;
  if ((store.extras.longLived?.home ?? store) === store) return;
  for (let at = store.disposables; at !== undefined; at = at.next)
    countOwned(store, at.instance, -1);
}
