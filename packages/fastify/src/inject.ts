import type { Key } from '@tenon-di/core';
import {
  callMethod,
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
import type { Handler } from './call.js';
import { writtenMethod, type Written } from './endings.js';
import { injecting } from './injecting.js';
import type {
  AlsoFrom,
  AsAbortHook,
  HookRest,
  MistakenRoute,
  OnlyWith,
  ResultOf,
  RouteHooks,
  Supplied,
  Taking,
} from './slot.js';

/** A handler that gets its dependencies from the request's scope, and holds that while it runs. */
export function inject<const D extends Dependencies, Slot>(
  dependencies: D & OnlyWith<MistakenRoute<Slot>>,
  handler: Taking<Injected<D>, MistakenRoute<Slot>>,
): MistakenRoute<Slot> & AlsoFrom<Slot, Slot>;
/** The same where the request comes second: for an error handler or a WebSocket. */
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
  First = unknown,
  Rest extends unknown[] = [
    reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
  ],
  SecondsMethod = never,
>(
  dependencies: D & OnlyWith<SecondsMethod>,
  handler: (
    this: FastifyInstance<Server, RawRequest, RawReply, FastifyBaseLogger, Types>,
    injected: Injected<D>,
    first: First,
    request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
    ...rest: Rest
  ) => Result,
): ((
  first: First,
  request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
  ...rest: Rest
) => Result) &
  AlsoFrom<Route, (first: never, second: { method: SecondsMethod }) => unknown>;
/** A handler or hook that gets its dependencies from the request's scope, and holds that while it runs. */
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
  RouteHookRest extends unknown[] = never,
  SlotRest extends unknown[] = never,
  // Nothing is inferred beside explicit type arguments, and then this is a route's handler.
  Inferred = never,
  Rest extends unknown[] = [Inferred] extends [never] ? [] : HookRest<RouteHookRest, SlotRest>,
  Declared extends unknown[] = unknown[],
>(
  dependencies: D & AlsoFrom<Route, Inferred>,
  handler: ((
    this: FastifyInstance<Server, RawRequest, RawReply, FastifyBaseLogger, Types>,
    injected: Injected<D>,
    request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
    reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
    ...rest: Rest
  ) => Result) &
    AlsoFrom<Route, (injected: never, ...args: Declared) => unknown>,
): AsAbortHook<Declared, FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>, Result> &
  ((
    request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
    reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
    ...rest: Supplied<Rest>
  ) => Result) &
  AlsoFrom<Route, (request: never, reply: never, ...rest: SlotRest) => unknown> &
  AlsoFrom<
    Route,
    RouteHooks<
      (
        request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
        reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
        ...rest: RouteHookRest
      ) => void
    >
  > &
  AlsoFrom<
    Route,
    {
      errorHandler?: (
        error: never,
        request: FastifyRequest<Route, Server, RawRequest, Schema, Types, Config>,
        reply: FastifyReply<Route, Server, RawRequest, RawReply, Config, Schema, Types>,
      ) => unknown;
    }
  >;
/**
 * A handler or hook that gets its dependencies from the request's scope, and holds that while it
 * runs. `handler` gets an object of them, and then Fastify's own arguments, as in
 * `inject({ orders: Orders }, ({ orders }, request, reply) => orders.list())`.
 *
 * For a route, a hook or an error handler, those arguments have Fastify's types. Annotate any
 * others.
 */
export function inject<const D extends Dependencies, Arguments extends unknown[], Result>(
  dependencies: D,
  handler: (injected: Injected<D>, ...args: Arguments) => Result,
): (...args: Arguments) => Result;
export function inject(dependencies: Dependencies, handler: (...args: never) => unknown): Handler {
  const dependency = toDependency(dependencies, handler);
  const written: Written = { fn: handler, skipped: 1 };
  return injecting(dependency, handler as Handler, written, () => written);
}

/** The first two parameters of an error handler or a WebSocket handler. */
type RequestSecond = [Error | { send: unknown }, unknown] | [unknown, { routeOptions: unknown }];

type ActionsOf<T> = MethodsOf<T, [never, never, never, never], FastifyRequest, RequestSecond>;

/** A handler that resolves `controller` from the request's scope and calls one of its methods. */
export function action<T, Method extends ActionsOf<T>, Expected>(
  controller: Key<T>,
  method: Method,
): (request: unknown, reply: unknown) => unknown extends Expected ? ResultOf<T[Method]> : Expected;
/** The same, with the type of its result stated. */
export function action<T, Result = unknown>(
  controller: Key<T>,
  method: ActionsOf<T>,
): (request: unknown, reply: unknown) => Result;
export function action(controller: Key, method: PropertyKey): Handler {
  const call = callMethod(controller, method);
  const dependency = toDependency({ controller }, call);
  const { prototype } = controller as { prototype?: object };
  return injecting(dependency, call as Handler, writtenMethod(prototype, method), (injected) =>
    writtenMethod((injected as { controller: object }).controller, method),
  );
}
