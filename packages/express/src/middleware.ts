import type { Container } from '@tenon-di/core';
import type { RequestScopeOptions } from '@tenon-di/http';
import { openRequestScope, readSettings, refuse } from '@tenon-di/http/internal';
import type { Request, RequestHandler } from 'express';
import { declarations } from './declarations.js';
import { REQUEST, requestScopeOf, RESPONSE } from './request.js';
import { enterAtHandlers, watchHandlers } from './tracing.js';

/** Middleware that gives each request a scope, as `req.di`, and disposes it when the request is over. */
export function tenonExpress(
  container: Container,
  options: RequestScopeOptions<Request> = {},
): RequestHandler {
  const settings = readSettings('tenonExpress', container, options);
  watchHandlers();
  if (settings.ambient) enterAtHandlers();

  const tenon: RequestHandler = (request, response, next) => {
    const outer = requestScopeOf(request);
    let current = outer?.of(container);
    if (current === undefined) {
      if (settings.host.isDisposing) return refuse(request, response);
      current = openRequestScope(settings, request, request, response);
      current.outer = outer;
      current.scope.set(REQUEST, request);
      current.scope.set(RESPONSE, response);
    }
    request.di = current.scope;
    current.lease.enter(next);
  };
  return declarations.declareAdapter(tenon, settings);
}
