import type { Source } from '../disposal/disposer.js';
import type { Lifetime, LifetimeManager } from '../lifetime.js';
import { fill, MAKING, READY, type Box, type Cell, type InstanceCache } from '../storage/cache.js';
import { Fault } from '../storage/fault.js';
import { Keeper, Resolution } from '../storage/resolution.js';
import type { Store } from '../storage/store.js';
import { RetirableStore } from './private-owner.js';

export type Resolve<T = unknown> = (store: Store, resolution: Resolution | undefined) => T;

type Make = (store: Store, resolution: Resolution | undefined, source: never) => unknown;

/** Runs the user code of an async creation that starts after the creation first suspended. */
export type Guard = <T>(run: () => T) => T;
export type MakeAsync = (
  store: Store,
  resolution: Resolution | undefined,
  guard: Guard,
) => Promise<Box>;

const unguarded: Guard = (run) => run();

/** The instance in a cell that someone else claimed. */
export function readCell(cell: Cell): unknown {
  if (cell.state === READY) return cell.value;
  throw new Fault(cell.state === MAKING ? 'circular' : 'async', cell.key as Source);
}

/** What a `Provider` does for the scoped lifetime, in fewer steps: each request takes this path. */
export function getScoped(store: Store, source: Source, make: Resolve): unknown {
  if (store.parent === undefined) throw new Fault('no-owner', source);
  const { cache } = store;
  const found = cache.find(source);
  if (found !== undefined) return readCell(found);
  const cell = cache.claim(source);
  try {
    return fill(cell, make(store, undefined));
  } catch (error) {
    cache.drop(cell);
    throw error;
  }
}

/** Applies a lifetime to one service: finds the instance to share, or has one made and keeps it. */
export class Provider {
  private readonly source: Source;
  private readonly sharing: Lifetime['sharing'];
  private readonly manager: LifetimeManager;

  constructor(source: Source, lifetime: Lifetime, container: Store) {
    this.source = source;
    this.sharing = lifetime.sharing;
    this.manager = lifetime.manage({
      createOwner: () => new RetirableStore(container, undefined, source),
    });
  }

  ownerFor(asker: Store): Store {
    const owner = this.manager.ownerFor(asker);
    if (owner === undefined) throw new Fault('no-owner', this.source);
    return owner as Store;
  }

  isCreated(asker: Store): boolean {
    const owner = this.manager.ownerFor(asker) as Store | undefined;
    return owner?.cache.has(this.source) === true;
  }

  get(asker: Store, resolution: Resolution | undefined, make: Make): unknown {
    const owner = this.ownerFor(asker);
    const cache = this.cacheOf(owner, resolution);
    if (cache === undefined) return make(owner, resolution, this.source as never);
    const found = cache.find(this.source);
    if (found !== undefined) return readCell(found);

    const cell = cache.claim(this.source);
    const inner = this.resolutionOf(owner, resolution);
    try {
      return fill(cell, make(owner, inner, this.source as never));
    } catch (error) {
      cache.drop(cell);
      if (inner !== resolution) void inner?.keeper?.fail();
      throw error;
    }
  }

  /** As `get`. Concurrent callers share one creation, and the owner's disposal waits for it. */
  getAsync(asker: Store, resolution: Resolution | undefined, make: MakeAsync): Promise<Box> {
    const owner = this.ownerFor(asker);
    const cache = this.cacheOf(owner, resolution);
    if (cache === undefined) return retaining(owner, () => make(owner, resolution, unguarded));
    const found = cache.find(this.source);
    if (typeof found?.state === 'object') return found.state;
    if (found !== undefined) return Promise.resolve({ value: readCell(found) });

    const cell = cache.claim(this.source);
    const inner = this.resolutionOf(owner, resolution);
    // While user code runs, a request for this very instance comes from inside it: a cycle.
    const guard: Guard = (run) => {
      const { state } = cell;
      cell.state = MAKING;
      try {
        return run();
      } finally {
        cell.state = state;
      }
    };
    return (cell.state = retaining(owner, () =>
      make(owner, inner, guard).then(
        (box) => {
          fill(cell, box.value);
          return box;
        },
        async (error: unknown) => {
          cache.drop(cell);
          if (inner !== resolution) await inner?.keeper?.fail();
          throw error;
        },
      ),
    ));
  }

  private cacheOf(owner: Store, resolution: Resolution | undefined): InstanceCache | undefined {
    if (this.sharing === 'owner') return owner.cache;
    return this.sharing === 'resolution' ? resolution?.cache : undefined;
  }

  /** An instance that outlives the resolution that asked for it takes nothing from that. */
  private resolutionOf(owner: Store, asking: Resolution | undefined): Resolution | undefined {
    if (this.sharing !== 'owner') return asking;
    return owner.parent === undefined ? new Resolution(new Keeper(owner)) : undefined;
  }
}

/** Keeps a store open until an async function's promise settles. */
export function retaining<T>(store: Store, work: () => Promise<T>): Promise<T> {
  store.retain();
  const promise = work();
  const release = (): void => store.release();
  promise.then(release, release);
  return promise;
}
