import type { Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import { noteUse, usesOf } from '../storage/tree.js';
import { Certainty } from '../storage/uses.js';
import { Creation } from './creation.js';

/**
 * Who may be calling `get` on a scope that services were given. They all have the same object as
 * the scope's own user, so the caller is known only while one of them is running.
 */
export class Fetches {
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
    ((store.fetches ??= new Fetches(store)) as Fetches).unfinished.add(creation);
  }

  static end(creation: Creation): void {
    Fetches.of(creation.store)!.unfinished.delete(creation);
    usesOf(creation.store).addTaker(creation.source);
  }

  /** The creation that is making the present call, if that is known. */
  get caller(): Creation | undefined {
    const { current } = Creation;
    return current !== undefined && this.unfinished.has(current) ? current : undefined;
  }

  /** Has disposal put what was fetched after each service that may have fetched it. */
  note(used: Source): void {
    const { store } = this;
    const { current } = Creation;
    if (current !== undefined) noteUse(store, current.source, used, Certainty.Likely);
    if (this.caller !== undefined) return;
    for (const { source } of this.unfinished) noteUse(store, source, used, Certainty.Likely);
    const uses = usesOf(store);
    if (!uses.addFetch(used) || store.extras!.source === undefined) return;
    // The parent disposes this store among its own instances, and has to know what that needs.
    for (const taker of uses.allTakers()) noteUse(store.parent!, taker, used, Certainty.Possible);
  }

  /** An `owned` was fetched. Whoever did that may hand back what it finds there. */
  opened(nested: Store, handle: unknown): void {
    const { caller } = this;
    for (const creation of caller ? [caller] : this.unfinished) creation.visit(nested, handle);
  }
}
