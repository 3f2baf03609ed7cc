import { scopeValue, type Scope, type ScopeValue } from '@tenon-di/core';
import { Lease, shared } from '@tenon-di/core/internal';
import type { FetchScope } from '@tenon-di/fetch/internal';
import { adapterMissing } from '@tenon-di/http/portable';
import type { Context } from 'hono';

declare module 'hono' {
  interface ContextVariableMap {
    /** The request's scope, from `tenonHono` on. */
    di: Scope;
  }
}

/** The Hono context of the current scope. */
export const CONTEXT: ScopeValue<Context> = shared('hono.CONTEXT.v1', () => scopeValue('CONTEXT'));

export const requestScopeOf = (c: Context): FetchScope<Context> | undefined =>
  Lease.lesseeOf(c.get('di')) as FetchScope<Context> | undefined;

export function requireRequestScope(c: Context): FetchScope<Context> {
  const current = requestScopeOf(c);
  if (current === undefined) throw adapterMissing('tenonHono', 'app.use(tenonHono(container))');
  return current;
}
