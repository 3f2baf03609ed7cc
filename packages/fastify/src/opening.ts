// Gives a request its scope.
import { isShuttingDown, RequestScope, type Settings } from '@tenon-di/http/internal';
import type { FastifyReply, FastifyRequest, onRequestHookHandler } from 'fastify';
import {
  LIFE,
  REPLY,
  replyTo,
  REQUEST,
  SETTINGS,
  type Current,
  type Holder,
  type Served,
} from './request.js';
import { trackRoute } from './route-context.js';
import { markTracked, thenOfReply } from './running.js';
import { watchUpgrade } from './websocket.js';

/** With a callback, because an async hook could not pass the ambient scope on. */
export function opener(settings: Settings<FastifyRequest>): onRequestHookHandler {
  return markTracked<onRequestHookHandler>(function openTenonScope(
    request: FastifyRequest & Holder,
    reply,
    done,
  ) {
    const known = request[LIFE]?.of(settings.container);
    if (known === undefined && isShuttingDown(settings)) return refuse(reply);
    assign(request, known ?? open(settings, request, reply)).enter(done);
  });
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

function open(
  settings: Settings<FastifyRequest>,
  request: FastifyRequest & Holder,
  reply: FastifyReply,
): Current {
  trackRoute(request);
  const current = new RequestScope(settings, request, request.raw, reply.raw);
  current.outer = request[LIFE];
  current.scope.set(REQUEST, request);
  current.scope.set(REPLY, reply);
  reply.then = thenOfReply;
  watchUpgrade(request);
  return current;
}

function assign(request: FastifyRequest & Holder, current: Current): Current {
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
