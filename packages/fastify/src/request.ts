import { scopeValue, type Scope, type ScopeValue } from '@tenon-di/core';
import type { RequestScope } from '@tenon-di/http/internal';
import type { FastifyReply, FastifyRequest } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    /** The request's scope. It is `undefined` if a hook replied before Tenon's ran. */
    di: Scope;
  }
}

/** The Fastify request of the current scope. */
export const REQUEST: ScopeValue<FastifyRequest> = scopeValue('REQUEST');
/** The Fastify reply of the current scope. */
export const REPLY: ScopeValue<FastifyReply> = scopeValue('REPLY');

export const LIFE = Symbol('tenon.requestScope');
export type Current = RequestScope<FastifyRequest>;
export type Holder = { [LIFE]?: Current };

/** The request is the first argument of a handler, but the second of a WebSocket or error handler. */
export function requestScopeIn(first: unknown, second?: unknown): Current | undefined {
  return (first as Holder | undefined)?.[LIFE] ?? (second as Holder | undefined)?.[LIFE];
}
