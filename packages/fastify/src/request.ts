import { scopeValue, type Container, type Scope, type ScopeValue } from '@tenon-di/core';
import { shared } from '@tenon-di/core/internal';
import { toFailure, type RequestScope, type Settings } from '@tenon-di/http/internal';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    /** The request's scope. It is `undefined` if a hook replied before Tenon's ran. */
    di: Scope;
  }
}

/** The Fastify request of the current scope. */
export const REQUEST: ScopeValue<FastifyRequest> = shared('fastify.REQUEST.v1', () =>
  scopeValue('REQUEST'),
);
/** The Fastify reply of the current scope. */
export const REPLY: ScopeValue<FastifyReply> = shared('fastify.REPLY.v1', () =>
  scopeValue('REPLY'),
);

export const SETTINGS = Symbol('tenon.settings');
export type Served = FastifyInstance & { [SETTINGS]?: Settings<FastifyRequest> };

/** That of the nearest plugin: a context inherits from the one around it. */
export const containerOf = (instance: Served): Container | undefined =>
  instance[SETTINGS]?.container;

export const LIFE = Symbol('tenon.requestScope');
export const REPLYING = Symbol('tenon.replying');
export type Current = RequestScope<FastifyRequest>;
export type Holder = FastifyRequest & { [LIFE]?: Current; [REPLYING]?: unknown };

/** The request among a function's arguments, if it has a scope. An error handler or a plugin's callback gets others first. */
export const holderIn = (args: readonly unknown[]): Holder | undefined =>
  args.find((arg): arg is Holder => (arg as Holder | undefined)?.[LIFE] !== undefined);

/** `next`, if it is the reply to `request`. */
export function replyTo(request: unknown, next: unknown): FastifyReply | undefined {
  const reply = next as FastifyReply | undefined;
  return request !== undefined && reply?.request === request ? reply : undefined;
}

/** An error handler that cannot get its dependencies passes its error on to the next. */
export function toThrown(failure: unknown, [error, request, next]: readonly unknown[]): unknown {
  const reply = replyTo(request, next);
  if (reply === undefined) return toFailure(failure);
  reply.log.error({ err: failure }, 'an error handler did not get its dependencies');
  return error;
}

/** An encapsulation context and those around it, from which it inherits. */
export function contextsOf(instance: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(instance) as FastifyInstance | null;
  return parent?.addHook === undefined ? [instance] : [instance, ...contextsOf(parent)];
}

export const rootOf = (instance: FastifyInstance): FastifyInstance => contextsOf(instance).at(-1)!;
