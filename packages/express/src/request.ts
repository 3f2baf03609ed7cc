import { scopeValue, type Scope, type ScopeValue } from '@tenon-di/core';
import { scopeValues, shared, storeOf } from '@tenon-di/core/internal';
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
export const REQUEST: ScopeValue<Request> = shared('express.REQUEST.v1', () =>
  scopeValue('REQUEST'),
);
/** The Express response of the current scope. */
export const RESPONSE: ScopeValue<Response> = shared('express.RESPONSE.v1', () =>
  scopeValue('RESPONSE'),
);

/** The way from `req.di` to its life. One more property on an Express request costs more than this. */
const LIFE = Symbol('tenon.requestScope');

export function requestScopeOf(request: object): RequestScope<Request> | undefined {
  const store = storeOf((request as Partial<Request>).di);
  return store && (scopeValues.read(store, LIFE) as RequestScope<Request> | undefined);
}

export function link(current: RequestScope<Request>): void {
  scopeValues.set(storeOf(current.scope)!, LIFE, current);
}
