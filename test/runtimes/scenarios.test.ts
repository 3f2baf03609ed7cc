// Each way in which a request can end, on each runtime: its scope is disposed once, and never early.
import { gunzipSync } from 'node:zlib';
import { stopAll } from '../recipes/servers';
import { overHttp1 } from '../support/clients';
import { sleep } from '../support/helpers';
import { scratch } from '../support/processes';
import { RUNTIMES, serveOn } from './runtimes';

const folder = scratch();
const END = ['disposing', 'disposed'];
const WORK = ['waiting', 'worked'];
const GZIP = { 'accept-encoding': 'gzip' };
let requests = 0;

describe.each(
  Object.keys(RUNTIMES).flatMap((runtime) => ['hono', 'hono5'].map((hono) => [runtime, hono])),
)('on %s, with %s', (runtime, hono) => {
  let server;
  beforeAll(async () => (server = await serveOn(runtime, folder, { hono })));
  afterAll(stopAll);

  /** With the grace period 'long', a scope that ends has not waited for it. With 'short', one that stays is held. */
  function send(adapter, path, grace, { headers, method } = {}) {
    const own = { 'x-id': ++requests, 'x-adapter': adapter, 'x-grace': grace };
    const ask = (path, options) => overHttp1(server.port, { path, headers: own, ...options });
    const log = async () => JSON.parse((await ask('/log').response).body);
    const logs = (entry) => server.until(async () => (await log()).includes(entry));
    return {
      ...ask(path, { method, headers: { ...own, ...headers } }),
      logs,
      /** Lets the work go on, once a scope that ends early has had time to. */
      async resume() {
        await logs('waiting');
        await sleep(150);
        await ask('/resume').response;
        await logs('worked');
      },
      /** The log once the scope has ended, and a second disposal has had time to show. */
      life: () =>
        logs('disposed')
          .then(() => sleep(50))
          .then(log),
      logLater: () => sleep(150).then(log),
    };
  }

  describe.each(['tenonHono', 'requestScopes'])('%s', (adapter) => {
    const get = (...args) => send(adapter, ...args);
    const { concurrent } = test;

    concurrent.each(
      ['plain', 'cors', 'late-header'].flatMap((middleware) =>
        ['json', 'text', 'html', 'bytes', 'own', 'own-json', 'own-medium', 'empty', 'redirect'].map(
          (body) => `/buffered/${middleware}/${body}`,
        ),
      ),
    )('%s arrives as it does with no adapter', async (path) => {
      const request = get(path, 'long');
      const [got, bare] = await Promise.all([
        request.response,
        send('bare', path, 'long').response,
      ]);
      expect([got.status, got.body === bare.body]).toEqual([bare.status, true]);
      const { date, 'transfer-encoding': _, ...headers } = bare.headers;
      // Of a body that it has to read ahead, workerd gives too many chunks beyond 64 KiB.
      if (runtime === 'workerd' && adapter === 'requestScopes' && got.body.length > 65_536)
        delete headers['content-length'];
      expect(got.headers).toMatchObject(headers);
      expect(await request.life()).toEqual(END);
    });

    concurrent.each([
      ['/plain/throws', 500],
      ['/nowhere', 404],
    ])('%s ends with its %i', async (path, status) => {
      const request = get(path, 'long');
      expect((await request.response).status).toBe(status);
      expect(await request.life()).toEqual(END);
    });

    concurrent('a hold outlasts the response', async () => {
      const request = get('/plain/held', 'short');
      expect((await request.response).body).toBe('done');
      await request.resume();
      expect(await request.life()).toEqual([...WORK, ...END]);
    });

    concurrent.each([
      '/plain/readable',
      '/plain/callback',
      '/compressed/readable',
      '/etag/readable',
    ])('the stream of %s has its scope to its end, and no longer', async (path) => {
      for (const grace of ['short', 'long']) {
        const request = get(path, grace, { headers: path.includes('compressed') ? GZIP : {} });
        if (!path.includes('etag')) await request.firstChunk;
        await request.resume();
        const { body } = await request.response;
        let text = Buffer.from(body, 'latin1');
        // Workerd compresses once more whatever says that it is gzip.
        while (text[0] === 0x1f) text = gunzipSync(text);
        expect(String(text).slice(0, 2) + String(text).at(-1)).toBe('0.2');
        expect(await request.life()).toEqual([...WORK, ...END]);
      }
    });

    concurrent('a stream that fails ends its scope', async () => {
      const request = get('/plain/failing', 'short');
      await request.firstChunk;
      await request.resume();
      expect(await request.life()).toEqual([...WORK, ...END]);
    });

    const CUTS = [
      ['a disconnect', '/plain', {}],
      ['a disconnect behind compression', '/compressed', { headers: GZIP }],
      ['a disconnect from a body of no type', '/untyped', {}],
      ['HEAD', '/plain', { method: 'HEAD' }],
      ['a body that nobody reads', '/dropped', {}],
    ];
    async function cut(path, grace, options) {
      const request = get(path, grace, options);
      if (options.method || !/^\/(plain|compressed|untyped)/.test(path))
        expect((await request.response).status).toBe(200);
      else await request.firstChunk.then(request.hangUp);
      return request;
    }

    concurrent.each(CUTS)('%s cancels the stream, and ends the scope', async (_, at, options) => {
      const request = await cut(`${at}/endless`, 'short', options);
      expect(await request.life()).toEqual(['cancelled', ...END]);
    });

    concurrent.each([CUTS[0], CUTS[3]])(
      '%s is followed by the grace period',
      async (_, at, options) => {
        const request = await cut(`${at}/endless`, 'long', options);
        await request.logs('cancelled');
        expect(await request.logLater()).toEqual(['cancelled']);
      },
    );

    concurrent('HEAD of a buffered body needs no grace period', async () => {
      const request = get('/buffered/plain/text', 'long', { method: 'HEAD' });
      expect(await request.response).toMatchObject({ status: 200, body: '' });
      expect(await request.life()).toEqual(END);
    });

    concurrent.each([
      ['/plain/slow', 'short', []],
      ['/plain/slow', 'long', []],
      ['/plain/late-endless', 'short', ['cancelled']],
    ])(
      'a disconnect before the headers of %s waits for the handler (%s)',
      async (path, grace, rest) => {
        const request = get(path, grace);
        await request.logs('waiting').then(request.hangUp);
        await request.resume();
        expect(await request.life()).toEqual([...WORK, ...rest, ...END]);
      },
    );

    concurrent('inject, or a hold, keeps the scope behind a timeout, and no longer', async () => {
      const path = adapter === 'tenonHono' ? '/timeout/injected' : '/timeout/holding';
      for (const grace of ['short', 'long']) {
        const request = get(path, grace);
        expect((await request.response).status).toBe(504);
        await request.resume();
        expect(await request.life()).toEqual([...WORK, ...END]);
      }
    });

    concurrent.each([
      ['/plain/signal/text', []],
      ['/plain/signal/readable', WORK],
    ])('ABORT_SIGNAL stays quiet through %s', async (path, work) => {
      const request = get(path, 'long');
      if (work.length > 0) await request.resume();
      expect((await request.response).status).toBe(200);
      expect(await request.life()).toEqual([...work, ...END]);
    });

    concurrent('ABORT_SIGNAL aborts at a disconnect in a stream', async () => {
      const request = await cut('/plain/signal/endless', 'short', {});
      expect(await request.life()).toEqual(['cancelled', 'signal', ...END]);
    });

    // Workerd does not tell of a disconnect before the first write.
    if (runtime !== 'workerd') {
      concurrent('ABORT_SIGNAL aborts at a disconnect before the headers', async () => {
        const request = get('/plain/signal/waits', 'long');
        await request.logs('listening').then(request.hangUp);
        expect(await request.life()).toEqual(['listening', 'signal', ...END]);
      });
    }

    concurrent('a singleton that a request began is there for the next', async () => {
      const grace = adapter === 'tenonHono' ? 'short' : 'long';
      expect(await get('/plain/singleton', grace).life()).toEqual(END);
      expect((await send('connection', '/', grace).response).body).toBe('connected');
    });

    if (adapter !== 'tenonHono') return;

    concurrent.each([...CUTS, ['a replaced body', '/replaced', {}]])(
      'after %s, streaming aborts the stream and holds the scope for its callback',
      async (_, at, options) => {
        const request = await cut(`${at}/ticks`, 'short', options);
        await request.resume();
        expect(await request.life()).toEqual(['aborted', ...WORK, ...END]);
      },
    );

    concurrent(
      'streaming holds the scope after its stream was sent whole, and does not abort that',
      async () => {
        const request = get('/plain/closes-early', 'long');
        expect((await request.response).body).toBe('done');
        await request.resume();
        expect(await request.life()).toEqual([...WORK, ...END]);
      },
    );

    concurrent(
      'a handler has its scope behind a timeout that comes before the adapter',
      async () => {
        const request = get('/outer-timeout/slow', 'short');
        expect((await request.response).status).toBe(504);
        await request.resume();
        expect(await request.life()).toEqual([...WORK, ...END]);
      },
    );

    concurrent('a plain handler behind a timeout gets the grace period', async () => {
      const request = get('/timeout/slow', 'long');
      expect((await request.response).status).toBe(504);
      await request.resume();
      expect(await request.logLater()).toEqual(WORK);
    });
  });

  test('no other error has reached the runtime', () => {
    const errors = server.output.split('\n').filter((line) => /error:|exception/i.test(line));
    expect(errors.length).toBeGreaterThan(0);
    expect(errors.filter((line) => !line.includes('Meant to fail'))).toEqual([]);
  });
});

test.each(Object.keys(RUNTIMES))(
  'on %s, a singleton reads the ambient scope of each request',
  async (runtime) => {
    const { port } = await serveOn(runtime, folder, { app: 'ambient.mjs', flags: ['nodejs_als'] });
    const paths = ['/a', '/b', '/c'];
    const responses = await Promise.all(paths.map((path) => overHttp1(port, { path }).response));
    await stopAll();
    expect(responses.map(({ body }) => body)).toEqual(paths.map((path) => path + path));
  },
);
