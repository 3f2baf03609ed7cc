// What `inject` and `action` do at a request, in each of the roles that Fastify has for a function.
import type { Dependency } from '@tenon-di/core';
import { getSoon, isThenable } from '@tenon-di/core/internal';
import { adapterMissing, declaredBy, disguise } from '@tenon-di/http/internal';
import type { FastifyReply } from 'fastify';
import { trackedUntilDone } from './on-response.js';
import { openLate } from './opening.js';
import { noteBinding } from './registrations.js';
import { replyTo, requestScopeIn, type Current } from './request.js';
import { isReply, markTracked, trackResult, type Handler } from './running.js';
import { declarations } from './verify-app.js';

type Done = (error?: unknown, payload?: unknown) => void;

/**
 * `length` counts the parameters that follow the dependencies. For a method it is only expected:
 * `lengthFor` tells, once there is an instance.
 */
export function injecting(
  dependency: Dependency<object>,
  handler: Handler,
  length: number,
  lengthFor: (injected: object) => number,
): Handler {
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const current = requestScopeIn(args[0], args[1]);
    if (current === undefined) return callUnopened(this, args);
    return current.enter(() => {
      let injected: object;
      try {
        injected = getSoon(current.scope, dependency);
      } catch (failure) {
        throw toThrown(failure, args);
      }
      const last = args.at(-1);
      if (typeof last === 'function') return callHook(this, current, injected, args);
      if (!(injected instanceof Promise))
        return trackResult(current, handler.call(this, injected, ...args));
      const called = injected.then(
        (ready: object) => {
          // A handler that returns nothing replies later. Fastify waits for that only if it gets
          // the reply back, and would otherwise send an empty response.
          const returned = handler.call(this, ready, ...args);
          return returned === undefined && isReply(last) ? last : returned;
        },
        (failure: unknown) => {
          throw toThrown(failure, args);
        },
      );
      return trackResult(current, called);
    });
  }

  function callUnopened(self: unknown, args: unknown[]): unknown {
    const reply = openOrFail(args);
    // Fastify has already taken this hook from the list that was tracked just now.
    const isOnResponse = reply.raw.writableEnded && typeof args[2] === 'function';
    return (isOnResponse ? trackedUntilDone(reply.server, wrapper) : wrapper).apply(self, args);
  }

  /** A hook has to end in exactly one way: by its promise or by `done`. */
  function callHook(self: unknown, current: Current, injected: object, args: unknown[]): unknown {
    const done = args.at(-1) as Done;
    const takesDone = (ready: object): boolean => lengthFor(ready) >= args.length;
    const call = (ready: object, callback = done): unknown =>
      handler.call(self, ready, ...args.slice(0, -1), callback);
    let byDone: boolean, result: unknown;
    if (injected instanceof Promise) {
      // The way has to be chosen before the method is known, which is then made to fit.
      byDone = length >= args.length;
      result = injected.then(async (ready: object) => {
        if (takesDone(ready) === byDone) return call(ready);
        if (byDone) return done(null, await call(ready));
        return untilDone(current, (callback) => call(ready, callback));
      });
    } else {
      byDone = takesDone(injected);
      result = call(injected);
    }
    const outcome = trackResult(current, result);
    if (!byDone) return isThenable(outcome) ? outcome : Promise.resolve(outcome);
    if (outcome instanceof Promise) outcome.catch(done);
    return undefined;
  }

  declarations.declare(disguise(wrapper, handler.name, length), dependency);
  return markTracked(wrapper, (instance) => noteBinding(instance, declaredBy(wrapper)!));
}

/** A guard that denies never calls `done`, so the wait for that must not keep the scope. */
function untilDone(current: Current, call: (done: Done) => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const fail = reject as (error: unknown) => void;
    current.park(1);
    const result = call((error, payload) => (error ? fail(error) : resolve(payload)));
    if (result instanceof Promise) result.catch(fail);
  }).finally(() => current.park(-1));
}

function openOrFail(args: readonly unknown[]): FastifyReply {
  try {
    const reply = openLate(args);
    if (reply !== undefined) return reply;
    throw adapterMissing('tenonFastify', 'await app.register(tenonFastify, { container })');
  } catch (failure) {
    throw toThrown(failure, args);
  }
}

/** An error handler that cannot get its dependencies passes its error on to the next. */
function toThrown(failure: unknown, [error, request, next]: readonly unknown[]): unknown {
  const reply = replyTo(request, next);
  if (reply === undefined) return failure;
  reply.log.error({ err: failure }, 'an error handler did not get its dependencies');
  return error;
}
