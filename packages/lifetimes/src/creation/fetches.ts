import type { Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import { noteUse, usesOf } from '../storage/tree.js';
import { AsyncCreation } from './async-creation.js';
import { Creation, withoutKeeper, type Resolution } from './creation.js';

/**
 * Who may be calling `get` on a scope that services were given. They all have the same object as
 * the scope's own user, so the caller is known only while one of them is running.
 */
export class Fetches {
  /** The async takers that are being made. A synchronous one is on the stack. */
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
    if (isMade) usesOf(creation.store).addTaker(creation.source);
  }

  /** The creation whose code is running, if it has the scope. It may be calling another that has. */
  get caller(): Creation | undefined {
    const { current } = Creation;
    return current?.store === this.store && current.source.takesScope ? current : undefined;
  }

  /**
   * What is fetched fails with the caller only if no other service can have asked for it. The
   * container, which owns no transient that is fetched, has nothing to clear away.
   */
  get origin(): Resolution | undefined {
    const { caller, store } = this;
    const isSure = store.parent !== undefined && store.extras?.uses?.takers === undefined;
    return isSure ? caller : withoutKeeper(caller);
  }

  /** Has disposal put what is fetched after each service that may be fetching it. */
  note(used: Source, mayArriveLate: boolean): void {
    const { store } = this;
    const { current } = Creation;
    const uses = usesOf(store);
    if (current !== undefined) noteUse(store, current.source, used, false);
    if (this.caller === undefined && this.unfinished.size > 0) {
      for (const { source } of this.unfinished) noteUse(store, source, used, false);
    }
    if (mayArriveLate && uses.hasLikely) uses.mayReorder = true;
    if (!uses.addFetch(used) || store.extras!.source === undefined) return;
    // The parent disposes this store among its own instances, and has to know what that needs.
    for (const taker of uses.takers!.keys()) noteUse(store.parent!, taker, used, false);
  }

  /** An `owned` was fetched. Whoever did that may hand back what it finds there. */
  opened(nested: Store, handle: unknown): void {
    const { caller } = this;
    for (const creation of caller ? [caller] : this.unfinished) creation.visit(nested, handle);
  }
}
