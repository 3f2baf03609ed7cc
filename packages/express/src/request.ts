import { scopeValue, type Scope, type ScopeValue } from '@tenon-di/core';
import type { RequestScope } from '@tenon-di/http/internal';
import type { Request, Response } from 'express';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- how Express takes additions
  namespace Express {
    interface Request {
      /** The request's scope, from `tenonExpress` on. */
      di: Scope;
    }
  }
}

/** The Express request of the current scope. */
export const REQUEST: ScopeValue<Request> = scopeValue('REQUEST');
/** The Express response of the current scope. */
export const RESPONSE: ScopeValue<Response> = scopeValue('RESPONSE');

const LIFE = Symbol('tenon.requestScope');
type Holder = { [LIFE]?: RequestScope<Request> };

export const requestScopeOf = (request: object): RequestScope<Request> | undefined =>
  (request as Holder)[LIFE];

export function attach(request: Request, current: RequestScope<Request>): void {
  (request as Holder)[LIFE] = current;
  request.di = current.scope;
}
