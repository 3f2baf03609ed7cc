import { randomUUID } from 'node:crypto';
import Fastify, { LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import type { Container } from 'tenon-di';
import { gracefulShutdown } from 'tenon-di/http';
import { Logger } from '../platform/logger.js';
import { Settings } from '../platform/settings.js';
import { sendError } from './errors.js';
import { addRoutes } from './routes.js';
import { addScopes } from './scopes.js';

/** When the app gets ready it verifies its routes, and starts the container unless `start` is false. */
export async function createApp(
  container: Container,
  { start = true } = {},
): Promise<FastifyInstance> {
  const log: FastifyBaseLogger = container.get(Logger);
  const app = Fastify({
    loggerInstance: log,
    // The logger knows the request already, so `request.log` need not be a child of it.
    childLoggerFactory: () => log,
    logController: new LogController({ disableRequestLogging: true }),
    requestIdHeader: 'x-request-id',
    genReqId: () => randomUUID(),
    // The start includes the migrations.
    pluginTimeout: 120_000,
  });
  await addScopes(app, container, start);
  app.setErrorHandler(sendError);
  app.addHook('onResponse', ({ id, method, url }, { statusCode, elapsedTime }, done) => {
    log.info({ requestId: id, method, url, statusCode, ms: Math.round(elapsedTime) }, 'answered');
    done();
  });
  addRoutes(app);

  const delayMs = container.get(Settings).SHUTDOWN_DELAY_MS;
  const shutdown = gracefulShutdown(app, container, { delayMs });
  app.get('/ready', (_request, reply) =>
    reply.code(shutdown.requested ? 503 : 200).send({ ready: !shutdown.requested }),
  );
  return app;
}
