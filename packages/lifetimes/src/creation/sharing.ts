import { invalidArgument } from '../errors.js';
import type { Lifetime, LifetimeManager } from '../lifetime.js';
import {
  EMPTY,
  findRow,
  indexIn,
  layoutOf,
  MAKING,
  rowFor,
  type Layout,
  type Row,
} from '../scope/cache.js';
import type { ServiceNode } from '../scope/graph.js';
import { isStore, type Store } from '../scope/store.js';
import { beginWork, endWork } from '../scope/tree.js';
import {
  AsyncCreation,
  Creation,
  type Box,
  type ResolutionContext,
  type Resolve,
} from './creation.js';
import { awaitCleanUp, Fault, Rollback } from './failure.js';
import { Fetches } from './fetches.js';
import { LongLived, openPrivateOwner } from './long-lived.js';

/** It has to end with `succeedAsync` or `failAsync`. */
export type MakeAsync = (creation: AsyncCreation) => Promise<Box>;

/** Applies a lifetime to one service: finds the instance to share, or has one made and caches it. */
export class Sharing {
  private readonly layout: Layout;
  private readonly service: ServiceNode;
  private readonly lifetime: Lifetime;
  private readonly manager: LifetimeManager;

  constructor(service: ServiceNode, lifetime: Lifetime, container: Store) {
    this.layout = layoutOf([service]);
    this.service = service;
    this.lifetime = lifetime;
    this.manager = lifetime.manage({ createOwner: () => openPrivateOwner(container, service) });
  }

  ownerFor(asker: Store): Store {
    const owner = this.manager.ownerFor(asker);
    if (isStore(owner)) return owner;
    if (owner === undefined) throw new Fault('no-owner', this.service);
    throw invalidArgument(
      `The lifetime ${this.lifetime.name} chose an owner that Tenon did not give it.\n` +
        'Fix: have ownerFor() return the asker, one of its parents, an owner from createOwner(), or undefined.',
    );
  }

  isCreatedIn(owner: unknown): boolean {
    const row = isStore(owner) ? findRow(owner, this.service) : undefined;
    return row !== undefined && isInstance(row[indexIn(row, this.service)]);
  }

  isCreatedFor(asker: Store): boolean {
    return this.isCreatedIn(this.manager.ownerFor(asker));
  }

  /** `get` for a plain scoped service, which is never awaited and needs no `Creation`. */
  inScope(make: Resolve): Resolve {
    const { layout, service } = this;
    return (store) => {
      if (store.parent === undefined) throw new Fault('no-owner', service);
      const row = rowFor(store, layout);
      const index = indexIn(row, service);
      const cached = row[index];
      if (cached !== EMPTY) return cached === MAKING ? this.refuse(cached) : cached;
      row[index] = MAKING;
      try {
        return (row[index] = make(store, undefined));
      } catch (error) {
        row[index] = EMPTY;
        throw error;
      }
    };
  }

  get(asker: Store, context: ResolutionContext | undefined, make: Resolve): unknown {
    const owner = this.ownerFor(asker);
    const row = this.rowIn(owner, context);
    const cached = row ? row[indexIn(row, this.service)] : EMPTY;
    if (cached !== EMPTY) return isInstance(cached) ? cached : this.refuse(cached);

    const longLived = LongLived.chosenBy(this.lifetime, owner);
    const creation = this.open(Creation, owner, context, longLived);
    let value: unknown;
    this.begin(creation, row, MAKING);
    creation.enter();
    try {
      value = longLived?.needsAmbientSwitch
        ? longLived.enter(make, owner, creation)
        : make(owner, creation);
    } catch (error) {
      creation.leave();
      void this.fail(creation, row);
      throw error;
    }
    creation.leave();
    this.succeed(creation, row, value);
    return value;
  }

