// All that an adapter does with a container at run time: it leases a scope for each request, and has
// the container shut down with its servers.
import {
  AsyncCreation,
  disposal,
  invalidArgument,
  isDisposed,
  isThenable,
  isWithin,
  release,
  report,
  retain,
  scopeValues,
  type Servers,
  type Store,
  type ValueMaker,
} from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import { ambient } from '../keys/shared.js';
import type { Dependency, ScopeValue } from '../keys/types.js';
import type { Entries } from '../resolution/entries.js';
import { ScopeHandle } from './scope-handle.js';

const storeOf = (scope: unknown): Store | undefined =>
  scope instanceof ScopeHandle ? ScopeHandle.storeOf(scope) : undefined;

function lesseeAround(store: Store | undefined): unknown {
  let at = store;
  while (at !== undefined && at.lessee === undefined) at = at.parent;
  return at?.lessee;
}

/** A container, as an adapter sees it. */
export class Host {
  readonly container: Scope;
  private readonly entries: Entries;

  constructor(caller: string, container: Scope) {
    const store = storeOf(container);
    if (store === undefined || store.parent !== undefined) {
      throw invalidArgument(
        `${caller} needs a container, from the build() of a ContainerBuilder of the same copy of Tenon.`,
      );
    }
    this.container = container;
    this.entries = ScopeHandle.entriesOf(container);
  }

  /** True from the call of `container.dispose()` on: new requests are then to be refused. */
  get isDisposing(): boolean {
    return this.entries.engine.lifecycle.phase === 'disposing';
  }

  /** Gives the container's `onError` an error that no caller gets. */
  report(error: unknown): void {
    report(this.entries.engine.container, error);
  }

  onEnd(callback: () => void): void {
    disposal.onEnd(this.entries.engine.container, callback);
  }

  /** The async creations under way that are no request's own: those of singletons and tenants. */
  get sharedCreations(): Promise<unknown>[] {
    return AsyncCreation.openIn(this.entries.engine.container)
      .filter(({ store }) => lesseeAround(store) === undefined)
      .map(({ promise }) => promise!);
  }

  /** Lets the servers finish, and disposes the container. Resolves to what went wrong. */
  shutDown(servers: Servers, timeoutMs: number | undefined, spentMs: number): Promise<unknown[]> {
    return this.entries.engine.lifecycle.shutDown(servers, timeoutMs, spentMs);
  }

  /** For a framework that has begun to close, and will dispose the container once its requests are over. */
  beginClosing(): void {
    this.entries.engine.lifecycle.stopIfHooked();
  }

  /** For a framework's close hook. During `shutDown`, this timeout is ignored, and errors go to that. */
  dispose(timeoutMs: number | undefined): Promise<void> {
    return (
      this.entries.engine.lifecycle.disposeWhenDrained?.() ??
      this.container.dispose({ timeoutMs }).catch((error: unknown) => this.report(error))
    );
  }
}

/** An adapter's use of one scope. It holds the scope from the start, until `end`. */
export class Lease {
  readonly scope: Scope;
  private readonly store: Store;
  private readonly isAmbient: boolean;
  private holding = true;

  /** `scope` has to be new. `lessee` is the adapter's own record of the request. */
  constructor(scope: Scope, lessee: object, isAmbient: boolean) {
    const store = storeOf(scope);
    if (store?.parent === undefined || isDisposed(store) || store.lessee !== undefined)
      refuse(scope);
    store.name ??= 'request';
    store.lessee = lessee;
    retain(store);
    this.scope = scope;
    this.store = store;
    this.isAmbient = isAmbient;
  }

  /** That of the nearest leased scope that `scope` is, or is in. */
  static lesseeOf(scope: unknown): unknown {
    return lesseeAround(storeOf(scope));
  }

  get isHolding(): boolean {
    return this.holding;
  }

  /** Whether the scope is disposed, perhaps with the container. */
  get isOver(): boolean {
    return isDisposed(this.store);
  }

  /** The scope for the request's code: the current one, if the app nested that in the request's. */
  get ambientScope(): Scope {
    const current = ambient.storage?.getStore();
    return isWithin(storeOf(current), this.store) ? current! : this.scope;
  }

  /** Sets a scope value that is made only if something reads it. */
  setLater(key: ScopeValue<unknown>, maker: ValueMaker): void {
    scopeValues.setLater(this.store, key, maker);
  }

  /** Like `get` if nothing has to be waited for, and like `getAsync` otherwise. */
  resolve<T extends object>(dependency: Dependency<T>): T | Promise<T> {
    const entry = ScopeHandle.entriesOf(this.scope).of(dependency);
    return (entry.waits() ? entry.enterAsync(this.store) : entry.enter(this.store)) as
      T | Promise<T>;
  }

  /** Calls `fn` in the request's ambient scope, if that is on. */
  enter<T>(fn: () => T, scope?: Scope): T {
    if (!this.isAmbient) return fn();
    ambient.isUsed = true;
    return ambient.storage!.run(scope ?? this.ambientScope, fn);
  }

  /** Holds the scope again after `end`, if something else has kept it open. */
  hold(): void {
    if (this.holding || this.isOver) return;
    this.holding = true;
    retain(this.store);
  }

  /** Lets go of the scope, which is disposed once no other hold is left. */
  end(onError: (error: unknown) => void): void {
    this.holding = false;
    release(this.store);
    if (this.isAmbient) this.enter(() => disposal.end(this.store, onError), this.scope);
    else disposal.end(this.store, onError);
  }

  onEnd(callback: () => void): void {
    disposal.onEnd(this.store, callback);
  }

  /** Calls back when the container begins to shut down, unless the scope has ended by then. */
  onShutdown(callback: () => void): void {
    if (this.isOver) return;
    const signal = ScopeHandle.entriesOf(this.scope).engine.lifecycle.signalOf(this.store);
    if (signal.aborted) callback();
    else signal.addEventListener('abort', callback);
  }
}

function refuse(scope: unknown): never {
  // The error below is the one to report; a rejection of this promise must not end the process.
  if (isThenable(scope)) scope.then(undefined, () => {});
  throw invalidArgument(
    'createScope must return a new scope for each request, and not a promise of one.',
  );
}
