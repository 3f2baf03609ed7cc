// Each app runs twice on a real server: plainly, and with its functions under inject or action.
import { ContainerBuilder } from 'tenon-di';
import { action, inject, tenonFastify } from 'tenon-di/fastify';
import { overHttp1 } from '../../../test/support/clients';
import { crossing, NEEDS, withNeeds } from '../../../test/support/guards';
import { sleep } from '../../../test/support/helpers';
import { Readable } from 'node:stream';

const denied = () => Object.assign(new Error('denied'), { statusCode: 401 });

/** `fail` is how the hook's style fails: by `done`, or by a throw. */
const DENIALS = {
  allows: undefined,
  sends: (reply) => void reply.code(401).send('no'),
  'returns the reply': (reply) => reply.code(401).send('no'),
  'sends an error': (reply) => void reply.send(denied()),
  'sends a stream': (reply) => void reply.code(401).send(Readable.from(['no'])),
  fails: (_reply, fail) => fail(denied()),
  'ends the raw response': (reply) => void reply.raw.writeHead(401).end(),
  'pipes to the raw response': (reply) => void Readable.from(['no']).pipe(reply.raw),
  'calls not found': (reply) => void reply.callNotFound(),
};

const raise = (error) => {
  throw error;
};
const later = (deny, reply, done) => void setTimeout(() => (deny ? deny(reply, done) : done()), 1);
const passOn = (fn) =>
  function (...args) {
    return fn.apply(this, args);
  };
const callback = (deny) => (_request, reply, done) => later(deny, reply, done);

/** Each gives the plain hook, and the same for `inject` or as a method. */
const STYLES = {
  async: (deny) => ({
    plain: async (_request, reply) => deny?.(reply, raise),
    injected: async (_, _request, reply) => deny?.(reply, raise),
  }),
  callback: (deny) => ({
    plain: callback(deny),
    injected: (_, _request, reply, done) => later(deny, reply, done),
  }),
  synchronous: (deny) => ({
    plain: (_request, reply, done) => void (deny ? deny(reply, raise) : done()),
    injected: (_, _request, reply) => void deny?.(reply, raise),
  }),
  wrapped: (deny) => ({
    plain: passOn(callback(deny)),
    injected: passOn((_, _request, reply, done) => later(deny, reply, done)),
  }),
  bound: (deny) => ({
    plain: callback(deny).bind(null),
    injected: passOn((_, _request, reply, done) => later(deny, reply, done)).bind(null),
  }),
  'inside a wrapper': (deny) => ({ ...STYLES.wrapped(deny), outer: passOn }),
  'inside a wrapper that drops the result': (deny) => ({
    ...STYLES.wrapped(deny),
    outer: (fn) => (request, reply, done) => void fn(request, reply, done),
  }),
  'called with a callback that takes no error': (deny) => ({
    ...STYLES.synchronous(deny),
    injected: (_, _request, reply, done) => void (deny ? deny(reply, raise) : done()),
    outer: (fn) => (request, reply, done) => void fn(request, reply, () => done()),
  }),
  'called with a callback that tolerates an error': (deny) => ({
    ...STYLES['called with a callback that takes no error'](deny),
    plain: (_request, reply, done) => void (deny ? deny(reply, raise) : done()),
    outer: (fn) => (request, reply, done) =>
      void fn(request, reply, (error) => {
        if (error) request.user = null;
        done();
      }),
  }),
  'a callback method': (deny) => ({ plain: callback(deny), method: callback(deny) }),
  'an async method': (deny) => ({ ...STYLES.async(deny), method: STYLES.async(deny).plain }),
};

const answer = (error, reply) => reply.code(error.statusCode ?? 500).send('handled');
/** What takes part in the reply. `make` is `inject` with its dependencies, or passes them over. */
const REPLIERS = {
  nothing: () => {},
  'a synchronous error handler': (app, make) =>
    app.setErrorHandler(make((_, error, _request, reply) => void answer(error, reply))),
  'an async error handler': (app, make) =>
    app.setErrorHandler(make(async (_, error, _request, reply) => void answer(error, reply))),
  'a callback onSend': (app, make) =>
    app.addHook(
      'onSend',
      make((_, _request, _reply, payload, done) => done(null, payload)),
    ),
  'an async onSend': (app, make) =>
    app.addHook(
      'onSend',
      make(async (_, _request, _reply, payload) => payload),
    ),
  'a not-found handler': (app, make) =>
    app.setNotFoundHandler(make((_, _request, reply) => void reply.code(404).send('nothing'))),
};

/** By each guard's name: the status, and whether the route ran. */
async function outcomes(Fastify, replier, place, needs) {
  const app = Fastify({ forceCloseConnections: true });
  // With their own promise and no `done`, plain hooks may reply twice. That is theirs to suffer.
  app.addHook('onRequest', (_request, { raw }, done) => {
    const { writeHead } = raw;
    raw.writeHead = (...args) => (raw.headersSent ? raw : writeHead.apply(raw, args));
    raw.on('error', () => {});
    done();
  });
  const builder = withNeeds(new ContainerBuilder());
  const guards = crossing(STYLES, DENIALS).map(([name, style, deny]) => {
    const { plain, injected, method, outer = (fn) => fn } = style(deny);
    if (!needs) return [name, outer(plain)];
    if (!method) return [name, outer(inject(needs.guard, injected))];
    const deps = Object.values(needs.guard);
    builder.add(name, { deps, useFactory: () => ({ method }) });
    return [name, action(name, 'method')];
  });
  if (needs) await app.register(tenonFastify, { container: builder.build({ onWarning() {} }) });
  replier(app, (fn) => (needs ? inject(needs.replier, fn) : fn.bind(null, {})));
  const ran = new Set();
  guards.forEach(([name, guard], i) =>
    app.get(`/${i}`, { [place]: guard }, async () => (ran.add(name), 'secret')),
  );
  await app.listen({ port: 0, host: '127.0.0.1' });
  const { port } = app.server.address();
  const statuses = await Promise.all(
    guards.map(async (_, i) => (await overHttp1(port, { path: `/${i}` }).response).status),
  );
  await sleep(15);
  await app.close();
  return guards.map(([name], i) => ({ name, status: statuses[i], ran: ran.has(name) }));
}

describe.each(['fastify50', 'fastify'])('on %s', (version) => {
  const Fastify = require(version);
  test.each(crossing(REPLIERS, { onRequest: 'onRequest', preHandler: 'preHandler' }))(
    'no guard lets more through under Tenon, with %s',
    async (_, replier, place) => {
      const plain = await outcomes(Fastify, replier, place);
      const allowed = plain.filter(({ name }) => name.endsWith('allows'));
      expect(allowed.filter(({ ran }) => ran)).toHaveLength(Object.keys(STYLES).length);
      const stopped = plain.filter(({ ran }) => !ran);
      const ofStopped = (all) =>
        all.filter(({ name }) => stopped.some((each) => each.name === name));

      for (const [, guard, forReplier] of crossing(NEEDS, NEEDS)) {
        const injected = await outcomes(Fastify, replier, place, { guard, replier: forReplier });
        if (guard === NEEDS.failing) expect(injected.filter(({ ran }) => ran)).toEqual([]);
        else if (forReplier === NEEDS.failing)
          expect(ofStopped(injected).filter(({ ran }) => ran)).toEqual([]);
        else {
          expect(ofStopped(injected)).toEqual(stopped);
          expect(injected.filter(({ name }) => name.endsWith('allows'))).toEqual(allowed);
        }
      }
    },
  );
});
