import { scopeValue, type Scope, type ScopeValue } from '@tenon-di/core';
import { Lease, shared } from '@tenon-di/core/internal';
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

/** By way of `req.di`, since one more property on an Express request would cost more. */
export const requestScopeOf = (request: object): RequestScope<Request> | undefined =>
  Lease.lesseeOf((request as Partial<Request>).di) as RequestScope<Request> | undefined;
