// Serves the routes behind each adapter. A request says in its headers which adapter and which
// grace period it wants, and gives an id by which the test reads what happened to its service.
import { Hono } from 'hono';
import { timeout } from 'hono/timeout';
import { ContainerBuilder } from 'tenon-di';
import { REQUEST, requestScopes } from 'tenon-di/fetch';
import { tenonHono, verifyRoutes } from 'tenon-di/hono';
import { buffered, routes, sleep } from './routes.mjs';

const logs = new Map();
const resumed = new Set();

class Work {
  constructor(request) {
    this.id = request.headers.get('x-id');
    logs.set(this.id, (this.log = []));
  }
  use(what) {
    this.log.push(what);
  }
  /** Waits for the test. It polls, since on workerd one request should not await another's promise. */
  async finish() {
    this.use('waiting');
    while (!resumed.has(this.id)) await sleep(5);
    this.use('worked');
  }
  async dispose() {
    this.use('disposing');
    // Workerd would stop here, but for waitUntil.
    await sleep(1);
    this.use('disposed');
  }
}

function serverWith(graceMs) {
  const container = new ContainerBuilder()
    .add('work', { useClass: Work, deps: [REQUEST], lifetime: 'scoped' })
    .add('connection', {
      useAsyncFactory: () => sleep(100).then(() => 'connected'),
      lifetime: 'singleton',
    })
    .build();
  const prepare = (c, next) => {
    c.set('container', container);
    c.set('work', c.var.di.get('work'));
    return next();
  };
  const dropBody = async (c, next) => {
    await next();
    c.res = undefined;
    c.res = new Response('dropped');
  };
  const withMiddleware = new Hono()
    .use('/dropped/*', dropBody)
    .use('/outer-timeout/*', timeout(20))
    .use(tenonHono(container, { graceMs }), prepare)
    .route('/', routes);
  verifyRoutes(withMiddleware, container);

  const inScope = requestScopes(container, { graceMs });
  const wrapped = new Hono()
    .use((c, next) => (c.set('di', c.env.scope), next()), prepare)
    .route('/', routes);

  return {
    tenonHono: withMiddleware.fetch,
    async requestScopes(request, _env, context) {
      const response = await inScope(request, (scope) => direct(request, wrapped, scope), context);
      return request.url.includes('/dropped/') ? new Response('dropped') : response;
    },
    bare: new Hono().route('/buffered', buffered).fetch,
    connection: async () => new Response(await container.getAsync('connection')),
  };
}

/** Hono would drop the body of a HEAD itself, which a plain handler does not. */
const direct = (request, app, scope) =>
  app.fetch(request.method === 'HEAD' ? new Request(request.url) : request, { scope });

const servers = { short: serverWith(20), long: serverWith(600_000) };

export function fetch(request, ...rest) {
  const { headers } = request;
  const id = headers.get('x-id');
  const { pathname } = new URL(request.url);
  if (pathname === '/log') return Response.json(logs.get(id) ?? []);
  if (pathname === '/resume') return (resumed.add(id), new Response());
  return servers[headers.get('x-grace')][headers.get('x-adapter')](request, ...rest);
}
