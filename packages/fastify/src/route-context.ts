import { privateKey } from '@tenon-di/http/internal';
import type { FastifyRequest } from 'fastify';
import { trackedUntilDone } from './on-response.js';
import { isTracked, tracked, type Handler } from './running.js';

const STAGES = {
  onRequest: 'handling',
  preParsing: 'handling',
  preValidation: 'handling',
  preHandler: 'handling',
  onTimeout: 'handling',
  onRequestAbort: 'handling',
  preSerialization: 'sending',
  onSend: 'sending',
  onError: 'sending',
  onResponse: 'closing',
} as const;
const TRACKED = Symbol('tenon.tracked');

type RouteContext = Partial<Record<keyof typeof STAGES, Handler[] | null>> & {
  handler?: Handler;
  [key: symbol]: RouteContext | null | undefined;
};

let contextKey: symbol | null | undefined;
/** Contexts share lists of hooks. */
const trackedLists = new WeakSet<Handler[]>();

/**
 * Tracks what `onRoute` does not show: hooks, not-found handlers, and routes that came before the
 * plugin. Fastify has no API for those, so this uses the route's context, at its first request.
 * Without that, the grace period still covers them after a disconnect.
 */
export function trackRoute(request: FastifyRequest): void {
  if (contextKey === undefined) {
    contextKey = privateKey(request, 'fastify.context') ?? null;
    if (contextKey === null)
      process.emitWarning(
        'Tenon cannot see the hooks of this version of Fastify. Use hold() in async onResponse hooks.',
      );
  }
  const context = contextKey && (request as unknown as RouteContext)[contextKey];
  if (!context || context[TRACKED] === context) return;
  context[TRACKED] = context;
  trackContext(context, request);
  // `reply.callNotFound()` moves a request there, and runs no `onRequest` hook again.
  const notFoundKey = privateKey(context, 'fastify.404ContextKey');
  const notFound = notFoundKey && context[notFoundKey];
  if (notFound) trackContext(notFound, request);
}

function trackContext(context: RouteContext, { server }: FastifyRequest): void {
  if (context.handler && !isTracked(context.handler)) context.handler = tracked(context.handler);
  for (const [name, stage] of Object.entries(STAGES)) {
    const hooks = context[name as keyof typeof STAGES];
    if (!hooks || trackedLists.has(hooks)) continue;
    trackedLists.add(hooks);
    // In place, since Fastify is in the middle of the first list.
    hooks.forEach((hook, i) => {
      hooks[i] = stage === 'closing' ? trackedUntilDone(server, hook) : tracked(hook, stage);
    });
  }
}
