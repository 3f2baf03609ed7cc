// What `inject` and `action` do at a request, in each of the roles that Fastify has for a function.
import type { Dependency } from '@tenon-di/core';
import { getSoon } from '@tenon-di/core/internal';
import { adapterMissing, declaredBy, disguise } from '@tenon-di/http/internal';
import type { FastifyReply } from 'fastify';
import { runToDone, runToPromise, type Callee, type Done, type HookRun } from './hook-end.js';
import { trackedUntilDone } from './on-response.js';
import { isRefused, openLate } from './opening.js';
import { noteBinding } from './registrations.js';
import { replyTo, requestScopeIn, type Current } from './request.js';
import { isReply, markTracked, trackResult, type Handler } from './running.js';
import { declarations } from './verify-app.js';

/**
 * `length` counts the parameters that follow the dependencies. For a method it is only expected:
 * `calleeFor` tells, once there is an instance.
 */
export function injecting(
  dependency: Dependency<object>,
  handler: Handler,
  length: number,
  calleeFor: (injected: object) => Callee,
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
    const done = args.at(-1);
    // Its dependencies are going, and its failure would take the place of the 503.
    if (isRefused(args[0]) && typeof done === 'function') return (done as Done)();
    const reply = openOrFail(args);
    // Fastify has already taken this hook from the list that was tracked just now.
    const isOnResponse = reply.raw.writableEnded && typeof args[2] === 'function';
    return (isOnResponse ? trackedUntilDone(reply.server, wrapper) : wrapper).apply(self, args);
  }

  /** A hook has to end in exactly one way: by its promise or by `done`. */
  function callHook(self: unknown, current: Current, injected: object, args: unknown[]): unknown {
    const done = args.at(-1) as Done;
    const runOf = (ready: object): HookRun => ({
      current,
      args,
      callee: calleeFor(ready),
      call: (callback) => handler.call(self, ready, ...args.slice(0, -1), callback),
    });
    // The way goes by the length that others see, and the callee is made to fit.
    if (length < args.length) {
      const run = (ready: object): Promise<unknown> => runToPromise(runOf(ready));
      return trackResult(current, injected instanceof Promise ? injected.then(run) : run(injected));
    }
    const run = (ready: object): unknown => runToDone(runOf(ready), done);
    if (injected instanceof Promise) void trackResult(current, injected.then(run).catch(done));
    else run(injected);
    return undefined;
  }

  declarations.declare(disguise(wrapper, handler.name, length), dependency);
  return markTracked(wrapper, (instance) => noteBinding(instance, declaredBy(wrapper)!));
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
