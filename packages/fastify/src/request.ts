import { scopeValue, type Container, type Scope, type ScopeValue } from '@tenon-di/core';
import type { RequestScope, Settings } from '@tenon-di/http/internal';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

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

export const SETTINGS = Symbol('tenon.settings');
export type Served = FastifyInstance & { [SETTINGS]?: Settings<FastifyRequest> };

/** That of the nearest plugin: a context inherits from the one around it. */
export const containerOf = (instance: Served): Container | undefined =>
  instance[SETTINGS]?.container;

export const LIFE = Symbol('tenon.requestScope');
export type Current = RequestScope<FastifyRequest>;
export type Holder = { [LIFE]?: Current };

/** The request is the first argument of a handler, but the second of a WebSocket or error handler. */
export function requestScopeIn(first: unknown, second?: unknown): Current | undefined {
  return (first as Holder | undefined)?.[LIFE] ?? (second as Holder | undefined)?.[LIFE];
}

/** `next`, if it is the reply to `request`. */
export function replyTo(request: unknown, next: unknown): FastifyReply | undefined {
  const reply = next as FastifyReply | undefined;
  return request !== undefined && reply?.request === request ? reply : undefined;
}
