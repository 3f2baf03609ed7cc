import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { ContainerBuilder, scopeValue } from '@tenon-di/core';
import { current } from '@tenon-di/core/ambient';
import * as onExpress from '@tenon-di/express';
import * as onFastify from '@tenon-di/fastify';
import * as onHono from '@tenon-di/hono';
import { serve } from '../lib/processes.js';
import { companion, inSpan, traced } from './tracing.js';

const counts = { opened: 0, disposed: 0, usedAfterDisposal: 0, errors: 0 };
const User = scopeValue('User');

class Work {
  closed = false;
  constructor(user) {
    this.user = user;
  }
  use() {
    if (this.closed) counts.usedAfterDisposal++;
    return this.user;
  }
  async dispose() {
    this.closed = true;
    counts.disposed++;
  }
}
const container = new ContainerBuilder()
  .add(Work, { lifetime: 'scoped', deps: [User] })
  .add('logger', {
    useFactory: (work) => () => work().use(),
    deps: [current(Work)],
    lifetime: 'singleton',
  })
  .build();

const options = {
  ambient: true,
  onError: () => counts.errors++,
  createScope(request) {
    const scope = container.createScope();
    counts.opened++;
    // Hono gives its context.
    scope.set(User, request.headers?.user ?? request.req.header('user'));
    scope.get(Work);
    return scope;
  },
};
const dependencies = { work: Work, logger: 'logger' };
async function answer({ work, logger }, request) {
  await sleep(request.body.wait);
  return `${work.use()} ${logger()}`;
}
/** A slow step before the handler, for some requests to be cut off in. */
async function pause(request) {
  if (request.body.wait % 2 === 1) await sleep(1);
  request.di.get(Work).use();
}
function countError(error) {
  if (error.code === 'SCOPE_DISPOSED') counts.usedAfterDisposal++;
  // Any other but that of a body which was cut off.
  else if (!/aborted|not readable/.test(error.message)) counts.errors++;
}

async function startFastify() {
  const app = companion('fastify')();
  await app.register(new (companion('@fastify/otel').FastifyOtelInstrumentation)().plugin());
  await app.register(companion('@fastify/compress'), { threshold: 0 });
  await app.register(onFastify.tenonFastify, { container, ...options });
  app.addHook('onError', async (_request, _reply, error) => countError(error));
  app.post('/', { preHandler: pause }, onFastify.inject(dependencies, answer));
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server;
}

async function startExpress(name) {
  if (name === 'express4') companion('express-async-errors');
  const express =
    name === 'express4' ? companion('express') : createRequire(import.meta.url)('express');
  const app = express().use(companion('compression')({ threshold: 0 }));
  app.use(onExpress.tenonExpress(container, options), express.json());
  // Express 5 skips the body of a request whose client has left.
  app.use((req, res, next) =>
    req.body?.wait === undefined ? res.end() : void pause(req).then(next, next),
  );
  app.post(
    '/',
    onExpress.inject(dependencies, async (injected, req, res) =>
      res.send(await answer(injected, req)),
    ),
  );
  app.use((error, _req, res, _next) => (countError(error), res.end()));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** Answers in three ways: with a buffered body, a stream's callback, and a stream of its own. */
async function startHono() {
  const { stream } = companion('hono/streaming');
  const app = new (companion('hono').Hono)();
  const requestOf = async (c) => ({ di: c.var.di, body: await c.req.json() });
  app.use(
    onHono.tenonHono(container, options),
    companion('hono/compress').compress({ threshold: 0 }),
  );
  app.use((_c, next) => inSpan('handler', next));
  app.use(async (c, next) => (await pause(await requestOf(c)), next()));
  app.post('/', onHono.inject(dependencies), async (c) => {
    const request = await requestOf(c);
    const text = () => answer(c.var, request).catch(countError);
    c.header('content-type', 'text/plain');
    if (request.body.wait % 3 === 0) return c.body(await text());
    if (request.body.wait % 3 === 1)
      return stream(
        c,
        onHono.streaming(c, async (out) => out.write(await text())),
      );
    const chunks = async function* () {
      yield Buffer.from(await text());
    };
    return c.body(ReadableStream.from(chunks()));
  });
  app.onError((error, c) => (countError(error), c.body(null, 500)));
  const server = companion('@hono/node-server').serve({
    fetch: app.fetch,
    port: 0,
    hostname: '127.0.0.1',
  });
  await once(server, 'listening');
  return server;
}

const [adapter] = process.argv.slice(2);
serve(
  await ({ fastify: startFastify, hono: startHono }[adapter] ?? startExpress)(adapter),
  async () => {
    for (let waited = 0; counts.disposed < counts.opened && waited < 20_000; waited += 50)
      await sleep(50);
    globalThis.gc();
    return { ...counts, ...traced, heap: process.memoryUsage().heapUsed };
  },
);
