// Tells a request's scope when the app's handlers and hooks are running.
import { isThenable } from '@tenon-di/core/internal';
import type { FastifyReply } from 'fastify';
import { LIFE, requestScopeIn, type Current, type Holder } from './request.js';

export type Handler = (this: unknown, ...args: unknown[]) => unknown;

export const isReply = (value: unknown): value is FastifyReply =>
  (value as FastifyReply | undefined)?.then === thenOfReply;

/** Counts a result as running. A reply is a thenable too, but it is no work. */
export function trackResult<T>(current: Current, result: T, isFirm = false): T | Promise<unknown> {
  if (!isThenable(result) || isReply(result)) return result;
  // Asking a thenable twice may run it twice, as it does a query builder.
  const promise = Promise.resolve(result);
  current.track(promise, isFirm);
  return promise;
}

/** By name, which outlasts Fastify's `bind`. Tracking twice would only be slower. */
export const isTracked = ({ name }: { name: string }): boolean => name.endsWith('trackedByTenon');

/** A plain function, because an async one would have Fastify reply for a handler that replies later. */
export function tracked(handler: Handler, isFirm = false): Handler {
  return function trackedByTenon(...args) {
    const current = requestScopeIn(args[0], args[1]);
    if (current === undefined) return handler.apply(this, args);
    const result = current.settings.ambient
      ? current.enter(() => handler.apply(this, args))
      : handler.apply(this, args);
    return trackResult(current, result, isFirm);
  };
}

/** The response is over by `onResponse`, so a hook with a callback has to be counted too. */
export function trackedUntilDone(hook: Handler): Handler {
  if (hook.length < 3) return tracked(hook, true);
  function untilDone(this: unknown, request: unknown, reply: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const done = (error?: Error): void => (error ? reject(error) : resolve(undefined));
      const result = hook.call(this, request, reply, done);
      if (isThenable(result)) result.then(resolve, reject);
    });
  }
  return tracked(untilDone, true);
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
