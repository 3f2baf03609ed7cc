import { scoped } from '../built-in.js';
import { disposal } from '../disposal/disposal.js';
import { rootOf, type Lifetime, type Owner, type PrivateOwner } from '../lifetime.js';
import type { GraphNode } from '../scope/graph.js';
import {
  extrasOf,
  isDisposed,
  newStore,
  type ContainerState,
  type LongLivedScope,
  type Store,
} from '../scope/store.js';

/** The slot for an AsyncLocalStorage of scopes. It is empty until the app asks for one. */
export interface Ambient {
  /** Whether the app relies on it. Until then no scope is entered: that would slow all its promises. */
  readonly isUsed?: boolean;
  readonly storage?: {
    getStore(): unknown;
    run<A extends unknown[], R>(scope: never, fn: (...args: A) => R, ...args: A): R;
  };
}

/**
 * An owner that outlives the work which asks of it: the container, a tenant's scope, the owner of a
 * custom lifetime. Nothing of that work may stay in it, and it may not end under that work. So its
 * instances are made in its own ambient scope, a `Rollback` cleans up after one that fails, and it is
 * retired only when the last scope that uses it has ended.
 */
export class LongLived implements LongLivedScope {
  readonly store: Store;
  readonly home: Store;
  private readonly ambient: Ambient;

  constructor(store: Store, home: Store, ambient = LongLived.of(rootOf(store))!.ambient) {
    this.store = store;
    this.home = home;
    this.ambient = ambient;
    extrasOf(store).longLived = this;
  }

  /** The long-lived owner that a store is, or is a part of. */
  static of(store: Store): LongLived | undefined {
    return store.extras?.longLived as LongLived | undefined;
  }

  /** As `of`, for the owner that a lifetime chose. A lifetime above a request's makes it long-lived. */
  static chosenBy(lifetime: Lifetime, owner: Store): LongLived | undefined {
    if (lifetime.sharing !== 'owner' || lifetime === scoped) return undefined;
    const known = LongLived.of(owner);
    return known ?? (lifetime.rank > scoped.rank ? new LongLived(owner, owner) : undefined);
  }

  /** The app disposes the container or a named scope itself, so these have nothing to count. */
  addUser(_user: Store): void {}
  removeUser(): void {}
  idle(): void {}
  ended(): void {}

  /** Whether the code that is running has another ambient scope than this owner's. */
  get needsAmbientSwitch(): boolean {
    const current = this.ambient.storage?.getStore();
    return current !== this.scope && (current !== undefined || this.ambient.isUsed === true);
  }

  /** Runs `fn` in this owner's ambient scope, which for the container is none. */
  enter<A extends unknown[], R>(fn: (...args: A) => R, ...args: A): R {
    return this.ambient.storage!.run(this.scope as never, fn, ...args);
  }

  private get scope(): unknown {
    return this.home.parent === undefined ? undefined : this.home.handle;
  }
}

/** A long-lived owner that is disposed once it is retired and the last of its users has ended. */
export class Retirable extends LongLived {
  /** Its `SHUTDOWN_SIGNAL`, if that was asked for. */
  stopping: AbortController | undefined = undefined;
  private users = 0;
  /** Those of the users that came after it was retired. They do not delay the signal, or loops that overlap would for good. */
  private lateUsers = 0;
  private retired = false;

  /** Called when the owner gets its first user, and when it loses its last and is not retired. */
  protected onChange(_isUsed: boolean): void {}

  override addUser(user: Store): void {
    if (this.users++ === 0) this.onChange(true);
    if (this.retired) {
      this.lateUsers++;
      return disposal.onEnd(user, () => (this.lateUsers--, this.removeUser()));
    }
    // A flag is cheaper than a listener, which would link the user and so keep it alive.
    if (user.parent === this.store && !user.keepsParent) user.keepsParent = true;
    else disposal.onEnd(user, () => this.removeUser());
  }

  override removeUser(): void {
    this.users--;
    if (this.retired) this.retire();
    else if (this.users === 0) this.onChange(false);
  }

  retire(): void {
    this.retired = true;
    const { store } = this;
    if (this.users > this.lateUsers || isDisposed(store)) return;
    const end = (): void => {
      this.stopping?.abort();
      // Whoever holds it has been told to stop, but may yet open a job.
      if (this.users === 0 && store.holds === 0) disposal.end(store);
    };
    if (this.needsAmbientSwitch) this.enter(end);
    else end();
  }

  /** Later, so that whoever released the last hold, and its caller, go first. */
  override idle(): void {
    if (this.retired)
      void Promise.resolve()
        .then()
        .then(() => this.retire());
  }
}

export function openContainer(
  ambient: Ambient,
  listeners: Omit<ContainerState, 'newestWork'>,
): Store {
  const container = newStore(undefined, undefined);
  extrasOf(container).container = { ...listeners, newestWork: undefined };
  return new LongLived(container, container, ambient).store;
}

/** The store that a custom lifetime opens for `node`. */
export function openPrivateOwner(container: Store, node: GraphNode): Store & PrivateOwner {
  const store = newStore(container, undefined);
  extrasOf(store).node = node;
  const longLived = new Retirable(store, container);
  const borrowers = new WeakSet<Owner>();
  return Object.assign(store, {
    lendTo(user: Owner): void {
      // Its own parts end only with it, and the container after it.
      const isOwn = LongLived.of(user as Store) === longLived;
      if (isOwn || user === container || borrowers.has(user)) return;
      borrowers.add(user);
      longLived.addUser(user as Store);
    },
    retire: () => longLived.retire(),
  });
}
