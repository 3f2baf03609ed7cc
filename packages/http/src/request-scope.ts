// Node's own timers, which a test's fake ones leave alone.
import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import { scopeValue, type Container, type Scope, type ScopeValue } from '@tenon-di/core';
import { runInScope } from '@tenon-di/core/ambient';
import {
  disposal,
  holds,
  invalidArgument,
  isThenable,
  scopeValues,
  shared,
  shutdown,
  storeOf,
  stores,
  type Store,
} from '@tenon-di/core/internal';
import { Activity, type Stage } from './activity.js';
import { ambientScopeFor, emitInScope } from './ambient.js';
import { onClosed, type RawRequest, type RawResponse } from './connection.js';
import { watchForLateEnd, type Abandoned } from './late-end.js';
import type { Settings } from './options.js';

/** Aborts if the connection is lost before the response is complete, and at no other time. */
export const ABORT_SIGNAL: ScopeValue<AbortSignal> = shared('ABORT_SIGNAL.v1', () =>
  scopeValue('ABORT_SIGNAL'),
);

const NAMED = { name: 'request' };

/**
 * The life of one request's scope. The rule, for every adapter: dispose once, when the connection
 * is done with the response, no handler or hold is running, and the response was ended or `graceMs`
 * has passed.
 */
export class RequestScope<R = unknown> implements Abandoned {
  readonly scope: Scope;
  readonly settings: Settings<R>;
  /** The scope of the same request in another container, whose adapter ran first. */
  outer: RequestScope<R> | undefined = undefined;
  private readonly store: Store;
  private readonly request: R;
  private readonly activity = new Activity();
  private holding = true;
  private closed = false;
  private ended = false;
  private checkIsDue = false;
  private grace: NodeJS.Timeout | undefined = undefined;
  private abandoned = false;
  private aborter: AbortController | undefined = undefined;

  constructor(settings: Settings<R>, request: R, raw: RawRequest, response: RawResponse) {
    const { container, createScope } = settings;
    this.settings = settings;
    this.request = request;
    this.scope =
      createScope === undefined ? container.createScope(NAMED) : checkCreated(createScope(request));
    this.store = storeOf(this.scope)!;
    holds.retain(this.store);
    scopeValues.setLater(this.store, ABORT_SIGNAL, this);
    if (settings.ambient) {
      emitInScope(raw, this.scope);
      emitInScope(response, this.scope);
    }
    onClosed(raw, response, (isComplete) => this.close(response, isComplete === true));
  }

  /** This scope or an outer one, if it belongs to `container`: an adapter may be mounted twice. */
  of(container: Container): RequestScope<R> | undefined {
    return this.settings.container === container ? this : this.outer?.of(container);
  }

  /** Calls `fn` in the request's ambient scope, if that is on. */
  enter<T>(fn: () => T): T {
    return this.settings.ambient ? runInScope(ambientScopeFor(this.scope), fn) : fn();
  }

  /** Counts a handler as running until its result settles. */
  track(result: PromiseLike<unknown>, stage: Stage = 'handling'): Promise<unknown> {
    // Asking a thenable twice may run it twice, as it does a query builder.
    const promise = Promise.resolve(result);
    const stop = (): void => this.stop(stage);
    this.start(stage);
    promise.then(stop, stop);
    return promise;
  }

  start(stage: Stage = 'handling'): void {
    this.activity.count(stage, 1);
    this.outer?.start(stage);
    // A handler may start after the grace period, while a hold keeps the scope open.
    if (!this.holding && !stores.isDisposed(this.store)) {
      this.holding = true;
      holds.retain(this.store);
    }
  }

  stop(stage: Stage = 'handling'): void {
    this.activity.count(stage, -1);
    this.outer?.stop(stage);
    this.checkSoon();
  }

  /** The handler waits for the response itself, and after a disconnect would wait for ever. */
  park(change: 1 | -1): void {
    this.activity.park(change);
    this.outer?.park(change);
    this.checkSoon();
  }

