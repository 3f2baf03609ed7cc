import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import express, { type ErrorRequestHandler } from 'express';
import { inject, tenonExpress, verifyRoutes } from 'tenon-di/express';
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

const answerError: ErrorRequestHandler = (
  error: Error & { statusCode?: number },
  _req,
  res,
  next,
) => {
  if (error.statusCode === undefined || error.statusCode >= 500) next(error);
  else res.status(error.statusCode).json({ message: error.message });
};

run('Express', async (container) => {
  const app = express();
  app.use(tenonExpress(container));
  app.use((req, res, next) => {
    req.di.set(RequestId, req.get('x-request-id') ?? randomUUID());
    timeline.follow(req.di, req, res);
    next();
  });
  app.use(express.json());

  app.get(
    '/products',
    inject({ products: ProductRepository }, async ({ products }, _req, res) => {
      res.json(await products.list());
    }),
  );
  app.get(
    '/orders',
    inject({ orders: OrderRepository }, async ({ orders }, _req, res) => {
      res.json(await orders.list());
    }),
  );
  app.post(
    '/orders',
    inject({ checkout: Checkout }, async ({ checkout }, req, res) => {
      res.status(201).json(await checkout.place(req.body));
    }),
  );

  // The page.
  app.get('/', (_req, res) => res.send(html));
  app.get(
    '/events',
    inject({ events: EventStream }, ({ events }, _req, res) => events.sendTo(res)),
  );
  app.post(
    '/orders/slow',
    inject({ checkout: SlowCheckout }, async ({ checkout }, req, res) => {
      res.status(201).json(await checkout.place(req.body));
    }),
  );
  app.use(answerError);

  verifyRoutes(app, container);
  await container.start();
  const server = app.listen(container.get(Config).port, '127.0.0.1');
  await once(server, 'listening');
  gracefulShutdown(server, container);
  return server;
});
