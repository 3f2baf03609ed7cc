// One call of an app's handler or hook. It gets its dependencies, if it has any, and holds the
// request's scope while it runs. Where Tenon makes something wait, the request fails closed.
import type { Dependency } from '@tenon-di/core';
import { isAsyncFunction, isThenable } from '@tenon-di/core/internal';
import { Offered, takesError, toFailure, type Stage } from '@tenon-di/http/internal';
import type { Ending } from './endings.js';
import { Overdue } from './overdue.js';
import { replyingOf, type Replying } from './replying.js';
import { LIFE, toThrown, type Current, type Holder } from './request.js';
import { holdEvents } from './websocket.js';

export type Handler = (this: unknown, ...args: unknown[]) => unknown;
type Done = (error?: unknown, payload?: unknown) => void;
type Settle = (outcome: unknown) => void;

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
const seenToCallDone = new WeakSet<Callee>();

export class Call {
  private readonly callee: Callee;
  private readonly self: unknown;
  private readonly args: readonly unknown[];
  private readonly current: Current;
  private readonly replying: Replying;
  private readonly role: Role;
  private readonly stage: Stage;
  /** Fastify is the caller. Any other may await the result, or drop it and wait for `done`. */
  private readonly isDirect: boolean;
  /** The call that answers to Fastify for this one. */
  private readonly outermost: Call;
  private readonly startsBefore: number;
  private readonly progressBefore: number;
  /** The request must not go on from this call, since a reply has begun. */
  private isLast = false;
  /** A synchronous handler returned nothing, though only after Tenon had waited. */
  private repliesLater = false;
  private hasCalledDone = false;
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

