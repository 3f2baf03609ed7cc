import type { Container } from '@tenon-di/core';
import { invalidArgument, toDelay } from '@tenon-di/core/internal';
import type { RequestScopeOptions } from '@tenon-di/http';
import { isShuttingDown, readSettings, RequestScope, type Settings } from '@tenon-di/http/internal';
import type {
  FastifyInstance,
  FastifyPluginAsync,
  FastifyReply,
  FastifyRequest,
  onRequestHookHandler,
} from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { LIFE, REPLY, REQUEST, type Holder } from './request.js';
import { trackRoute } from './route-context.js';
import { collectDeclarations } from './routes.js';
import { isTracked, thenOfReply, tracked, type Handler } from './running.js';

export interface TenonFastifyOptions extends RequestScopeOptions<FastifyRequest> {
  container: Container;
  /** Whether closing the app disposes the container. Default true. */
  disposeOnClose?: boolean;
  /** How long that disposal may wait for requests and disposers. Default 30,000. */
  closeTimeoutMs?: number;
}

/** The options of `register` itself, which a plugin is given too. */
const FASTIFYS_OWN = ['prefix', 'logLevel', 'logSerializers'];
const CONTAINER = Symbol('tenon.container');
type Served = FastifyInstance & { [CONTAINER]?: Container };

// eslint-disable-next-line @typescript-eslint/require-await -- so that a bad option rejects
async function tenon(fastify: Served, options: TenonFastifyOptions): Promise<void> {
  const { container, disposeOnClose = true, closeTimeoutMs = 30_000, ...rest } = options;
  const shared = Object.fromEntries(
    Object.entries(rest).filter(([name]) => !FASTIFYS_OWN.includes(name)),
  );
  const settings = readSettings<FastifyRequest>('tenonFastify', container, shared, (err, request) =>
    request.log.error({ err }, "disposing the request's scope failed"),
  );
  const timeoutMs = toDelay('closeTimeoutMs', closeTimeoutMs);
  if (typeof disposeOnClose !== 'boolean')
    throw invalidArgument('tenonFastify: disposeOnClose must be a boolean.');

  fastify[CONTAINER] = container;
  const declarations = collectDeclarations(fastify);
  if (!fastify.hasRequestDecorator('di')) {
    fastify.decorateRequest('di');
    fastify.decorateRequest(LIFE);
  }
  fastify.addHook('onRequest', opener(settings));
  fastify.addHook('onRoute', (route) => {
    if (!isTracked(route.handler)) route.handler = tracked(route.handler as Handler);
  });
  fastify.addHook('onReady', async () => {
    const own = declarations.filter(
      ({ instance }) => (instance as Served)[CONTAINER] === container,
    );
    container.verify(...new Set(own.map(({ dependency }) => dependency)));
    await container.start();
  });
  if (disposeOnClose) {
    fastify.addHook('onClose', async () => {
      await container.dispose({ timeoutMs }).catch((error: unknown) => settings.root.report(error));
    });
  }
}

/** With a callback, because an async hook could not pass the ambient scope on. */
function opener(settings: Settings<FastifyRequest>): onRequestHookHandler {
  return function openTenonScope(request: FastifyRequest & Holder, reply, done) {
    const outer = request[LIFE];
    let current = outer?.of(settings.container);
    if (current === undefined) {
      if (isShuttingDown(settings)) return refuse(reply);
      trackRoute(request);
      current = new RequestScope(settings, request, request.raw, reply.raw);
      current.outer = outer;
      current.scope.set(REQUEST, request);
      current.scope.set(REPLY, reply);
      reply.then = thenOfReply;
    }
    request[LIFE] = current;
    request.di = current.scope;
    current.enter(done);
  };
}

function refuse(reply: FastifyReply): void {
  if (reply.request.raw.httpVersionMajor < 2) void reply.header('connection', 'close');
  void reply
    .code(503)
    .send({ statusCode: 503, error: 'Service Unavailable', message: 'Service Unavailable' });
}

/**
 * The plugin that gives each request a scope, as `request.di`. It verifies the routes and starts
 * the container when the app gets ready, and disposes the container when the app closes.
 */
export const tenonFastify: FastifyPluginAsync<TenonFastifyOptions> = fastifyPlugin(tenon, {
  name: '@tenon-di/fastify',
  fastify: '5.x',
});
