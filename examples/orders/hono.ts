import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Server } from 'node:http';
import { serve, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { validator } from 'hono/validator';
import { inject, tenonHono, verifyRoutes } from 'tenon-di/hono';
import { gracefulShutdown } from 'tenon-di/http';
import { Config } from './config.js';
import { Checkout } from './domain/checkout.js';
import { OrderRepository } from './domain/orders.js';
import { ProductRepository } from './domain/products.js';
import { Refusal } from './domain/refusal.js';
import { RequestId } from './logger.js';
import { EventStream } from './page/event-stream.js';
import { html, timeline } from './page/page.js';
import { SlowCheckout } from './page/slow-checkout.js';
import { run } from './run.js';

/** Only parses the body: the domain checks it. */
const json = validator('json', (body: unknown) => body);

run('Hono', async (container) => {
  const app = new Hono<{ Bindings: HttpBindings }>();
  app.use(tenonHono(container));
  app.use((c, next) => {
    c.var.di.set(RequestId, c.req.header('x-request-id') ?? randomUUID());
    timeline.follow(c.var.di, c.env.incoming, c.env.outgoing);
    return next();
  });
  app.use(bodyLimit({ maxSize: 100_000 }));

  app.get('/products', inject({ products: ProductRepository }), async (c) =>
    c.json(await c.var.products.list()),
  );
  app.get('/orders', inject({ orders: OrderRepository }), async (c) =>
    c.json(await c.var.orders.list()),
  );
  app.post('/orders', json, inject({ checkout: Checkout }), async (c) =>
    c.json(await c.var.checkout.place(c.req.valid('json')), 201),
  );

  // The page.
  app.get('/', (c) => c.html(html));
  app.get('/events', inject({ events: EventStream }), async (c) => {
    await c.var.events.sendTo(c.env.outgoing);
    return RESPONSE_ALREADY_SENT;
  });
  app.post('/orders/slow', json, inject({ checkout: SlowCheckout }), async (c) =>
    c.json(await c.var.checkout.place(c.req.valid('json')), 201),
  );
  app.onError((error, c) => {
    if (error instanceof Refusal) return c.json({ message: error.message }, error.statusCode);
    if (error instanceof HTTPException) return c.json({ message: error.message }, error.status);
    // An upload that its client broke off is no fault of the service.
    if (error !== c.env.incoming.errored) console.error(error);
    return c.text('Internal Server Error', 500);
  });

  verifyRoutes(app, container);
  await container.start();
  const { port } = container.get(Config);
  const server = serve({ fetch: app.fetch, port, hostname: '127.0.0.1' }) as Server;
  await once(server, 'listening');
  gracefulShutdown(server, container);
  return server;
});
