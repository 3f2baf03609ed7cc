import { join } from 'node:path';
import { FastifyOtelInstrumentation } from '@fastify/otel';
import Fastify from 'fastify';
import { ContainerBuilder } from 'tenon-di';
import * as onExpress from 'tenon-di/express';
import { inject, tenonFastify } from 'tenon-di/fastify';
import { thrownBy } from '../support/helpers';
import { node } from '../support/processes';
import { express4, express5, spanNames } from './traced';

const keysOf = ({ problems }) => problems.map(({ path }) => path[0]).sort();

test.each([
  ['4, with express-async-errors too', express4],
  ['5', express5],
])('verifyRoutes sees through OpenTelemetry on Express %s', (_, express) => {
  const container = new ContainerBuilder().build({ strict: true });
  const needing = (key, make = onExpress.inject) => make({ key }, () => {});
  const app = express().use(onExpress.tenonExpress(container));
  app.use(onExpress.inject({}, () => {}));
  expect(onExpress.verifyRoutes(app, container)).toBeUndefined();

  const router = express.Router().use(needing('a')).get('/', needing('b'));
  app.use(needing('c')).use('/nested', router).use(needing('d', onExpress.injectError));
  app.param('id', needing('e', onExpress.injectParam));
  expect(keysOf(thrownBy(() => onExpress.verifyRoutes(app, container)))).toEqual([...'abcde']);
});

describe.each(['before', 'after'])('with @fastify/otel registered %s Tenon', (order) => {
  async function traced() {
    const app = Fastify();
    const otel = new FastifyOtelInstrumentation().plugin();
    if (order === 'before') await app.register(otel);
    await app.register(tenonFastify, { container: new ContainerBuilder().build() });
    if (order === 'after') await app.register(otel);
    return { app };
  }

  test('hooks, routes and the other handlers are verified', async () => {
    const { app } = await traced();
    const needing = (key) => inject({ key }, async () => {});
    void app.register(async (child) => {
      child.addHook('preHandler', needing('a')).setErrorHandler(needing('b'));
      child.setNotFoundHandler({ preHandler: needing('c') }, needing('d'));
      child.get('/', { onSend: [needing('e')] }, needing('f'));
    });
    expect(keysOf(await app.ready().catch((error) => error))).toEqual([...'abcdef']);
  });

  test('spans have the names of the handlers', async () => {
    const { app } = await traced();
    app.addHook(
      'preHandler',
      inject({}, async function authorize() {}),
    );
    app.get('/a', async function plain() {});
    app.get(
      '/b',
      inject({}, async function injected() {}),
    );
    await Promise.all([app.inject('/a'), app.inject('/b')]);
    expect(spanNames()).toEqual(
      expect.arrayContaining(['preHandler - authorize', 'handler - plain', 'handler - injected']),
    );
  });
});

test('an app that @fastify/autoload puts together, which loads Tenon last, is verified', async () => {
  const { stdout } = await node([join(__dirname, '../fixtures/autoloaded/app.cjs')]);
  expect(stdout).toBe('Audit Mailer\n');
});
