import type { FastifyRequest } from 'fastify';
import { isTracked, tracked, trackedUntilDone, type Handler } from './running.js';

/** These may wait for the reply, as a handler may. */
const REQUEST_HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'onTimeout',
  'onRequestAbort',
] as const;
const REPLY_HOOKS = ['preSerialization', 'onSend', 'onError', 'onResponse'] as const;
const HOOKS = [...REQUEST_HOOKS, ...REPLY_HOOKS];
const TRACKED = Symbol('tenon.tracked');

type RouteContext = Partial<Record<(typeof HOOKS)[number], Handler[] | null>> & {
  handler?: Handler;
  [TRACKED]?: RouteContext;
};

let contextKey: symbol | null | undefined;

/**
 * Tracks what `onRoute` does not show: hooks, not-found handlers, and routes that came before the
 * plugin. Fastify has no API for those, so this uses the route's context, at its first request.
 * Without that, the grace period still covers them after a disconnect.
 */
export function trackRoute(request: FastifyRequest): void {
  if (contextKey === undefined) {
    contextKey =
      Object.getOwnPropertySymbols(request).find(
        ({ description }) => description === 'fastify.context',
      ) ?? null;
    if (contextKey === null)
      process.emitWarning(
        'Tenon cannot see the hooks of this version of Fastify. Use hold() in async onResponse hooks.',
      );
  }
  const context =
    contextKey && (request as unknown as Record<symbol, RouteContext | undefined>)[contextKey];
  if (!context || context[TRACKED] === context) return;
  context[TRACKED] = context;
  if (context.handler && !isTracked(context.handler)) context.handler = tracked(context.handler);
  for (const name of HOOKS) {
    // In place, since Fastify is in the middle of the first list.
    context[name]?.forEach((hook, i, hooks) => {
      hooks[i] =
        name === 'onResponse'
          ? trackedUntilDone(hook)
          : tracked(
              hook,
              REPLY_HOOKS.some((each) => each === name),
            );
    });
  }
}
