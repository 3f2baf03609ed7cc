import type { Source } from '../disposal/disposer.js';
import type { Owner, PrivateOwner } from '../lifetime.js';
import { Store } from '../storage/store.js';

/** A store that is disposed once it is retired and the last of its users has ended. */
export class RetirableStore extends Store implements PrivateOwner {
  /** Called when the last user ends and the store is not retired. */
  onUnused: (() => void) | undefined = undefined;
  private users = 0;
  private retired = false;
  private borrowers: WeakSet<Store> | undefined = undefined;

  constructor(parent: Store, name: string | undefined, source?: Source) {
    super(parent, name);
    if (source !== undefined) this.serve(source);
  }

  addUser(user: Store): void {
    this.users++;
    user.onEnd(() => {
      if (--this.users > 0) return;
      if (this.retired) this.endUnlessParentWill();
      else this.onUnused?.();
    });
  }

  lendTo(user: Owner): void {
    const store = user as Store;
    const borrowers = (this.borrowers ??= new WeakSet());
    if (store === this || store.parent === undefined || borrowers.has(store)) return;
    borrowers.add(store);
    // The loan has to end even if it is an enclosing scope that gets disposed.
    store.link();
    this.addUser(store);
  }

  retire(): void {
    this.retired = true;
    if (this.users === 0) this.endUnlessParentWill();
  }

  private endUnlessParentWill(): void {
    if (!this.disposed) this.end();
  }
}
