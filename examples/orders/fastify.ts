import { randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import { inject, tenonFastify } from 'tenon-di/fastify';
import { gracefulShutdown } from 'tenon-di/http';
import { Config } from './config.js';
import { Checkout } from './domain/checkout.js';
import { OrderRepository } from './domain/orders.js';
import { ProductRepository } from './domain/products.js';
import { RequestId } from './logger.js';
import { EventStream } from './page/event-stream.js';
import { html, timeline } from './page/page.js';
import { SlowCheckout } from './page/slow-checkout.js';
import { run } from './run.js';

run('Fastify', async (container) => {
  const app = Fastify({
    logger: { level: 'error' },
    requestIdHeader: 'x-request-id',
    genReqId: () => randomUUID(),
  });
  // The plugin verifies the routes and starts the container.
  await app.register(tenonFastify, { container });
  app.addHook('onRequest', (request, reply, done) => {
    request.di.set(RequestId, request.id);
    timeline.follow(request.di, request.raw, reply.raw);
    done();
  });

  app.get(
    '/products',
    inject({ products: ProductRepository }, ({ products }) => products.list()),
  );
  app.get(
    '/orders',
    inject({ orders: OrderRepository }, ({ orders }) => orders.list()),
  );
  app.post(
    '/orders',
    inject({ checkout: Checkout }, async ({ checkout }, request, reply) => {
      const order = await checkout.place(request.body);
      return reply.code(201).send(order);
    }),
  );

  // The page.
  app.get('/', (_request, reply) => reply.type('text/html; charset=utf-8').send(html));
  app.get(
    '/events',
    inject({ events: EventStream }, ({ events }, _request, reply) =>
      events.sendTo(reply.hijack().raw),
    ),
  );
  app.post(
    '/orders/slow',
    inject({ checkout: SlowCheckout }, async ({ checkout }, request, reply) => {
      const order = await checkout.place(request.body);
      return reply.code(201).send(order);
    }),
  );

  await app.listen({ port: container.get(Config).port, host: '127.0.0.1' });
  gracefulShutdown(app, container);
  return app.server;
});
