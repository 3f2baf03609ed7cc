import type { Possession } from '../disposal/disposer.js';
import { InstanceCache } from './cache.js';
import type { Store } from './store.js';

/** Collects what a singleton is built with, which is disposed at once if the singleton fails. */
export class Keeper {
  failed = false;
  private readonly container: Store;
  private readonly kept: Possession[] = [];

  constructor(container: Store) {
    this.container = container;
  }

  keep(possession: Possession): void {
    if (this.failed) void this.container.discard([possession]);
    else this.kept.push(possession);
  }

  handTo(other: Keeper): void {
    for (const possession of this.kept) other.keep(possession);
  }

  fail(): Promise<void> {
    this.failed = true;
    return this.container.discard(this.kept.splice(0));
  }
}

/** The state of one top-level resolution. Most need none, and pass `undefined`. */
export class Resolution {
  /** Present while a singleton is built: only then may the container own a transient. */
  readonly keeper: Keeper | undefined;
  private shared: InstanceCache | undefined = undefined;

  constructor(keeper?: Keeper) {
    this.keeper = keeper;
  }

  get cache(): InstanceCache {
    return (this.shared ??= new InstanceCache());
  }
}
