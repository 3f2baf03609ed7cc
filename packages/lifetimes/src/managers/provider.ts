import type { Source } from '../disposal/disposer.js';
import type { Lifetime, LifetimeManager } from '../lifetime.js';
import type { Box, Cell, InstanceCache } from '../storage/cache.js';
import { Fault } from '../storage/fault.js';
import { Keeper, Resolution } from '../storage/resolution.js';
import type { Store } from '../storage/store.js';
import { RetirableStore } from './private-owner.js';

export type Resolve<T = unknown> = (store: Store, resolution: Resolution | undefined) => T;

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
  if (cell.ready) return cell.value;
  throw new Fault(cell.pending === undefined ? 'circular' : 'async', cell.key as Source);
}

/** Applies a lifetime to one service: finds the instance to share, or has one made and keeps it. */
export class Provider {
  private readonly source: Source;
  private readonly sharing: Lifetime['sharing'];
  private readonly manager: LifetimeManager;

  constructor(source: Source & { readonly name: string }, lifetime: Lifetime, container: Store) {
    this.source = source;
    this.sharing = lifetime.sharing;
    this.manager = lifetime.manage({
      name: source.name,
      container,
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
    return owner?.cache.find(this.source)?.ready === true;
  }

  get(asker: Store, resolution: Resolution | undefined, make: Resolve): unknown {
    const owner = this.ownerFor(asker);
    const cache = this.cacheOf(owner, resolution);
    if (cache === undefined) return make(owner, resolution);
    const found = cache.find(this.source);
    if (found !== undefined) return readCell(found);

    const cell = cache.claim(this.source);
    const inner = this.resolutionOf(owner, resolution);
    try {
      cell.fill(make(owner, inner));
      return cell.value;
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
    if (found !== undefined) return found.pending ?? Promise.resolve({ value: readCell(found) });

    const cell = cache.claim(this.source);
    const inner = this.resolutionOf(owner, resolution);
    // While user code runs, a request for this very instance comes from inside it: a cycle.
    const guard: Guard = (run) => {
      const pending = cell.pending;
      cell.pending = undefined;
      try {
        return run();
      } finally {
        cell.pending = pending;
      }
    };
    return (cell.pending = retaining(owner, () =>
      make(owner, inner, guard).then(
        (box) => {
          cell.pending = undefined;
          cell.fill(box.value);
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