  /** The app is through with the response, though it could not be sent. */
  end(): void {
    this.ended = true;
    this.checkSoon();
  }

  /** The app is all but through: it gets its grace period only until the container shuts down. */
  endAtShutdown(): void {
    this.atShutdown(() => this.end());
  }

  atShutdown(listener: () => void): void {
    if (stores.isDisposed(this.store)) return;
    const signal = shutdown.signalOf(this.store);
    if (signal.aborted) listener();
    else signal.addEventListener('abort', listener);
  }

  get isAttended(): boolean {
    return this.aborter !== undefined && this.activity.isHandling;
  }

  get isCleaningUp(): boolean {
    return this.checkIsDue;
  }

  /** The value of `ABORT_SIGNAL`. A signal costs more than all the rest, so it is made on demand. */
  makeValue(): AbortSignal {
    this.aborter = new AbortController();
    if (this.abandoned) this.aborter.abort();
    return this.aborter.signal;
  }

  private close(response: RawResponse, isComplete: boolean): void {
    if (this.closed) return;
    this.closed = true;
    if (isComplete || response.writableEnded) {
      this.ended = this.checkIsDue = true;
      // Waiting a turn of the event loop would carry each healthy request through a garbage collection.
      return void Promise.resolve(this).then(RequestScope.check);
    }
    this.abandoned = true;
    watchForLateEnd(response, this);
    this.checkSoon();
    this.enter(() => this.aborter?.abort());
  }

  /** Not at once: listeners of the same event, and the framework's next step, come first. */
  private checkSoon(): void {
    if (!this.closed || this.checkIsDue) return;
    this.checkIsDue = true;
    setImmediate(RequestScope.check, this);
  }

  private static check<R>(this: void, request: RequestScope<R>): void {
    request.checkIsDue = false;
    request.applyRule();
  }

  private applyRule(graceIsOver = false): void {
    clearTimeout(this.grace);
    const { state } = this.activity;
    if (!this.holding || state === 'busy') return;
    if (graceIsOver || (this.ended && state === 'idle') || stores.isDisposed(this.store))
      this.release();
    // What follows a handler may be out of sight, so the period starts again after each.
    else this.startGrace();
  }

  private startGrace(): void {
    const { graceMs } = this.settings;
    if (graceMs === undefined) return;
    // After a forced shutdown, the grace period must not keep the process alive.
    if (this.grace === undefined) disposal.onEnd(this.store, () => clearTimeout(this.grace));
    this.grace = setTimeout(() => this.applyRule(true), graceMs);
  }

  private release(): void {
    this.holding = false;
    holds.release(this.store);
    const report = (error: unknown): void => this.report(error);
    if (this.settings.ambient) runInScope(this.scope, () => disposal.end(this.store, report));
    else disposal.end(this.store, report);
  }

  private report(error: unknown): void {
    new Promise((resolve) => resolve(this.settings.onError(error, this.request))).catch(
      (failure: unknown) =>
        stores.report(
          this.store,
          new AggregateError([error, failure], "The adapter's onError failed."),
        ),
    );
  }
}

function checkCreated(scope: Scope): Scope {
  const store = storeOf(scope);
  if (
    store?.parent === undefined ||
    stores.isDisposed(store) ||
    scopeValues.isSetIn(store, ABORT_SIGNAL)
  ) {
    // The error below is the one to report; a rejection of this promise must not end the process.
    if (isThenable(scope)) scope.then(undefined, () => {});
    throw invalidArgument(
      'createScope must return a new scope for each request, and not a promise of one.',
    );
  }
  store.name ??= NAMED.name;
  return scope;
}

/** True from the call of `container.dispose()` on: new requests are then refused. */
export const isShuttingDown = <R>(settings: Settings<R>): boolean =>
  disposal.hasBegun(settings.root);

export function refuse(request: RawRequest, response: RawResponse): void {
  response.statusCode = 503;
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  if (request.httpVersionMajor < 2) response.setHeader('connection', 'close');
  response.end('Service Unavailable');
}
