// The wrapper that Fastify calls in the place of each of an app's handlers and hooks.
import { disguise, replaceInRoute, takesNoArguments } from '@tenon-di/http/internal';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Callee, Handler, Role } from './call.js';
import type { Ending } from './endings.js';
import { call } from './hook-call.js';
import { holderIn, rootOf } from './request.js';

/** The places where a route has functions. */
const ROLES: Record<string, Role> = {
  onRequest: 'guard',
  preParsing: 'guard',
  preValidation: 'guard',
  preHandler: 'guard',
  onTimeout: 'aside',
  onRequestAbort: 'aside',
  preSerialization: 'sending',
  onSend: 'sending',
  onError: 'sending',
  onResponse: 'closing',
  handler: 'handler',
  errorHandler: 'errorHandler',
};
export const HOOKS = Object.keys(ROLES).filter((place) => ROLES[place] !== place);

export interface Wrapped extends Callee {
  /** Takes the call if the request has no scope yet. */
  readonly unopened?: (self: unknown, args: unknown[], role: Role | undefined) => unknown;
  /** Told when Fastify or a plugin binds the wrapper to an instance. */
  readonly onBind?: (instance: unknown) => void;
}

/** What each wrapper calls. One that has a role is Fastify's alone, and is never wrapped again. */
const wrappers = new WeakMap<object, Wrapped | 'placed'>();

export const isWrapper = (fn: object): boolean => wrappers.has(fn);

/** A plain function, because an async one would have Fastify reply for a handler that replies later. */
export function wrap(callee: Wrapped, role?: Role): Handler {
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const request = holderIn(args);
    if (request !== undefined) return call(callee, role, request, this, args);
    return callee.unopened ? callee.unopened(this, args, role) : callee.fn.apply(this, args);
  }
  // Tracing may copy this method to its own wrapper, which is then the one to bind.
  function bind(this: Handler, instance: unknown, ...args: unknown[]): Handler {
    callee.onBind?.(instance);
    if (this !== wrapper || args.length > 0)
      return Object.assign(Function.prototype.bind.call(this, instance, ...args) as Handler, this);
    const fn = disguise(Function.prototype.bind.call(callee.fn, instance) as Handler, callee.fn, 0);
    return Object.assign(wrap({ ...callee, fn }, role), wrapper);
  }
  wrappers.set(wrapper, role === undefined ? callee : 'placed');
  disguise(wrapper, callee.fn, callee.length);
  return Object.defineProperty(wrapper, 'bind', {
    value: bind,
    writable: true,
    configurable: true,
  });
}

/** Gives each function of a request's route its role. `onRoute` shows too few of them. */
export function wrapRoute(request: FastifyRequest): void {
  replaceInRoute(request, HOOKS, place);
}

function place(fn: Handler, name: string, request: object): Handler {
  const known = wrappers.get(fn);
  if (known === 'placed') return fn;
  const role = ROLES[name]!;
  if (known?.dependency !== undefined) return Object.assign(wrap(known, role), fn);
  if (role !== 'closing') return wrap({ fn, length: fn.length }, role);
  const ending = endingOfOnResponse((request as FastifyRequest).server, fn);
  return wrap({ fn, length: fn.length, endingOf: () => ending }, role);
}

/** For each app, its `onResponse` hooks as they were before tracing wrapped and Fastify bound them. */
const written = new WeakMap<FastifyInstance, Handler[]>();

export function noteOnResponseHook(instance: FastifyInstance, hook: Handler): void {
  const root = rootOf(instance);
  written.set(root, [...(written.get(root) ?? []), hook]);
}

/** A plain hook may work on until it calls `done`. A length of 0 is also that of a wrapper. */
function endingOfOnResponse(instance: FastifyInstance, { name, length }: Handler): Ending {
  if (length > 0) return length > 2 ? 'done' : 'return';
  const hooks = written.get(rootOf(instance)) ?? [];
  const own = name.replace(/^bound /, '');
  if (hooks.some((hook) => hook.name === own && takesNoArguments(hook))) return 'return';
  return hooks.some((hook) => hook.length > 2) ? 'done' : 'either';
}
