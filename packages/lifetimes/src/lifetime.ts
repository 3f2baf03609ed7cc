/** A scope as a lifetime sees it: instances are made from it, kept in it and disposed with it. */
export interface Owner {
  /** The name that the scope was opened with. */
  readonly name: string | undefined;
  /** The enclosing scope; `undefined` for the container. */
  readonly parent: Owner | undefined;
}

/** An owner that a lifetime opened for itself, and ends when it sees fit. */
export interface PrivateOwner extends Owner {
  /** Keeps this owner's instances alive until `user` has ended. The container keeps nothing alive. */
  lendTo(user: Owner): void;
  /** Disposes this owner once every scope that it was lent to has ended. */
  retire(): void;
}

/** One service of one container, as its lifetime sees it. */
export interface ManagedService {
  /** Opens an owner inside the container. It ends with the container unless it is retired first. */
  readonly createOwner: () => PrivateOwner;
}

/** Decides, for one service, where its instances live. */
export interface LifetimeManager {
  /** The owner of the instance that `asker` gets, or `undefined` if there is none (`SCOPE_REQUIRED`). */
  ownerFor(asker: Owner): Owner | undefined;
}

/** How long instances live and who shares them. Pass one wherever a lifetime goes. */
export interface Lifetime {
  /** Shown in errors and by `describe()`. */
  readonly name: string;
  /**
   * A service may not keep one of a lower rank. Singleton is 400, a named scope 300, scoped 200
   * and per-resolution 100.
   */
  readonly rank: number;
  /** One instance for each owner, for each resolution, or for each injection (never captive). */
  readonly sharing: 'owner' | 'resolution' | 'none';
  /** Called once for each service in each container, when the service is first needed. */
  manage(service: ManagedService): LifetimeManager;
}

/** A lifetime, or the name of a built-in one. */
export type LifetimeOption = Lifetime | 'singleton' | 'scoped' | 'perResolution' | 'transient';

export function rootOf<T extends { readonly parent: T | undefined }>(owner: T): T {
  let root = owner;
  while (root.parent !== undefined) root = root.parent;
  return root;
}
