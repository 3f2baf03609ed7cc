import fc from 'fast-check';
import { overHttp1 } from './support/clients';
import { sleep, until } from './support/helpers';
import { launch, node, run } from './support/processes';

// With TEST_DATABASE_URL, all of it runs on that PostgreSQL database too, whose tables it drops.
const databases = [
  ['PGlite', ''],
  ...(process.env.TEST_DATABASE_URL ? [['PostgreSQL', process.env.TEST_DATABASE_URL]] : []),
];

describe.each(
  ['express', 'fastify', 'hono'].flatMap((app) => databases.map((database) => [app, ...database])),
)('the %s example on %s', (name, _, DATABASE_URL) => {
  let app, port;
  async function start() {
    if (DATABASE_URL) {
      const client = new (require('pg').Client)(DATABASE_URL);
      await client.connect();
      await client.query('drop table if exists orders, products').finally(() => client.end());
    }
    app = await launch([`examples/dist/orders/${name}.js`], /^curl /m, { PORT: '0', DATABASE_URL });
    port = Number(/127\.0\.0\.1:(\d+)/.exec(app.output)[1]);
  }
  const order = (body, options) =>
    overHttp1(port, { path: '/orders', body: JSON.stringify(body), ...options });
  const read = async (path) => JSON.parse((await overHttp1(port, { path }).response).body);
  const stockOf = async (id) =>
    (await read('/products')).find((product) => product.id === id).stock;
  const ordersOf = async (id) =>
    (await read('/orders')).filter(({ productId }) => productId === id);

  beforeAll(start);
  afterAll(() => (app.child.kill('SIGKILL'), app.exited));

  test('refuses an invalid order with 400, and one beyond the stock with 409, changing nothing', async () => {
    const invalid = [
      {},
      [],
      { productId: 'saw', quantity: 1 },
      { productId: '\0', quantity: 1 },
      ...[0, -1, 1.5, '1', 1e12].map((quantity) => ({ productId: 'chisel', quantity })),
    ];
    for (const body of invalid) expect((await order(body).response).status).toBe(400);
    expect((await order(undefined, { body: '{' }).response).status).toBe(400);
    expect((await order({ productId: 'chisel', quantity: 21 }).response).status).toBe(409);
    expect([await stockOf('chisel'), await read('/orders')]).toEqual([20, []]);
  });

  test("logs with the request's id", async () => {
    await order({ productId: 'dowel', quantity: 1 }, { headers: { 'x-request-id': 'abc' } })
      .response;
    await until(() => app.output.includes('placed'));
    expect(app.output).toMatch(/"requestId":"abc","message":"Order \d+ placed"/);
  });

  test('gives exactly 20 of 50 concurrent orders for a stock of 20', async () => {
    const responses = await Promise.all(
      Array.from({ length: 50 }, () => order({ productId: 'chisel', quantity: 1 }).response),
    );
    expect(responses.map(({ status }) => status).sort()).toEqual([
      ...Array(20).fill(201),
      ...Array(30).fill(409),
    ]);
    expect([await stockOf('chisel'), (await ordersOf('chisel')).length]).toEqual([0, 20]);
  });

  test('after 500 orders that are cut off at random moments, serves the next, and the books add up', async () => {
    const cuts = fc.sample(
      fc.noBias(
        fc.record({
          ms: fc.nat(25),
          unfinished: fc.nat(9),
          quantity: fc.constantFrom(1, 2, 3, 9999),
        }),
      ),
      { seed: 4, numRuns: 500 },
    );
    const cutOff = async () => {
      for (let cut = cuts.pop(); cut; cut = cuts.pop()) {
        const client = order(
          { productId: 'dowel', quantity: cut.quantity },
          { unfinished: cut.unfinished === 0 },
        );
        await sleep(cut.ms);
        client.hangUp();
      }
    };
    await Promise.all(Array.from({ length: 10 }, cutOff));
    expect((await order({ productId: 'dowel', quantity: 1 }).response).status).toBe(201);
    // Orders whose clients left may still be on their way, between the two reads.
    await until(
      async () =>
        (await ordersOf('dowel')).reduce(
          (sum, { quantity }) => sum + quantity,
          await stockOf('dowel'),
        ) === 5000,
    );
    expect((await ordersOf('dowel')).length).toBeGreaterThan(20);
  });

  test('places a slow order whose client waits', async () => {
    const slow = order({ productId: 'dowel', quantity: 1 }, { path: '/orders/slow' });
    const { status, body } = await slow.response;
    expect(status).toBe(201);
    expect(await read('/orders')).toContainEqual(JSON.parse(body));
  });

  test('streams the timeline to a visitor after twenty others have left', async () => {
    const watch = async () => {
      const socket = require('node:net').connect(port, '127.0.0.1');
      const visitor = { socket, heard: '' };
      socket.on('data', (text) => (visitor.heard += text));
      socket.write('GET /events HTTP/1.1\r\nHost: a\r\n\r\n');
      await until(() => visitor.heard.includes('text/event-stream'));
      return visitor;
    };
    const printed = app.output;
    const [stayer, ...leavers] = await Promise.all(Array.from({ length: 21 }, watch));
    for (const { socket } of leavers) socket.resetAndDestroy();
    await read('/products');
    await until(() => stayer.heard.includes('"kind":"dispose","text":"UnitOfWork (scoped)"'));
    stayer.socket.destroy();
    expect(app.output).toBe(printed);
  });

  test.each(['SIGTERM', 'SIGINT'])(
    'on %s finishes the request in flight, then closes the pool',
    async (signal) => {
      if (app.child.exitCode !== null) await start();
      const socket = require('node:net').connect(port, '127.0.0.1');
      let answer = '';
      socket.on('data', (text) => (answer += text));
      const body = '{"productId":"dowel","quantity":1}';
      socket.write(
        `POST /orders HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n`,
      );
      await until(() => answer.includes('100 Continue'));
      app.child.kill(signal);
      await until(() => app.output.includes('Shutting down'));
      await sleep(100);
      socket.write(body);
      expect(await app.exited).toBe(0);
      await until(() => socket.destroyed);
      expect(answer).toContain('201 Created');
      expect(app.output).toMatch(/Shutting down\n.*placed.*\nPool closed\n$/);
    },
  );

  test('prints a curl line that places an order', async () => {
    await start();
    const { stdout } = await run('sh', ['-c', /^curl .*/m.exec(app.output)[0]]);
    expect(JSON.parse(stdout)).toEqual({ id: 1, productId: 'chisel', quantity: 1 });
  });
});

