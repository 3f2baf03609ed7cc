// One call of an app's handler or hook. It gets its dependencies, if it has any, and holds the
// request's scope while it runs. Where Tenon makes something wait, the request fails closed.
import type { Readable } from 'node:stream';
import type { Dependency } from '@tenon-di/core';
import { isAsyncFunction, isThenable } from '@tenon-di/core/internal';
import { toFailure, type Stage } from '@tenon-di/http/internal';
import type { Ending } from './endings.js';
import { replyingOf, type Replying } from './replying.js';
import { LIFE, toThrown, type Current, type Holder } from './request.js';
import { holdEvents } from './websocket.js';

export type Handler = (this: unknown, ...args: unknown[]) => unknown;
export type Done = (error?: unknown, payload?: unknown) => void;
export type Settle = (outcome: unknown) => void;

/** What Fastify calls a function for. A `guard` is any hook that comes before the handler. */
export type Role = 'guard' | 'handler' | 'errorHandler' | 'aside' | 'sending' | 'closing';

export interface Callee {
  readonly fn: Handler;
  /** That of its wrapper. */
  readonly length: number;
  /** For `inject` and `action`. `fn` gets what this resolves to, before Fastify's arguments. */
  readonly dependency?: Dependency<object>;
  /** Present if Tenon has to know when it is over as a hook. `position` is that of `done`. */
  readonly endingOf?: (position: number, injected?: object) => Ending;
}

/** The call whose function is on the stack. One that an app's wrapper hides takes its role. */
let enclosing: Call | undefined;

export class Call {
  protected readonly callee: Callee;
  private readonly self: unknown;
  protected readonly args: readonly unknown[];
  protected readonly current: Current;
  protected readonly replying: Replying;
  private readonly role: Role;
  protected readonly stage: Stage;
  /** Fastify is the caller. Any other may await the result, or drop it and wait for `done`. */
  protected readonly isDirect: boolean;
  /** The call that answers to Fastify for this one. */
  private readonly outermost: Call;
  private readonly startsBefore: number;
  private readonly progressBefore: number;
  /** The request must not go on from this call, since a reply has begun. */
  protected isLast = false;
  /** A synchronous handler returned nothing, though only after Tenon had waited. */
  private repliesLater = false;
  protected hasCalledDone = false;
  private isHolding = false;

  constructor(
    callee: Callee,
    role: Role | undefined,
    request: Holder,
    self: unknown,
    args: unknown[],
  ) {
    this.callee = callee;
    this.self = self;
    this.args = args;
    this.current = request[LIFE]!;
    this.replying = replyingOf(request);
    this.isDirect = role !== undefined;
    const outer = !this.isDirect && enclosing?.current === this.current ? enclosing : undefined;
    this.outermost = outer?.outermost ?? this;
    this.role = role ?? outer?.role ?? 'aside';
    this.stage = this.role === 'sending' || this.role === 'closing' ? this.role : 'handling';
    this.startsBefore = this.replying.starts;
    this.progressBefore = this.replying.progress;
  }

  run(): unknown {
    if (this.isOnTheWay && this.replying.isStopped) return undefined;
    const { current } = this;
    return current.settings.ambient ? current.lease.enter(() => this.start()) : this.start();
  }

  /** It is a step that Fastify takes on the way to the route's reply. */
  private get isOnTheWay(): boolean {
    return this.isDirect && (this.role === 'guard' || this.role === 'handler');
  }

  /** A reply that has begun needs it. The not-found handler is such a step after `callNotFound`. */
  private get isOfReply(): boolean {
    return (
      this.role === 'errorHandler' ||
      this.role === 'sending' ||
      (this.isOnTheWay && this.startsBefore > 0)
    );
  }

  protected get hasReplyBegun(): boolean {
    return this.stage === 'handling' && this.replying.progress > this.progressBefore;
  }

  private start(): unknown {
    const { callee, args } = this;
    let injected: object | undefined;
    try {
      if (callee.dependency !== undefined) injected = this.current.lease.resolve(callee.dependency);
    } catch (failure) {
      throw toThrown(failure, args);
    }
    return this.proceed(injected);
  }

