// The ends of a request that only some library brings about.
import { EventEmitter, once } from 'node:events';
import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import serverlessExpress from '@codegenie/serverless-express';
import compress from '@fastify/compress';
import fastifyStatic from '@fastify/static';
import { initTRPC } from '@trpc/server';
import { nodeHTTPRequestHandler } from '@trpc/server/adapters/node-http';
import express from 'express';
import Fastify from 'fastify';
import { createMocks } from 'node-mocks-http';
import serverless from 'serverless-http';
import { ContainerBuilder } from 'tenon-di';
import * as onExpress from 'tenon-di/express';
import { inject, tenonFastify } from 'tenon-di/fastify';
import { ABORT_SIGNAL } from 'tenon-di/http';
import { overHttp1 } from '../support/clients';
import { gate, logged, sleep, until } from '../support/helpers';

const PATIENT = { graceMs: 600_000 };
let log, container, entered, proceed;
beforeEach(() => {
  [log, entered, proceed] = [[], gate(), gate()];
  container = new ContainerBuilder().add('work', logged(log, 'disposed', 'scoped')).build();
});
afterEach(() => container.dispose({ timeoutMs: 0 }));

const work = async () => (entered.open(), await proceed, void log.push('worked'));
async function expectOpenThroughWork() {
  await sleep(60);
  proceed.open();
  await until(() => log.includes('worked'));
  expect(log[0]).toBe('worked');
}

describe('with no server', () => {
  const event = {
    httpMethod: 'GET',
    path: '/',
    headers: {},
    multiValueHeaders: {},
    requestContext: { identity: {} },
  };
  const mock = (options) => async (app) => {
    const { req, res } = createMocks({ url: '/' }, options);
    app(req, res);
    await until(() => res.writableEnded);
    return res;
  };

  test.each([
    ['serverless-express', (app) => serverlessExpress({ app })(event, {})],
    ['serverless-http', (app) => serverless(app)(event, {})],
    ['node-mocks-http', mock({ eventEmitter: EventEmitter })],
    ['node-mocks-http with no events', mock()],
  ])("%s disposes an Express request's scope after its handler", async (_, invoke) => {
    let signal;
    const app = express().use(onExpress.tenonExpress(container, PATIENT));
    app.get(
      '/',
      onExpress.inject({ work: 'work', abort: ABORT_SIGNAL }, ({ abort }, _req, res) => {
        signal = abort;
        res.json({});
        return work();
      }),
    );
    expect((await invoke(app)).statusCode).toBe(200);
    await expectOpenThroughWork();
    await until(() => log.includes('disposed'));
    expect(signal.aborted).toBe(false);
  });

  test("serverless-http disposes a Fastify request's scope after its hooks", async () => {
    const app = Fastify().register(tenonFastify, { container, ...PATIENT });
    await app
      .get(
        '/',
        { onResponse: work },
        inject({ work: 'work' }, () => 'ok'),
      )
      .ready();
    expect((await serverless(app.routing)(event, {})).body).toBe('ok');
    await expectOpenThroughWork();
    await until(() => log.includes('disposed'));
  });
});

test('an onResponse hook keeps its scope when @fastify/static lacks the file', async () => {
  const app = Fastify().register(tenonFastify, { container, graceMs: 1 });
  await app.register(fastifyStatic, { root: __dirname });
  app.addHook('onResponse', (request) => (request.di.get('work'), work()));
  expect((await app.inject('/no-such-file')).statusCode).toBe(404);
  await expectOpenThroughWork();
  await until(() => log.includes('disposed'));
});

describe('a stream that is cut off keeps its scope', () => {
  async function* rows() {
    yield randomBytes(100_000).toString('hex');
    yield await work();
  }
  async function hangUp(server, options) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const client = overHttp1(server.address().port, { path: '/', ...options });
    await Promise.all([client.firstChunk, entered]);
    client.hangUp();
    await once(server.close(), 'close');
  }

  test('behind @fastify/compress', async () => {
    const app = Fastify().register(tenonFastify, { container, ...PATIENT });
    await app.register(compress);
    app.get(
      '/',
      inject({ work: 'work' }, (_, _request, reply) =>
        reply.type('text/csv').send(Readable.from(rows())),
      ),
    );
    await app.ready();
    await hangUp(app.server, { headers: { 'accept-encoding': 'gzip' } });
    await expectOpenThroughWork();
  });

  test("as tRPC's streamed batch", async () => {
    const { router, procedure } = initTRPC.create();
    const api = router({ quick: procedure.query(() => 1), slow: procedure.query(work) });
    const app = express().use(onExpress.tenonExpress(container, PATIENT));
    app.use(
      onExpress.inject({ work: 'work' }, (_, req, res) =>
        nodeHTTPRequestHandler({ req, res, router: api, path: 'quick,slow' }),
      ),
    );
    const headers = { 'trpc-accept': 'application/jsonl' };
    await hangUp(createServer(app), { path: '/?batch=1', headers });
    await expectOpenThroughWork();
  });
});
