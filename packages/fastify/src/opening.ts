// Gives a request its scope.
import { openRequestScope, type Settings } from '@tenon-di/http/internal';
import type { FastifyReply, FastifyRequest, onRequestHookHandler } from 'fastify';
import type { Handler } from './call.js';
import { Replying } from './replying.js';
import {
  LIFE,
  REPLY,
  REPLYING,
  replyTo,
  REQUEST,
  SETTINGS,
  type Current,
  type Holder,
  type Served,
} from './request.js';
import { watchUpgrade } from './websocket.js';
import { wrap, wrapRoute } from './wrapper.js';

/** With a callback, because an async hook could not pass the ambient scope on. */
export function opener(settings: Settings<FastifyRequest>): onRequestHookHandler {
  function openTenonScope(request: Holder, reply: FastifyReply, done: () => void): void {
    const known = request[LIFE]?.of(settings.container);
    if (known === undefined && settings.host.isDisposing) return refuse(reply);
    assign(request, known ?? open(settings, request, reply)).lease.enter(done);
  }
  return wrap({ fn: openTenonScope as Handler, length: 3 }, 'guard');
}

/**
 * For a handler that runs although the plugin's hook has not, as after an earlier hook's error.
 * Returns the reply among its arguments, if the plugin reaches that request.
 */
export function openLate([first, second, third]: readonly unknown[]): FastifyReply | undefined {
  const reply = replyTo(first, second) ?? replyTo(second, third);
  const server: Served | undefined = reply?.server;
  const settings = server?.[SETTINGS];
  if (reply === undefined || settings === undefined) return undefined;
  assign(reply.request, open(settings, reply.request, reply));
  return reply;
}

function open(settings: Settings<FastifyRequest>, request: Holder, reply: FastifyReply): Current {
  wrapRoute(request);
  const current = openRequestScope(settings, request, request.raw, reply.raw);
  current.outer = request[LIFE];
  current.scope.set(REQUEST, request);
  current.scope.set(REPLY, reply);
  request[REPLYING] ??= new Replying(reply);
  watchUpgrade(request);
  return current;
}

function assign(request: Holder, current: Current): Current {
  request.di = current.scope;
  return (request[LIFE] = current);
}

const refused = new WeakSet<object>();

/** Whether a request came too late to get a scope. */
export const isRefused = (request: unknown): boolean => refused.has(request as object);

function refuse(reply: FastifyReply): void {
  refused.add(reply.request);
  if (reply.request.raw.httpVersionMajor < 2) void reply.header('connection', 'close');
  void reply
    .code(503)
    .send({ statusCode: 503, error: 'Service Unavailable', message: 'Service Unavailable' });
}
