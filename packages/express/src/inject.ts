import type { Key } from '@tenon-di/core';
import {
  adapterMissing,
  callMethod,
  disguise,
  toDependency,
  type Dependencies,
  type Injected,
  type MethodsOf,
} from '@tenon-di/http/internal';
import type {
  ErrorRequestHandler,
  NextFunction,
  Request,
  RequestHandler,
  RequestParamHandler,
  Response,
} from 'express';
import { declarations } from './declarations.js';
import { holdResponse } from './held-response.js';
import { requestScopeOf } from './request.js';
import { fail, run } from './run.js';

/**
 * A handler that gets its dependencies from the request's scope, and holds that while it runs.
 * `handler` gets an object of them, and then Express's own arguments, as in
 * `inject({ orders: Orders }, ({ orders }, req, res) => res.json(orders.list()))`.
 */
export function inject<
  const D extends Dependencies,
  Params = Record<string, string>,
  ResponseBody = unknown,
  Body = Request['body'],
  Query = Request['query'],
  Locals extends Response['locals'] = Response['locals'],
>(
  dependencies: D,
  handler: (
    injected: Injected<D>,
    request: Request<Params, ResponseBody, Body, Query, Locals>,
    response: Response<ResponseBody, Locals>,
    next: NextFunction,
  ) => unknown,
): RequestHandler<Params, ResponseBody, Body, Query, Locals> {
  return asHandler('inject', dependencies, handler, 3);
}

/** Error middleware with dependencies. If they cannot be had, the error passes on unchanged. */
export function injectError<
  const D extends Dependencies,
  Failure = unknown,
  Params = Record<string, string>,
  ResponseBody = unknown,
  Body = Request['body'],
  Query = Request['query'],
  Locals extends Response['locals'] = Response['locals'],
>(
  dependencies: D,
  handler: (
    injected: Injected<D>,
    error: Failure,
    request: Request<Params, ResponseBody, Body, Query, Locals>,
    response: Response<ResponseBody, Locals>,
    next: NextFunction,
  ) => unknown,
): ErrorRequestHandler<Params, ResponseBody, Body, Query, Locals> {
  const dependency = toDependency(dependencies, handler, 'injectError');
  function injecting(
    error: unknown,
    request: object,
    response: object,
    next: NextFunction,
  ): unknown {
    const current = requestScopeOf(request);
    // The error may come from middleware before the adapter, or from the adapter itself.
    if (current === undefined) return next(error);
    const call = (injected: object): unknown =>
      (handler as Handler)(injected, error, request, response, next);
    const unresolved = (failure: unknown): void => {
      process.emitWarning(`An error handler did not get its dependencies: ${String(failure)}`);
      next(error);
    };
    return run(current, dependency, request, next, call, unresolved, (ready) =>
      holdResponse(response as Response, ready),
    );
  }
  return declarations.declare(disguise(injecting, handler, 4), dependency);
}

/** A callback for `router.param`, with dependencies. */
export function injectParam<
  const D extends Dependencies,
  Params = Record<string, string>,
  ResponseBody = unknown,
  Body = Request['body'],
  Query = Request['query'],
  Locals extends Response['locals'] = Response['locals'],
>(
  dependencies: D,
  handler: (
    injected: Injected<D>,
    request: Request<Params, ResponseBody, Body, Query, Locals>,
    response: Response<ResponseBody, Locals>,
    next: NextFunction,
    value: string,
    name: string,
  ) => unknown,
): RequestParamHandler {
  return asHandler('injectParam', dependencies, handler, 5);
}

/** A handler that resolves `controller` from the request's scope and calls one of its methods. */
export function action<T>(
  controller: Key<T>,
  method: MethodsOf<T, [never, never, NextFunction], Request>,
): RequestHandler {
  return inject({ controller }, callMethod(controller, method));
}

type Handler = (injected: object, ...args: unknown[]) => unknown;

function asHandler(
  caller: string,
  dependencies: Dependencies,
  handler: (...args: never) => unknown,
  length: number,
): (request: object, response: object, next: NextFunction, ...rest: unknown[]) => void {
  const dependency = toDependency(dependencies, handler, caller);
  function injecting(
    request: object,
    response: object,
    next: NextFunction,
    ...rest: unknown[]
  ): unknown {
    const current = requestScopeOf(request);
    if (current === undefined) {
      const missing = adapterMissing('tenonExpress', 'app.use(tenonExpress(container))');
      return fail(missing, request, next);
    }
    const raw = response as Partial<Response> | undefined;
    const hadBegun = raw?.headersSent;
    return run(current, dependency, request, next, (injected) => {
      // Something else answered while the dependencies were being made, as a timeout does.
      if (raw?.headersSent !== hadBegun && typeof next === 'function')
        throw new Error(
          `${handler.name || 'A handler'} did not run, because the response began while it waited for its dependencies.`,
        );
      return (handler as Handler)(injected, request, response, next, ...rest);
    });
  }
  return declarations.declare(disguise(injecting, handler, length), dependency);
}
