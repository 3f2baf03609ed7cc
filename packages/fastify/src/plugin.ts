import type { Container } from '@tenon-di/core';
import { checkOptions, rejectFor, toDelay } from '@tenon-di/core/internal';
import type { RequestScopeOptions } from '@tenon-di/http';
import { readSettings } from '@tenon-di/http/internal';
import type { FastifyPluginAsync, FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { Handler } from './call.js';
import { opener } from './opening.js';
import { watchApp } from './registrations.js';
import { LIFE, REPLYING, SETTINGS, type Served } from './request.js';
import { declarations } from './verify-app.js';
import { isWrapper, wrap } from './wrapper.js';

/** The options of `app.register(tenonFastify, options)`. */
export interface TenonFastifyOptions extends RequestScopeOptions<FastifyRequest> {
  /** The container that serves the requests, from `build()`. */
  container: Container;
  /** Whether closing the app disposes the container. Default true. */
  disposeOnClose?: boolean;
  /** Whether `ready()` starts the container. Default true; with false it only verifies the routes. */
  start?: boolean;
  /** How long that disposal may wait for requests and disposers. Default 30,000. */
  closeTimeoutMs?: number;
}

/** The options of `register` itself, which a plugin is given too. */
const FASTIFYS_OWN = ['prefix', 'logLevel', 'logSerializers'];

// eslint-disable-next-line @typescript-eslint/require-await -- so that a bad option rejects
async function tenon(fastify: Served, options: TenonFastifyOptions): Promise<void> {
  const {
    container,
    start = true,
    disposeOnClose = true,
    closeTimeoutMs = 30_000,
    ...rest
  } = options;
  const shared = Object.fromEntries(
    Object.entries(rest).filter(([name]) => !FASTIFYS_OWN.includes(name)),
  );
  const settings = readSettings<FastifyRequest>('tenonFastify', container, shared, (err, request) =>
    request.log.error({ err }, "disposing the request's scope failed"),
  );
  const timeoutMs = toDelay('closeTimeoutMs', closeTimeoutMs);
  checkOptions(
    { start, disposeOnClose },
    { start: 'boolean', disposeOnClose: 'boolean' },
    rejectFor('tenonFastify'),
  );

  fastify[SETTINGS] = settings;
  declarations.serve(container);
  watchApp(fastify).plugins.push(fastify);
  if (!fastify.hasRequestDecorator('di')) {
    fastify.decorateRequest('di');
    fastify.decorateRequest(LIFE);
    fastify.decorateRequest(REPLYING);
  }
  fastify.addHook('onRequest', opener(settings));
  fastify.addHook('onRoute', (route) => {
    // @fastify/websocket takes this handler out of the route.
    const fn = route.handler as Handler;
    if ('websocket' in route && route.websocket && !isWrapper(fn))
      route.handler = wrap({ fn, length: fn.length });
  });
  // Just before Fastify gives up on the hook, after which the start would go on unseen.
  const { pluginTimeout } = fastify.initialConfig;
  const limit = pluginTimeout ? { timeoutMs: pluginTimeout * 0.99 } : undefined;
  if (start) fastify.addHook('onReady', () => container.start(limit));
  if (!disposeOnClose) return;
  fastify.addHook('preClose', (done) => (settings.host.beginClosing(), done()));
  fastify.addHook('onClose', () => settings.host.dispose(timeoutMs));
}

/**
 * The plugin that gives each request a scope, as `request.di`. It verifies the routes and starts
 * the container when the app gets ready, and disposes the container when the app closes.
 */
export const tenonFastify: FastifyPluginAsync<TenonFastifyOptions> = fastifyPlugin(tenon, {
  name: '@tenon-di/fastify',
  fastify: '5.x',
});
