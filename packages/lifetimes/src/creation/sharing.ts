import { invalidArgument } from '../arguments.js';
import type { Lifetime, LifetimeManager } from '../lifetime.js';
import { settle, type Cache, type Cell } from '../storage/cache.js';
import { fill } from '../storage/holdings.js';
import { holds } from '../storage/holds.js';
import type { Maker } from '../storage/source.js';
import { isStore, type Store } from '../storage/store.js';
import { AsyncCreation, type Box } from './async-creation.js';
import { cellOf, claim, isReady, promise, promisedBy, vacate } from './cells.js';
import { awaitCleanUp } from './clean-up.js';
import { Creation, type Resolution, type Resolve } from './creation.js';
import { Fault } from './fault.js';
import { Fetches } from './fetches.js';
import { Keeper } from './keeper.js';
import { LongLived, openPrivateOwner } from './long-lived.js';

export type MakeAsync = (store: Store, creation: AsyncCreation) => Promise<Box>;

/** Applies a lifetime to one service: finds the instance to share, or has one made and keeps it. */
export class Sharing {
  private readonly source: Maker;
  private readonly lifetime: Lifetime;
  private readonly manager: LifetimeManager;

  constructor(source: Maker, lifetime: Lifetime, container: Store) {
    this.source = source;
    this.lifetime = lifetime;
    this.manager = lifetime.manage({ createOwner: () => openPrivateOwner(container, source) });
  }

  ownerFor(asker: Store): Store {
    const owner = this.manager.ownerFor(asker);
    if (isStore(owner)) return owner;
    if (owner === undefined) throw new Fault('no-owner', this.source);
    throw invalidArgument(
      `The lifetime ${this.lifetime.name} chose an owner that Tenon did not give it.\n` +
        'Fix: have ownerFor() return the asker, one of its parents, an owner from createOwner(), or undefined.',
    );
  }

  isCreatedIn(owner: unknown): boolean {
    const cell = isStore(owner) ? cellOf(owner, this.source) : undefined;
    return cell !== undefined && isReady(cell);
  }

  isCreatedFor(asker: Store): boolean {
    return this.isCreatedIn(this.manager.ownerFor(asker));
  }

  get(asker: Store, resolution: Resolution | undefined, make: Resolve): unknown {
    const owner = this.ownerFor(asker);
    const cache = this.cacheOf(owner, resolution);
    const cell = cache && claim(cache, this.source);
    if (cell !== undefined && isReady(cell)) return cell.value;

    const longLived = LongLived.chosenBy(this.lifetime, owner);
    const creation = this.open(Creation, owner, resolution, longLived);
    let value: unknown;
    begin(creation);
    creation.enter();
    try {
      value = longLived?.isAway ? longLived.enter(make, owner, creation) : make(owner, creation);
    } catch (error) {
      creation.leave();
      void this.fail(creation, cell);
      throw error;
    }
    creation.leave();
    return this.succeed(creation, cell, value);
  }

  /** As `get`. Concurrent callers share one creation, and the owner's disposal waits for it. */
  getAsync(asker: Store, resolution: Resolution | undefined, make: MakeAsync): Promise<Box> {
    const owner = this.ownerFor(asker);
    const cache = this.cacheOf(owner, resolution);
    const found = cache && cellOf(cache, this.source);
    if (found !== undefined && isReady(found)) return Promise.resolve({ value: found.value });
    const underWay = promisedBy(found);
    if (underWay !== undefined) return underWay.join();

    const longLived = LongLived.chosenBy(this.lifetime, owner);
    const creation = this.open(AsyncCreation, owner, resolution, longLived);
    creation.start();
    const cell = cache && promise(claim(cache, this.source), creation);
    const outerKeeper = longLived === undefined ? creation.keeper : undefined;
    begin(creation);
    outerKeeper?.countRunning(1);
    return (creation.promise = holds.during(creation, async () => {
      try {
        const box = await (longLived?.isAway
          ? longLived.enter(make, owner, creation)
          : make(owner, creation));
        this.succeed(creation, cell, box.value);
        return box;
      } catch (error) {
        await awaitCleanUp(owner, error, this.fail(creation, cell));
        throw error;
      } finally {
        outerKeeper?.countRunning(-1);
      }
    }));
  }

  private cacheOf(owner: Store, resolution: Resolution | undefined): Cache | undefined {
    const { sharing } = this.lifetime;
    if (sharing === 'owner') return owner;
    return sharing === 'resolution' ? resolution?.cache : undefined;
  }

  /** An instance that outlives the resolution that asked for it takes nothing from that. */
  private open<C>(
    Kind: new (...args: ConstructorParameters<typeof Creation>) => C,
    owner: Store,
    asking: Resolution | undefined,
    longLived: LongLived | undefined,
  ): C {
    return this.lifetime.sharing === 'owner'
      ? new Kind(this.source, owner, longLived && new Keeper(owner))
      : new Kind(this.source, owner, asking?.keeper, asking);
  }

  private succeed(creation: Creation, cell: Cell | undefined, value: unknown): unknown {
    end(creation, true);
    if (this.lifetime.sharing !== 'owner') return cell ? settle(cell, value) : value;
    creation.keeper?.succeed(undefined);
    return fill(creation.store, cell!, value);
  }

  private fail(creation: Creation, cell: Cell | undefined): Promise<void> | undefined {
    vacate(cell);
    end(creation, false);
    return this.lifetime.sharing === 'owner' ? creation.keeper?.fail() : undefined;
  }
}

function begin(creation: Creation): void {
  if (creation.source.takesScope) Fetches.begin(creation);
}

function end(creation: Creation, isMade: boolean): void {
  creation.close();
  if (creation.source.takesScope) Fetches.end(creation, isMade);
}
