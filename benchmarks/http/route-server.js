// One small JSON route with one scoped disposable: bare, with the least code that gives a request a
// scope, with Tenon's adapter, or with @fastify/awilix or @inferdi/hono.
import { once } from 'node:events';
import { ContainerBuilder } from '@tenon-di/core';
import * as onExpress from '@tenon-di/express';
import * as onFastify from '@tenon-di/fastify';
import * as onHono from '@tenon-di/hono';
import express from 'express';
import Fastify from 'fastify';
import { serve } from '../lib/processes.js';

const [framework, variant] = process.argv[2].split(/, (.*)/);
const counts = { made: 0, disposed: 0 };
class Work {
  id = ++counts.made;
  async dispose() {
    counts.disposed++;
  }
}
const container = new ContainerBuilder().add(Work, { lifetime: 'scoped' }).build();
const ambient = variant.endsWith('ambient');
const body = (work) => ({ hello: 'world', ok: work.id > 0 });
function byHand() {
  const work = new Work();
  void work.dispose();
  return body(work);
}

async function startFastify() {
  const app = Fastify();
  if (variant === 'bare') {
    app.get('/', async () => byHand());
  } else if (variant === 'a scope by hand') {
    app.decorateRequest('di');
    app.addHook('onRequest', (request, reply, done) => {
      const scope = (request.di = container.createScope());
      reply.raw.on('close', () => void scope.dispose());
      done();
    });
    app.get('/', async (request) => body(request.di.get(Work)));
  } else if (variant === '@fastify/awilix') {
    const { fastifyAwilixPlugin } = await import('@fastify/awilix');
    const { asClass } = await import('awilix');
    await app.register(fastifyAwilixPlugin, { injectionMode: 'CLASSIC' });
    app.diContainer.register(
      'work',
      asClass(Work)
        .scoped()
        .disposer((work) => work.dispose()),
    );
    app.get('/', async (request) => body(request.diScope.resolve('work')));
  } else {
    await app.register(onFastify.tenonFastify, { container, ambient });
    app.get(
      '/',
      onFastify.inject({ work: Work }, async ({ work }) => body(work)),
    );
  }
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server;
}

async function startExpress() {
  const app = express();
  if (variant === 'bare') {
    app.get('/', async (_req, res) => void res.json(byHand()));
  } else if (variant === 'a scope by hand') {
    app.use((req, res, next) => {
      const scope = (req.di = container.createScope());
      res.on('close', () => void scope.dispose());
      next();
    });
    app.get('/', async (req, res) => void res.json(body(req.di.get(Work))));
  } else {
    app.use(onExpress.tenonExpress(container, { ambient }));
    app.get(
      '/',
      onExpress.inject({ work: Work }, async ({ work }, _req, res) => void res.json(body(work))),
    );
  }
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** `c.get` is the best way to a variable, since `c.var` copies them all at each use. */
async function startHono() {
  const app = new (await import('hono')).Hono();
  if (variant === 'bare') {
    // With one function for a route, Hono does without its chain of middleware.
    app.get('/', async (c) => c.json(byHand()));
  } else if (variant === '@inferdi/hono') {
    const { inferdiHono } = await import('@inferdi/hono');
    const { Container } = await import('@inferdi/inferdi');
    app.use(
      inferdiHono({
        container: new Container({ strict: false }).registerClass('work', Work, [], 'scoped'),
      }),
    );
    app.get('/', async (c) => c.json(body(c.get('di').get('work'))));
  } else if (variant === 'Tenon with inject') {
    app.use(onHono.tenonHono(container));
    app.get('/', onHono.inject({ work: Work }), async (c) => c.json(body(c.get('work'))));
  } else {
    if (ambient) await import('@tenon-di/core/ambient');
    app.use(variant === 'a scope by hand' ? scopeByHand : onHono.tenonHono(container, { ambient }));
    app.get('/', async (c) => c.json(body(c.get('di').get(Work))));
  }
  const server = (await import('@hono/node-server')).serve({
    fetch: app.fetch,
    port: 0,
    hostname: '127.0.0.1',
  });
  await once(server, 'listening');
  return server;
}

async function scopeByHand(c, next) {
  const scope = container.createScope();
  c.set('di', scope);
  await next();
  void scope.dispose();
}

const START = { Fastify: startFastify, Express: startExpress, Hono: startHono };
serve(await START[framework](), () => counts);
