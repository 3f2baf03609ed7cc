import type { Key } from '@tenon-di/core';
import { getSoon, isThenable } from '@tenon-di/core/internal';
import {
  adapterMissing,
  callMethod,
  declare,
  toDependency,
  type Dependencies,
  type Injected,
  type MethodsOf,
} from '@tenon-di/http/internal';
import type {
  ContextConfigDefault,
  FastifyBaseLogger,
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  FastifySchema,
  FastifyTypeProvider,
  FastifyTypeProviderDefault,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerBase,
  RawServerDefault,
  RouteGenericInterface,
} from 'fastify';
import { requestScopeIn } from './request.js';
import { isReply, trackResult, type Handler } from './running.js';

/** A handler that gets its dependencies from the request's scope, and holds that while it runs. */
export function inject<
  const D extends Dependencies,
  Result,
  Route extends RouteGenericInterface = RouteGenericInterface,
  Server extends RawServerBase = RawServerDefault,
  RawRequest extends RawRequestDefaultExpression<Server> = RawRequestDefaultExpression<Server>,
  RawReply extends RawReplyDefaultExpression<Server> = RawReplyDefaultExpression<Server>,
  Schema extends FastifySchema = FastifySchema,
  Types extends FastifyTypeProvider = FastifyTypeProviderDefault,
  Config = ContextConfigDefault,
>(
  dependencies: D,
  handler: (
    this: FastifyInstance<Server, RawRequest, RawReply, FastifyBaseLogger, Types>,
    injected: Injected<D>,
    request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
    reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
  ) => Result,
): (
  request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
  reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
) => Result;
/** The same for other arguments, such as a WebSocket's. Annotate them. */
export function inject<const D extends Dependencies, Arguments extends unknown[], Result>(
  dependencies: D,
  handler: (injected: Injected<D>, ...args: Arguments) => Result,
): (...args: Arguments) => Result;
export function inject(dependencies: Dependencies, handler: (...args: never) => unknown): Handler {
  const dependency = toDependency(dependencies, handler);

  function trackedByTenon(this: unknown, ...args: unknown[]): unknown {
    const current = requestScopeIn(args[0], args[1]);
    if (current === undefined) {
      throw adapterMissing('tenonFastify', 'await app.register(tenonFastify, { container })');
    }
    const call = (injected: object): unknown => (handler as Handler).call(this, injected, ...args);
    const last = args.at(-1);
    const result = current.enter(() => {
      const injected = getSoon(current.scope, dependency);
      if (!(injected instanceof Promise)) return call(injected);
      // A handler that returns nothing replies later. Fastify waits for that only if it gets the
      // reply back, and would otherwise send an empty response.
      return injected.then((ready: object) => {
        const returned = call(ready);
        return returned === undefined && isReply(last) ? last : returned;
      });
    });
    const outcome = trackResult(current, result);
    if (typeof last !== 'function') return outcome;

    // As a hook, it has to end in exactly one way: by its promise or by `done`.
    const takesDone = handler.length > args.length;
    if (!takesDone) return isThenable(outcome) ? outcome : Promise.resolve(outcome);
    if (outcome instanceof Promise) outcome.catch(last as (error: unknown) => void);
    return undefined;
  }
  return declare(trackedByTenon, dependency);
}

/** A handler that resolves `controller` from the request's scope and calls one of its methods. */
export function action<T, Result = unknown>(
  controller: Key<T>,
  method: MethodsOf<T, [never, never]>,
): (request: unknown, reply: unknown) => Result {
  return inject({ controller }, callMethod(method)) as (request: unknown, reply: unknown) => Result;
}