  /** `injected` may be a promise. */
  protected proceed(injected: object | undefined): unknown {
    const { callee, args } = this;
    const done = args[args.length - 1];
    if (typeof done === 'function' && callee.length >= args.length)
      return this.hold(this.invoke(injected, this.withDone(done as Done)));
    if (!(injected instanceof Promise)) return this.hold(this.invoke(injected, args));
    holdEvents(args[0], injected);
    const called = this.whenReady(injected, (ready) => {
      const result = this.invoke(ready, args);
      if (result === undefined) this.outermost.repliesLater = true;
      return result;
    });
    return this.hold(called);
  }

  protected invoke(injected: object | undefined, args: readonly unknown[]): unknown {
    const before = enclosing;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- for the calls within this one
    enclosing = this;
    try {
      const { fn } = this.callee;
      return injected ? fn.call(this.self, injected, ...args) : fn.call(this.self, ...args);
    } catch (error) {
      throw injected ? toFailure(error) : error;
    } finally {
      enclosing = before;
    }
  }

  /** Waits for async dependencies. A guard or handler is dropped if a reply begins meanwhile. */
  protected whenReady(
    injected: Promise<unknown>,
    use: (ready: object) => unknown,
  ): Promise<unknown> {
    const { replying } = this;
    replying.hasWaited = true;
    if (this.isOfReply) replying.holdUp(injected, this.isDirect);
    // Fastify takes any payload with a `pipe` for a stream, and does not listen to it yet.
    const payload = this.role === 'sending' ? (this.args[2] as Partial<Readable> | null) : null;
    let streamError: Error | undefined;
    if (typeof payload?.pipe === 'function') payload.on?.('error', (e) => (streamError ??= e));
    return injected.then(
      (ready) => {
        if (streamError !== undefined) throw streamError;
        if (!this.isOnTheWay || !this.hasReplyBegun) return use(ready as object);
        this.isLast = true;
        return undefined;
      },
      (failure: unknown) => {
        throw toThrown(failure, this.args);
      },
    );
  }

  /** Counts a result as running until it settles. */
  protected hold(result: unknown): unknown {
    // A reply is no work. But a wait for it in `onResponse` must not be taken for the handler's.
    if (!isThenable(result) || (this.replying.is(result) && this.stage !== 'closing'))
      return result;
    if (!this.isDirect) return this.current.track(result, this.stage);
    // Fastify only calls `then`. A promise of our own would have it go on a tick later than it would.
    return {
      then: (resolve: Settle, reject: Settle): void => {
        this.retain();
        result.then(
          (value) => this.settle(resolve, value, false),
          (error) => this.settle(reject, error, true),
        );
      },
    };
  }

  protected retain(): void {
    this.isHolding = !this.isOverByDone;
    if (this.isHolding) this.current.start(this.stage);
  }

  protected release(): void {
    if (this.isHolding) this.current.stop(this.stage);
    this.isHolding = false;
  }

  /** A callback hook may return a promise that never settles, as `request.jwtVerify(done)` does. */
  private get isOverByDone(): boolean {
    return this.hasCalledDone && !isAsyncFunction(this.callee.fn);
  }

  /** The arguments, with a `done` that this call hears of. */
  protected withDone(done: Done): unknown[] {
    const heard: Done = (error, payload) => {
      this.hasCalledDone = true;
      if (this.isOverByDone) this.release();
      done(error, payload);
    };
    return [...this.args.slice(0, -1), heard];
  }

  /** Fastify would answer for a promise of nothing, where the plain handler would have replied later. */
  private get awaitsReply(): boolean {
    const answers = this.role === 'handler' || this.role === 'errorHandler';
    return this.repliesLater && answers && !isAsyncFunction(this.callee.fn);
  }

  private settle(next: Settle, outcome: unknown, isError: boolean): void {
    this.release();
    if (this.mustWait || (!isError && outcome === undefined && this.awaitsReply))
      this.replying.whenSent(() => next(outcome), isError);
    else next(outcome);
  }

  /** Fastify would take a reply that Tenon holds up for none, and go on to the route or reply again. */
  protected get mustWait(): boolean {
    const { hasWaited, starts } = this.replying;
    return this.isLast || (hasWaited && this.stage === 'handling' && starts > this.startsBefore);
  }
}