test('a test swaps one service of the real app in one line', async () => {
  const load = (file) => `require('./examples/dist/orders/${file}.js')`;
  const { stdout } = await node([
    '-e',
    `
    const pool = { connect: async () => ({ query: async () => [{ id: 7 }], release() {} }) };
    const container = ${load('services')}.default().replace(${load('database/pool')}.Pool, { useValue: pool }).build();
    container.withScope((scope) => {
      scope.set(${load('logger')}.RequestId, 'test');
      return scope.get(${load('domain/checkout')}.Checkout).place({ productId: 'any', quantity: 1 });
    });`,
  ]);
  expect(stdout).toContain('Order 7 placed');
});

test("the example's stream drops a visitor who stops reading, and stops listening", async () => {
  const load = (file) => `require('./examples/dist/orders/page/${file}.js')`;
  const { stdout } = await node([
    '-e',
    `
    const { timeline } = ${load('page')};
    const server = require('node:http').createServer(async (_, response) => {
      const [gone, stopping] = [new AbortController(), new AbortController()];
      response.on('close', () => gone.abort());
      const sent = new (${load('event-stream')}.EventStream)(timeline, gone.signal, stopping.signal).sendTo(response);
      for (let i = 0; i < 2000 && !response.destroyed; i++) timeline.emit('step', { text: 'x'.repeat(10_000) });
      const { destroyed } = response;
      if (!destroyed) stopping.abort();
      await sent;
      console.log(destroyed, timeline.listenerCount('step'));
      process.exit();
    });
    server.listen(0, '127.0.0.1', () =>
      require('node:net').connect(server.address().port, '127.0.0.1').on('error', () => {}).write('GET / HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n'));`,
  ]);
  expect(stdout).toBe('true 0\n');
});

describe('the worker', () => {
  const count = (output, pattern) => output.match(new RegExp(pattern, 'g'))?.length ?? 0;
  const entries = (output) =>
    [...output.matchAll(/closed with (\d+)/g)].reduce((sum, [, n]) => sum + Number(n), 0);

  test('opens one ledger for each tenant, and leaves no timer behind', async () => {
    const { code, stdout } = await node(['examples/dist/worker/main.js', '9'], { timeout: 30_000 });
    expect([code, count(stdout, 'opened'), entries(stdout)]).toEqual([0, 3, 9]);
  });

  test('on SIGTERM finishes the jobs in flight before their ledgers close', async () => {
    const worker = await launch(['examples/dist/worker/main.js', '1000'], /job 6 started/);
    worker.child.kill('SIGTERM');
    expect(await worker.exited).toBe(0);
    const started = count(worker.output, 'started');
    expect(started).toBeLessThan(1000);
    expect([count(worker.output, 'done'), entries(worker.output)]).toEqual([started, started]);
  });
});

test.each([
  ['bundled and minified', ['examples/dist/compiled/main.js']],
  ['from source', ['--import', '@tenon-di/compiler/register', 'examples/compiled/src/main.ts']],
])('the app that the compiler package builds runs %s', async (_, args) => {
  const stdout =
    'Welcome, ann@example.com\nMail connection closed\nRefused not an address: no @, a space\n' +
    'May: 1 signed up, 1 refused\n';
  expect(await node(args)).toEqual({ code: 0, stdout, stderr: '' });
});
