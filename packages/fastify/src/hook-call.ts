// The call of a hook whose end Tenon has to know: to wait for its dependencies, to let it do without
// `done`, or to hold the scope until it calls that.
import { isThenable } from '@tenon-di/core/internal';
import { Offered, takesError, toFailure } from '@tenon-di/http/internal';
import { Call, type Callee, type Done, type Role, type Settle } from './call.js';
import type { Ending } from './endings.js';
import { Overdue } from './overdue.js';
import type { Holder } from './request.js';

const seenToCallDone = new WeakSet<Callee>();

/** Calls one of an app's functions. It is taken for a hook if its last argument could be `done`. */
export function call(
  callee: Callee,
  role: Role | undefined,
  request: Holder,
  self: unknown,
  args: unknown[],
): unknown {
  const isHook = callee.endingOf !== undefined && typeof args[args.length - 1] === 'function';
  return new (isHook ? HookCall : Call)(callee, role, request, self, args).run();
}

class HookCall extends Call {
  /** Whether its caller is on the stack, and so gets what is thrown. */
  private isBeingCalled = true;

  protected override proceed(injected: object | undefined): unknown {
    const done = this.failingClosed(this.args.at(-1) as Done);
    try {
      // What others see of its length tells them whether it takes `done`.
      return this.isDirect || this.callee.length >= this.args.length
        ? this.runHook(injected, done)
        : this.promise(injected, done);
    } finally {
      this.isBeingCalled = false;
    }
  }

  /** Has each failure reach Fastify, also one that the caller of the plain hook would have got as a throw. */
  private failingClosed(done: Done): Done {
    const isOfApp = !this.isDirect && this.stage === 'handling';
    const send = (error: unknown): void =>
      void this.replying.reply.send(
        error instanceof Error ? error : new Error('A guard failed.', { cause: error }),
      );
    return (error, payload) => {
      // The app's callback may go on whatever it is given, since the plain guard calls it only to allow.
      if (error && isOfApp && !this.hasCalledDone && !takesError(done)) return send(error);
      try {
        done(error, payload);
      } catch (thrown) {
        if (this.isBeingCalled) throw thrown;
        // What follows the hook has failed, as the writing of a bad header does.
        (isOfApp ? send : done)(toFailure(thrown));
      }
    };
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
      const invoke = (): unknown => this.invoke(ready, this.withDone(ownDone));
      const result = ending === 'return' ? replying.watchDuring(invoke) : invoke();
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
