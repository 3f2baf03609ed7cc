// Tells a request's scope when the app's handlers and hooks are running.
import { isThenable } from '@tenon-di/core/internal';
import { disguise, type Stage } from '@tenon-di/http/internal';
import type { FastifyReply } from 'fastify';
import { LIFE, requestScopeIn, type Current, type Holder } from './request.js';

export type Handler = (this: unknown, ...args: unknown[]) => unknown;

export const isReply = (value: unknown): value is FastifyReply =>
  (value as FastifyReply | undefined)?.then === thenOfReply;

/** How long a hook may take to call `done` before it is warned of, even if `graceMs` sets no limit. */
export const patienceOf = (current: Current): number => current.settings.graceMs ?? 5000;

/** The stage of the code that is being called. A handler of `inject` cannot tell which hook it is. */
let stageOfCall: Stage = 'handling';

export function whileClosing<T>(call: () => T): T {
  const before = stageOfCall;
  stageOfCall = 'closing';
  try {
    return call();
  } finally {
    stageOfCall = before;
  }
}

/** Counts a result as running. A reply is a thenable too, but it is no work. */
export function trackResult<T>(
  current: Current,
  result: T,
  stage = stageOfCall,
): T | Promise<unknown> {
  if (!isThenable(result) || isReply(result)) return result;
  // Asking a thenable twice may run it twice, as it does a query builder.
  const promise = Promise.resolve(result);
  current.track(promise, stage);
  return promise;
}

const tracking = new WeakSet<object>();

/** Whether a function is Tenon's, and so needs no wrapper. */
export const isTracked = (handler: object): boolean => tracking.has(handler);

/** Marks a function as Tenon's, and likewise the copy that Fastify binds to an instance. */
export function markTracked<F extends object>(handler: F, onBind?: (instance: unknown) => void): F {
  // Tracing may copy this method to its wrapper, which is then the one to bind.
  function bind(this: Handler, instance: unknown, ...args: unknown[]): Handler {
    onBind?.(instance);
    const bound = Object.assign(
      Function.prototype.bind.call(this, instance, ...args) as Handler,
      this,
    );
    return isTracked(this) ? markTracked(bound, onBind) : bound;
  }
  tracking.add(handler);
  return Object.defineProperty(handler, 'bind', {
    value: bind,
    writable: true,
    configurable: true,
  });
}

/** A plain function, because an async one would have Fastify reply for a handler that replies later. */
export function tracked(handler: Handler, stage: Stage = 'handling'): Handler {
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const current = requestScopeIn(args[0], args[1]);
    if (current === undefined) return handler.apply(this, args);
    const result = current.settings.ambient
      ? current.enter(() => handler.apply(this, args))
      : handler.apply(this, args);
    return trackResult(current, result, stage);
  }
  return markTracked(disguise(wrapper, handler.name, handler.length));
}

/** A handler that returns or awaits its reply never goes on after a disconnect. */
export function thenOfReply(
  this: FastifyReply,
  fulfilled: () => void,
  rejected?: (error: Error) => void,
): void {
  const current = (this.request as Holder)[LIFE]!;
  const { then } = Object.getPrototypeOf(this) as { then: typeof thenOfReply };
  const resuming =
    <A extends unknown[]>(callback: (...args: A) => void) =>
    (...args: A): void => {
      current.park(-1);
      callback(...args);
    };
  current.park(1);
  then.call(this, resuming(fulfilled), rejected && resuming(rejected));
}