  /** As `get`. Concurrent callers share one creation, and the owner's disposal waits for it. */
  getAsync(
    asker: Store,
    context: ResolutionContext | undefined,
    make: MakeAsync,
  ): Box | Promise<Box> {
    const owner = this.ownerFor(asker);
    const row = this.rowIn(owner, context);
    const cached = row ? row[indexIn(row, this.service)] : EMPTY;
    if (AsyncCreation.is(cached)) return cached.join();
    if (cached !== EMPTY) return cached === MAKING ? this.refuse(cached) : { value: cached };

    const longLived = LongLived.chosenBy(this.lifetime, owner);
    const creation = this.open(AsyncCreation, owner, context, longLived);
    creation.start();
    this.begin(creation, row, creation);
    this.outerRollbackOf(creation)?.countRunning(1);
    creation.row = row;
    creation.work = beginWork(owner, this.layout.services, creation);
    return (creation.promise = longLived?.needsAmbientSwitch
      ? longLived.enter(make, creation)
      : make(creation));
  }

  succeedAsync(creation: AsyncCreation, value: unknown): Box {
    this.succeed(creation, creation.row, value);
    this.endAsync(creation);
    return { value };
  }

  async failAsync(creation: AsyncCreation, error: unknown): Promise<void> {
    const { store, row } = creation;
    // It always waits, so a sibling that asks in this turn joins the failure, and does not try again.
    await awaitCleanUp(store, error, error instanceof Fault ? error.cleanUp : undefined);
    await awaitCleanUp(store, error, this.fail(creation, row));
    this.endAsync(creation);
  }

  private endAsync(creation: AsyncCreation): void {
    this.outerRollbackOf(creation)?.countRunning(-1);
    endWork(creation.work!);
  }

  /** That of the long-lived instance which a creation is a part of. */
  private outerRollbackOf({ rollback }: Creation): Rollback | undefined {
    return this.lifetime.sharing === 'owner' ? undefined : rollback;
  }

  /** `undefined` if its instances are not shared. */
  private rowIn(owner: Store, context: ResolutionContext | undefined): Row | undefined {
    const { sharing } = this.lifetime;
    const cache =
      sharing === 'owner' ? owner : sharing === 'resolution' ? context?.cache : undefined;
    return cache && rowFor(cache, this.layout);
  }

  /** For a caller who cannot wait for the creation that is in the slot. */
  private refuse(underWay: unknown): never {
    const isOnStack = !AsyncCreation.is(underWay) || underWay.isRunning;
    throw new Fault(isOnStack ? 'circular' : 'async', this.service);
  }

  /** An instance that outlives the resolution that asked for it takes nothing from that. */
  private open<C>(
    Kind: new (...args: ConstructorParameters<typeof Creation>) => C,
    owner: Store,
    asking: ResolutionContext | undefined,
    longLived: LongLived | undefined,
  ): C {
    return this.lifetime.sharing === 'owner'
      ? new Kind(this.service, owner, longLived && new Rollback(owner))
      : new Kind(this.service, owner, asking?.rollback, asking);
  }

  private begin(creation: Creation, row: Row | undefined, placeholder: unknown): void {
    if (row !== undefined) row[indexIn(row, this.service)] = placeholder;
    if (this.service.takesScope) Fetches.begin(creation);
  }

  private succeed(creation: Creation, row: Row | undefined, value: unknown): void {
    this.end(creation, row, value);
    if (this.lifetime.sharing === 'owner') creation.rollback?.succeed(undefined);
  }

  /** Empties the slot, so that the next caller tries again. */
  private fail(creation: Creation, row: Row | undefined): Promise<void> | undefined {
    this.end(creation, row, EMPTY);
    return this.lifetime.sharing === 'owner' ? creation.rollback?.fail() : undefined;
  }

  private end(creation: Creation, row: Row | undefined, value: unknown): void {
    if (row !== undefined) row[indexIn(row, this.service)] = value;
    creation.close();
    if (this.service.takesScope) Fetches.end(creation, value !== EMPTY);
  }
}

const isInstance = (cached: unknown): boolean =>
  cached !== EMPTY && cached !== MAKING && !AsyncCreation.is(cached);
