import { TenonError } from './errors.js';
import { rootOf, type Lifetime, type LifetimeManager, type Owner } from './lifetime.js';

const containerOwns: LifetimeManager = { ownerFor: rootOf };
const askerOwns: LifetimeManager = { ownerFor: (asker) => asker };
const askingScopeOwns: LifetimeManager = {
  ownerFor: (asker) => (asker.parent === undefined ? undefined : asker),
};

/** One instance for the container, made from the container whichever scope asks. */
export const singleton: Lifetime = Object.freeze({
  name: 'singleton',
  rank: 400,
  sharing: 'owner',
  manage: () => containerOwns,
});

/** One instance for each scope. A nested scope has its own. */
export const scoped: Lifetime = Object.freeze({
  name: 'scoped',
  rank: 200,
  sharing: 'owner',
  manage: () => askingScopeOwns,
});

/** One instance for each top-level `get`, handler call, or use of a `lazy` or `factory`. */
export const perResolution: Lifetime = Object.freeze({
  name: 'perResolution',
  rank: 100,
  sharing: 'resolution',
  manage: () => askerOwns,
});

/** A new instance for each injection, which lives as long as its consumer. */
export const transient: Lifetime = Object.freeze({
  name: 'transient',
  rank: 0,
  sharing: 'none',
  manage: () => askerOwns,
});

const scopeNames = new WeakMap<Lifetime, string>();

/** One instance for the nearest enclosing scope called `name`, made from that scope. */
export function scopedTo(name: string): Lifetime {
  if (typeof name !== 'string' || name === '') {
    throw new TenonError('INVALID_REGISTRATION', 'scopedTo() needs the name of a scope.');
  }
  const manager: LifetimeManager = {
    ownerFor(asker) {
      let owner: Owner | undefined = asker;
      while (owner !== undefined && owner.name !== name) owner = owner.parent;
      return owner;
    },
  };
  const lifetime: Lifetime = Object.freeze({
    name: `scopedTo('${name}')`,
    // A request's scope is where scoped services live, so each kind may depend on the other.
    rank: name === 'request' ? scoped.rank : 300,
    sharing: 'owner',
    manage: () => manager,
  });
  scopeNames.set(lifetime, name);
  return lifetime;
}

const byName = new Map([singleton, scoped, perResolution, transient].map((l) => [l.name, l]));

/**
 * A built-in lifetime of another copy of Tenon is still that lifetime. Its name and rank are all that
 * says so, in any release.
 */
function inThisCopy(lifetime: Lifetime): Lifetime {
  const { name, rank } = lifetime;
  let twin = byName.get(name);
  if (twin === undefined && !scopeNames.has(lifetime) && Object.isFrozen(lifetime)) {
    const scope = /^scopedTo\('(.+)'\)$/s.exec(name)?.[1];
    twin = scope === undefined ? undefined : scopedTo(scope);
  }
  return twin?.rank === rank ? twin : lifetime;
}

/** The lifetime that an option stands for, or `undefined` if it is not one. */
function read(option: unknown): Lifetime | undefined {
  if (typeof option === 'string') return byName.get(option);
  const { name, rank, sharing, manage } = (option ?? {}) as Partial<Lifetime>;
  if (typeof name !== 'string' || typeof manage !== 'function') return undefined;
  if (typeof rank !== 'number' || Number.isNaN(rank)) return undefined;
  if (sharing !== 'owner' && sharing !== 'resolution' && sharing !== 'none') return undefined;
  return inThisCopy(option as Lifetime);
}

export const lifetimes = {
  read,
  inThisCopy,
  /** The name of the scope that a `scopedTo` needs; `undefined` for any other lifetime. */
  scopeNameOf: (lifetime: Lifetime): string | undefined => scopeNames.get(lifetime),
  /** True if a scope that asks twice is known to get the same instance. */
  isSteady: (lifetime: Lifetime): boolean =>
    lifetime === singleton || lifetime === scoped || scopeNames.has(lifetime),
};
