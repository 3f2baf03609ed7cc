// The adapters' scenarios again, beside tracing, compression and the other usual plugins.
import compress from '@fastify/compress';
import { FastifyOtelInstrumentation } from '@fastify/otel';
import websocket from '@fastify/websocket';
import compression from 'compression';
import { scenarios } from '../../packages/http/test/scenarios';
import { expressServer, fastifyServer } from '../../packages/http/test/servers';
import { express4, express5, inSpan, spanNames } from './traced';

/** The scenarios' clients ask for no compression. What they read is short, or an error page. */
const acceptGzip = ({ headers }) => void (headers['accept-encoding'] = 'gzip');

function onExpress(app) {
  app.use((request, response, next) => {
    acceptGzip(request);
    // Tracing adds a listener for each layer.
    response.type('text').setMaxListeners(20);
    inSpan(next);
  });
  app.use(compression({ threshold: 100, filter: (_, { statusCode }) => statusCode !== 500 }));
}

async function onFastify(app) {
  await app.register(new FastifyOtelInstrumentation().plugin());
  app.addHook('onRequest', async (request) => acceptGzip(request));
  await app.register(compress).register(websocket);
}

const fastify = { fastify: true, seesPlainHandlers: true };

describe.each([
  { name: 'Express 4', start: expressServer(express4, onExpress), http1: true },
  {
    name: 'Express 5',
    start: expressServer(express5, onExpress),
    http1: true,
    seesPlainHandlers: true,
  },
  {
    name: 'Fastify over HTTP/1.1',
    start: fastifyServer('http1', onFastify),
    http1: true,
    ...fastify,
  },
  {
    name: 'Fastify over HTTP/2',
    start: fastifyServer('http2', onFastify),
    http2: true,
    ...fastify,
  },
])('$name', (target) => {
  scenarios({ ...target, compresses: true });

  test('those requests were traced', () => {
    expect(spanNames().some((name) => /handler/.test(name))).toBe(true);
  });
});
