// Each framework behind one interface, so that the scenarios are written once.
import { once } from 'node:events';
import { pipeline } from 'node:stream';
import Fastify from 'fastify';
import * as onExpress from 'tenon-di/express';
import * as onFastify from 'tenon-di/fastify';
import { byInjection, overHttp1, overHttp2 } from '../../../test/support/clients';

function expressWithoutTracing() {
  let express;
  jest.isolateModules(() => {
    jest.doMock('router', () => jest.requireActual('router-untraced'));
    express = require('express');
  });
  jest.dontMock('router');
  return express;
}

/**
 * `app` says what the server does: `before` and `after` the adapter, on an `error`, and in its
 * `handler`. `/` runs that through `inject`, and `/plain` as a plain handler. `addCompanions` comes
 * before all of that.
 */
export const expressServer = (express, addCompanions) => async (container, options, app) => {
  const server = express().set('env', 'test');
  const context = (req, res) => ({
    scope: req.di,
    raw: req,
    res,
    send: (body) => void res.send(body),
    stream: (source) => void pipeline(source, res, () => {}),
  });
  const middleware = (step) => (req, res, next) =>
    void Promise.resolve(step(context(req, res))).then(() => next());
  addCompanions?.(server);
  if (app.before) server.use(middleware(app.before));
  server.use(onExpress.tenonExpress(container, options));
  server.use((req, res, next) => (app.opened(context(req, res)), next()));
  server.use(express.json());
  if (app.callbackHook) server.use((_req, _res, next) => app.callbackHook(next));
  if (app.after) server.use(middleware(app.after));
  server.all(
    '/',
    onExpress.inject(app.dependencies, (_, req, res) => app.handler(context(req, res))),
  );
  server.all('/plain', (req, res) => app.handler(context(req, res)));
  server.get('/items/:id', (_, res) => res.end());
  if (app.error) server.use((_error, req, res, _next) => void app.error(context(req, res)));

  const listener = server.listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  return {
    port,
    listener,
    send: (request) => overHttp1(port, request),
    close: () => (listener.closeAllConnections(), once(listener.close(), 'close')),
  };
};

export const fastifyServer = (transport, addCompanions) => async (container, options, app) => {
  const server = Fastify({
    http2: transport === 'http2',
    forceCloseConnections: true,
    ...app.fastify,
  });
  let latest;
  const context = (request, reply) => ({
    scope: request.di,
    raw: request.raw,
    res: (latest = reply.raw),
    reply,
    send: (body) => void reply.send(body),
    stream: (source) => void reply.send(source),
  });
  const hook = (step) => async (request, reply) => void (await step(context(request, reply)));
  await addCompanions?.(server);
  if (app.before) server.addHook('onRequest', hook(app.before));
  await server.register(onFastify.tenonFastify, { container, disposeOnClose: false, ...options });
  server.addHook(
    'onRequest',
    (request, reply, done) => (app.opened(context(request, reply)), done()),
  );
  if (app.callbackHook)
    server.addHook('preHandler', (_request, _reply, done) => void app.callbackHook(done));
  if (app.after) server.addHook('preHandler', hook(app.after));
  if (app.error)
    server.setErrorHandler((_error, request, reply) => app.error(context(request, reply)));
  await app.configure?.(server);
  server.all(
    '/',
    onFastify.inject(app.dependencies, (_, request, reply) => app.handler(context(request, reply))),
  );
  server.all('/plain', (request, reply) => app.handler(context(request, reply)));
  server.get('/items/:id', async () => '');

  await (transport === 'inject' ? server.ready() : server.listen({ port: 0, host: '127.0.0.1' }));
  const port = server.server.address()?.port;
  const clients = {
    http1: overHttp1,
    http2: overHttp2,
    inject: (_, request) => byInjection(server, request, () => latest.destroy()),
  };
  return {
    port,
    listener: server.server,
    send: (request) => clients[transport](port, request),
    close: () => server.close(),
  };
};

export const servers = [
  { name: 'Express 4', start: expressServer(require('express4')), http1: true },
  {
    name: 'Express 5 with no tracing channel',
    start: expressServer(expressWithoutTracing()),
    http1: true,
  },
  {
    name: 'Express 5',
    start: expressServer(require('express')),
    http1: true,
    seesPlainHandlers: true,
  },
  {
    name: 'Fastify over HTTP/1.1',
    start: fastifyServer('http1'),
    http1: true,
    seesPlainHandlers: true,
    fastify: true,
  },
  {
    name: 'Fastify over HTTP/2',
    start: fastifyServer('http2'),
    http2: true,
    seesPlainHandlers: true,
    fastify: true,
  },
  {
    name: 'Fastify by inject',
    start: fastifyServer('inject'),
    injected: true,
    seesPlainHandlers: true,
    fastify: true,
  },
];
