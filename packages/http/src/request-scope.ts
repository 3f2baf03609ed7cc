// When a request's scope ends. This is the rule alone: `node-request.ts` tells it what Node's events
// mean, and the package `fetch` what became of a `Response`.
import { scopeValue, type Container, type Scope, type ScopeValue } from '@tenon-di/core';
import { Lease, shared } from '@tenon-di/core/internal';
import type { Settings } from './options.js';

/** Aborts if the connection is lost before the response is complete, and at no other time. */
export const ABORT_SIGNAL: ScopeValue<AbortSignal> = shared('ABORT_SIGNAL.v1', () =>
  scopeValue('ABORT_SIGNAL'),
);

/** The runtime's timers. */
export interface Timers {
  /** Calls back in the next turn of the event loop. */
  soon(callback: () => void): void;
  /** Returns a function that cancels it. */
  after(milliseconds: number, callback: () => void): () => void;
}

/**
 * The life of one request's scope. The rule, for every adapter: dispose once, when the connection
 * is done with the response, no handler or hold is running, and the response was ended or `graceMs`
 * has passed.
 */
export class RequestScope<R = unknown> {
  readonly scope: Scope;
  readonly lease: Lease;
  readonly settings: Settings<R>;
  /** The scope of the same request in another container, whose adapter ran first. The later one is `req.di`. */
  outer: RequestScope<R> | undefined = undefined;
  private readonly request: R;
  private readonly timers: Timers;
  private readonly activity = new Activity();
  /** The connection is done with the response: it was sent, or the client has gone. */
  private closed = false;
  /** The client went before the response was complete. */
  private abandoned = false;
  /** The app is through with the response. */
  private ended = false;
  private checkIsDue = false;
  private cancelGrace: (() => void) | undefined = undefined;
  private aborter: AbortController | undefined = undefined;

  constructor(settings: Settings<R>, request: R, timers: Timers) {
    const { container, createScope, ambient } = settings;
    this.settings = settings;
    this.request = request;
    this.timers = timers;
    this.scope = createScope === undefined ? container.createScope() : createScope(request);
    this.lease = new Lease(this.scope, this, ambient === true);
    this.lease.setLater(ABORT_SIGNAL, this);
  }

  /** This scope or an outer one, if it belongs to `container`: an adapter may be mounted twice. */
  of(container: Container): RequestScope<R> | undefined {
    return this.settings.container === container ? this : this.outer?.of(container);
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
    this.lease.hold();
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

  get isHandling(): boolean {
    return this.activity.isHandling;
  }

  /** A handler is running that asked to be told of the disconnect. */
  get isAttended(): boolean {
    return this.aborter !== undefined && this.isHandling;
  }

  /** The disconnect, or the end of a handler, came in this turn of the event loop. */
  get isCleaningUp(): boolean {
    return this.checkIsDue;
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** The value of `ABORT_SIGNAL`. A signal costs more than all the rest, so it is made on demand. */
  makeValue(): AbortSignal {
    this.aborter = new AbortController();
    if (this.abandoned) this.aborter.abort();
    return this.aborter.signal;
  }

  /** The connection is done with a whole response. Unless the app is through, the grace period follows. */
  complete(isThrough = true): void {
    this.closed = this.checkIsDue = true;
    this.ended ||= isThrough;
    // Waiting a turn of the event loop would carry each healthy request through a garbage collection.
    void Promise.resolve(this).then(RequestScope.check);
  }

  /** The client has gone before the app ended the response. */
  abandon(): void {
    this.closed = this.abandoned = true;
    this.checkSoon();
    this.lease.enter(() => this.aborter?.abort());
  }

  /** Not at once: listeners of the same event, and the framework's next step, come first. */
  private checkSoon(): void {
    if (!this.closed || this.checkIsDue) return;
    this.checkIsDue = true;
    this.timers.soon(RequestScope.check.bind(undefined, this as RequestScope));
  }

  private static check<R>(this: void, request: RequestScope<R>): void {
    request.checkIsDue = false;
    request.applyRule();
  }

  private applyRule(graceIsOver = false): void {
    this.cancelGrace?.();
    const { lease } = this;
    const { state } = this.activity;
    if (!lease.isHolding || state === 'busy') return;
    if (graceIsOver || (this.ended && state === 'idle') || lease.isOver)
      lease.end((error) => this.report(error));
    // What follows a handler may be out of sight, so the period starts again after each.
    else this.startGrace();
  }

  private startGrace(): void {
    const { graceMs } = this.settings;
    if (graceMs === undefined) return;
    // After a forced shutdown, the grace period must not keep the process alive.
    if (this.cancelGrace === undefined) this.lease.onEnd(() => this.cancelGrace?.());
    this.cancelGrace = this.timers.after(graceMs, () => this.applyRule(true));
  }

  private report(error: unknown): void {
    const { onError, host } = this.settings;
    new Promise((resolve) => resolve(onError(error, this.request))).catch((failure: unknown) =>
      host.report(new AggregateError([error, failure], "The adapter's onError failed.")),
    );
  }
}

/**
 * What a request's code is part of: making the response (`handling`), sending it, or what follows
 * its end (`closing`).
 */
export type Stage = 'handling' | 'sending' | 'closing';

/**
 * Whether any of a request's code is running. Code that waits for the response itself is parked:
 * after a disconnect it never goes on. Nothing shows which handler is the one that waits, so each
 * wait is taken to block one whole stage.
 */
export class Activity {
  private handling = 0;
  private sending = 0;
  private closing = 0;
  private parked = 0;
  private parkedWhileClosing = false;

  count(stage: Stage, change: 1 | -1): void {
    if (stage === 'handling') this.handling += change;
    else if (stage === 'sending') this.sending += change;
    else if ((this.closing += change) === 0) this.parkedWhileClosing = false;
  }

  park(change: 1 | -1): void {
    this.parked += change;
    if (change === 1 && this.closing > 0) this.parkedWhileClosing = true;
  }

  get isHandling(): boolean {
    return this.handling > 0 && this.parked === 0;
  }

  get state(): 'busy' | 'idle' | 'probably idle' {
    // The response waits for its sending, which therefore cannot wait for the response.
    if (this.sending > 0) return 'busy';
    if (this.closing === 0) return this.isHandling ? 'busy' : 'idle';
    const stages = this.handling > 0 ? 2 : 1;
    return this.parkedWhileClosing && this.parked >= stages ? 'probably idle' : 'busy';
  }
}
