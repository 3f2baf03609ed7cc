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
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { requestScopeOf } from './request.js';

/** A handler that gets its dependencies from the request's scope, and holds that while it runs. */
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
  const dependency = toDependency(dependencies, handler);
  const injecting: RequestHandler<Params, ResponseBody, Body, Query, Locals> = (
    request,
    response,
    next,
  ) => {
    const current = requestScopeOf(request);
    if (current === undefined)
      return next(adapterMissing('tenonExpress', 'app.use(tenonExpress(container))'));
    // Express 4 does not see a rejection, and `next` takes a falsy error for success.
    const fail = (error: unknown): void =>
      next(error || new Error('The handler failed with no error.'));
    const call = (injected: object): unknown =>
      handler(injected as Injected<D>, request, response, next);
    current.enter(() => {
      try {
        const injected = getSoon(current.scope, dependency);
        const result = injected instanceof Promise ? injected.then(call) : call(injected);
        if (isThenable(result)) current.track(Promise.resolve(result).catch(fail));
      } catch (error) {
        fail(error);
      }
    });
  };
  return declare(injecting, dependency);
}

/** A handler that resolves `controller` from the request's scope and calls one of its methods. */
export function action<T>(
  controller: Key<T>,
  method: MethodsOf<T, [never, never, NextFunction]>,
): RequestHandler {
  return inject({ controller }, callMethod(method));
}
