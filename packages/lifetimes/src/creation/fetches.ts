import type { GraphNode } from '../scope/graph.js';
import { lateEdgesOf, type Store } from '../scope/store.js';
import { addLateEdge, nest } from '../scope/tree.js';
import { AsyncCreation, Creation, withoutRollback, type ResolutionContext } from './creation.js';

/**
 * Guesses who is calling `get` on a scope that was injected into services. They have the same object
 * as the code that opened the scope, so the caller is known only while one of them is running.
 */
export class Fetches {
  /** The async services with this scope that are being made. A synchronous one is on the stack. */
  private readonly unfinished = new Set<Creation>();
  private readonly store: Store;

  private constructor(store: Store) {
    this.store = store;
  }

  static of(store: Store): Fetches | undefined {
    return store.fetches as Fetches | undefined;
  }

  static begin(creation: Creation): void {
    const { store } = creation;
    const fetches = (store.fetches ??= new Fetches(store)) as Fetches;
    if (creation instanceof AsyncCreation) fetches.unfinished.add(creation);
  }

  static end(creation: Creation, isMade: boolean): void {
    if (creation instanceof AsyncCreation) Fetches.of(creation.store)!.unfinished.delete(creation);
    if (isMade) lateEdgesOf(creation.store).addScopeUser(creation.service);
  }

  /** The creation whose code is running, if it has the scope. It may be calling another that has. */
  get caller(): Creation | undefined {
    const { current } = Creation;
    return current?.store === this.store && current.service.takesScope ? current : undefined;
  }

  /** Whether a service that has the scope is being made. It may end a scope that it opens in its disposer. */
  get isMaking(): boolean {
    return this.caller !== undefined || this.unfinished.size > 0;
  }

  /**
   * If the caller fails, what it fetched is rolled back, but only if no other service has this scope and
   * so might have fetched that. The container owns no transient that is fetched, so has none to roll back.
   */
  get context(): ResolutionContext | undefined {
    const { caller, store } = this;
    const isSure = store.parent !== undefined && store.extras?.lateEdges?.scopeUsers === undefined;
    return isSure ? caller : withoutRollback(caller);
  }

  /** Has disposal put what is fetched after each service that may be fetching it. */
  note(used: GraphNode, mayArriveLate: boolean): void {
    const { store } = this;
    const { current } = Creation;
    const lateEdges = lateEdgesOf(store);
    if (current !== undefined) addLateEdge(store, current.service, used, false);
    if (this.caller === undefined && this.unfinished.size > 0) {
      for (const { service } of this.unfinished) addLateEdge(store, service, used, false);
    }
    if (mayArriveLate && lateEdges.hasGuesses) lateEdges.mayReorder = true;
    if (!lateEdges.addFetch(used) || store.extras!.node === undefined) return;
    // The parent disposes this store among its own instances, and has to know what that needs.
    for (const user of lateEdges.scopeUsers!.keys()) addLateEdge(store.parent!, user, used, false);
  }

  /** An `owned` was fetched. Whoever did that may return what it finds there. */
  opened(nested: Store, handle: unknown): void {
    const { caller } = this;
    for (const creation of caller ? [caller] : this.unfinished) creation.visit(nested, handle);
  }
}

/** Notes a `get` on a scope that services have, and returns the context to resolve it in. */
export function noteFetch(
  store: Store,
  services: readonly GraphNode[],
  isAsync: boolean,
): ResolutionContext | undefined {
  const fetches = Fetches.of(store)!;
  for (const service of services) fetches.note(service, isAsync);
  return fetches.context;
}

/** Opens a scope for `createScope`. A service that does so as it is made may return what it finds there. */
export function openScope(parent: Store, name: string | undefined): Store {
  const fetches = Fetches.of(parent);
  if (fetches === undefined) return nest(parent, name);
  const store = nest(parent, name, !fetches.isMaking && Creation.current?.store !== parent);
  fetches.caller?.visit(store);
  return store;
}