  private get hasReplyBegun(): boolean {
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
    const done = args[args.length - 1];
    if (callee.endingOf !== undefined && typeof done === 'function') {
      if (this.isDirect) return this.runHook(injected, done as Done);
      const closed = this.failingClosed(done as Done);
      // What others see of its length tells them whether it takes `done`.
      return callee.length < args.length
        ? this.promise(injected, closed)
        : this.runHook(injected, closed);
    }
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

  private invoke(injected: object | undefined, args: readonly unknown[]): unknown {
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
  private whenReady(injected: Promise<unknown>, use: (ready: object) => unknown): Promise<unknown> {
    const { replying } = this;
    replying.hasWaited = true;
    if (this.isDirect && this.isOfReply) replying.holdUp(injected);
    return injected.then(
      (ready) => {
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
  private hold(result: unknown): unknown {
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

  private retain(): void {
    this.isHolding = !this.isOverByDone;
    if (this.isHolding) this.current.start(this.stage);
  }

  private release(): void {
    if (this.isHolding) this.current.stop(this.stage);
    this.isHolding = false;
  }

  /** A callback hook may return a promise that never settles, as `request.jwtVerify(done)` does. */
  private get isOverByDone(): boolean {
    return this.hasCalledDone && !isAsyncFunction(this.callee.fn);
  }

  /** The arguments, with a `done` that this call hears of. */
  private withDone(done: Done): unknown[] {
    const heard: Done = (error, payload) => {
      this.hasCalledDone = true;
      if (this.isOverByDone) this.release();
      done(error, payload);
    };
    return [...this.args.slice(0, -1), heard];
  }

  /**
   * The app may call a guard with a callback that goes on whatever it is given, since the plain guard
   * calls that only to allow. A failure then goes to Fastify in its place.
   */
  private failingClosed(done: Done): Done {
    return (error, payload) => {
      if (!error || this.hasCalledDone || this.stage !== 'handling' || takesError(done))
        return done(error, payload);
      void this.replying.reply.send(
        error instanceof Error ? error : new Error('A guard failed.', { cause: error }),
      );
    };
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
  private get mustWait(): boolean {
    const { hasWaited, starts } = this.replying;
    return this.isLast || (hasWaited && this.stage === 'handling' && starts > this.startsBefore);
  }

  /** Runs a hook for a caller that does not expect it to take `done`, but may yet wait for that. */
  private promise(injected: object | undefined, done: Done): Promise<unknown> {
    const { current } = this;
    let [isOver, isParked] = [false, false];
    this.replying.hasWaited = true;
    const offered = new Offered((resolve, reject: Settle) => {
      const end: Done = (error, payload) => {
        isOver = true;
        if (isParked) current.park(-1);
        // A microtask later, by when the caller has had the promise.
        void Promise.resolve().then(() => {
          if (!offered.isAwaited && (error || this.hasCalledDone)) done(error, payload);
          else if (error) reject(error);
          else resolve(payload);
        });
      };
      // A guard that denies never ends, so the calls around it must not keep the scope for it.
      const park = (): void => {
        if (!isOver && !isParked) current.park(1);
        isParked ||= !isOver;
      };
      try {
        this.runHook(injected, end, park);
      } catch (error) {
        end(error);
      }
    });
    return offered;
  }

  /** Calls `done` at most once. `onIdle` is told when the hook no longer runs, and yet is not over. */
  private runHook(injected: object | undefined, done: Done, onIdle?: () => void): unknown {
    const { callee, current, replying, stage } = this;
    const { raw } = replying.reply;
    let isOver = false;
    let overdue: Overdue | undefined;

    const end: Done = (error, payload) => {
      if (isOver) return;
      isOver = true;
      if (overdue !== undefined) raw.off('finish', overdue.end);
      overdue?.end();
      if (!this.mustWait) return done(error, payload);
      onIdle?.();
      replying.whenSent(() => done(error, payload), Boolean(error));
    };
    const fail = (error: unknown): void => end(toFailure(error));
    const ownDone: Done = (error, payload) => {
      if (stage === 'closing') seenToCallDone.add(callee);
      end(error, payload);
    };
    const awaitDone = (ending: Ending): void => {
      if (isOver) return;
      onIdle?.();
      if (this.hasReplyBegun) return;
      overdue = new Overdue(
        current,
        callee.fn.name.replace(/^bound /, ''),
        ownDone,
        stage === 'closing',
      );
      if (stage !== 'closing') raw.once('finish', overdue.end);
      // It may be right never to call `done`, so it must not hold up the app's close.
      else if (ending === 'either' && !seenToCallDone.has(callee))
        current.lease.onShutdown(overdue.end);
    };

    const run = (ready: object | undefined): unknown => {
      const ending = callee.endingOf!(this.args.length - 1, ready);
      const returned = (payload: unknown): void => {
        if (ending === 'done') return awaitDone(ending);
        // Fastify never goes on from a hook that has replied and not called `done`.
        if (ending !== 'promise' && this.hasReplyBegun) this.isLast = true;
        end(null, payload);
      };
      const call = (): unknown => this.invoke(ready, this.withDone(ownDone));
      const result = ending === 'return' ? replying.watchDuring(call) : call();
      const isPromise = isThenable(result) && !(ending === 'done' && replying.is(result));
      if (!isPromise && ending !== 'return') awaitDone(ending);
      // What becomes of a plain hook's result is up to Fastify.
      else if (ready === undefined) return this.hold(result);
      else if (!isPromise) returned(result);
      else {
        this.retain();
        Promise.resolve(result).then(
          (payload) => (this.release(), returned(payload)),
          (error) => (this.release(), fail(error)),
        );
      }
      return undefined;
    };
    if (!(injected instanceof Promise)) {
      // Tracing may wait for the reply from inside an `onResponse` hook, and that wait is the hook's.
      if (stage === 'closing') current.start(stage);
      try {
        return run(injected);
      } finally {
        if (stage === 'closing') current.stop(stage);
      }
    }
    let hasRun = false;
    const waited = this.whenReady(injected, (ready) => ((hasRun = true), run(ready)));
    void current.track(waited, stage).then(() => hasRun || end(), fail);
    return undefined;
  }
}
