// The routes of the scenarios. `c.var.work` is the request's scoped service, whichever adapter made it.
import { Hono } from 'hono';
import { compress } from 'hono/compress';
import { cors } from 'hono/cors';
import { etag } from 'hono/etag';
import { stream, streamSSE } from 'hono/streaming';
import { timeout } from 'hono/timeout';
import { ABORT_SIGNAL, inject, streaming } from 'tenon-di/hono';

const bytes = (text) => new TextEncoder().encode(text);
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const LARGE = 'x'.repeat(300_000);

/** Bodies that are all there. These routes also run with no adapter, to compare the headers. */
export const buffered = new Hono()
  .use('/cors/*', cors())
  .use('/late-header/*', async (c, next) => (await next(), c.header('x-late', 'yes')))
  .get('/:_/json', (c) => c.json({ ok: true }, 201))
  .get('/:_/text', (c) => c.text('text'))
  .get('/:_/html', (c) => c.html(Promise.resolve(LARGE)))
  .get('/:_/bytes', (c) => c.body(bytes(LARGE)))
  .get('/:_/own', () => new Response('own', { headers: { 'x-own': 'yes' } }))
  .get('/:_/own-json', () => Response.json({ ok: true }))
  .get('/:_/own-medium', () => new Response('x'.repeat(65_536)))
  .get('/:_/empty', (c) => c.body(null, 204))
  .get('/:_/redirect', (c) => c.redirect('/elsewhere'));

/** Gives a chunk, and another when the test says so. */
function twoChunks(
  work,
  last = (controller) => (controller.enqueue(bytes('2')), controller.close()),
) {
  return new ReadableStream({
    // Enough to get through compression, which holds a little back.
    start: (controller) => controller.enqueue(bytes(noise())),
    pull: async (controller) => (await work.finish(), last(controller)),
  });
}

const noise = () => Array.from({ length: 20_000 }, () => Math.random().toString(36)).join('');

/** Never ends by itself. Workerd notices a disconnect only at a write. */
const endless = (work) =>
  new ReadableStream({
    pull: async (controller) => (await sleep(5), controller.enqueue(bytes(noise()))),
    cancel: () => work.use('cancelled'),
  });

const plain = (c, body) => c.body(body, 200, { 'content-type': 'text/plain' });

/** Writes until its stream is aborted, and then has more to do. */
const ticks = (c) =>
  streamSSE(
    c,
    streaming(c, async (events) => {
      while (!events.aborted) await events.writeSSE({ data: 'tick' }).then(() => sleep(5));
      // Too late for Hono alone to call it.
      await new Promise((resolve) => events.onAbort(resolve));
      c.var.work.use('aborted');
      await c.var.work.finish();
    }),
  );

const slow = async (c) => (await c.var.work.finish(), c.text('done'));

export const routes = new Hono()
  .use('/compressed/*', compress())
  .use('/replaced/*', async (c, next) => {
    await next();
    c.res = undefined;
    c.res = new Response('replaced');
  })
  .use('/timeout/*', timeout(20))
  .use('/etag/*', etag())
  .route('/buffered', buffered)
  .get('/:_/throws', () => Promise.reject(new Error('Meant to fail.')))
  .get('/:_/slow', slow)
  .get('/:_/injected', inject({ work: 'work' }), slow)
  .get('/:_/held', (c) => {
    void c.var.work.finish().finally(c.var.di.hold());
    return c.text('done');
  })
  .get('/:_/holding', (c) => slow(c).finally(c.var.di.hold()))
  .get('/:_/readable', (c) => plain(c, twoChunks(c.var.work)))
  .get('/:_/callback', (c) =>
    stream(c, async (out) => {
      await out.write(noise());
      await c.var.work.finish();
      await out.write('2');
    }),
  )
  .get('/:_/failing', (c) =>
    plain(
      c,
      twoChunks(c.var.work, (controller) => controller.error(new Error('Meant to fail.'))),
    ),
  )
  .get('/untyped/endless', (c) => c.body(endless(c.var.work)))
  .get('/:_/endless', (c) => plain(c, endless(c.var.work)))
  .get('/:_/late-endless', async (c) => (await c.var.work.finish(), plain(c, endless(c.var.work))))
  .get('/:_/ticks', ticks)
  .get('/:_/closes-early', (c) =>
    stream(
      c,
      streaming(c, async (out) => {
        out.onAbort(() => c.var.work.use('aborted'));
        await out.write('done');
        await out.close();
        await c.var.work.finish();
      }),
    ),
  )
  .get('/:_/signal/:then', (c) => {
    const { work, di } = c.var;
    const signal = di.get(ABORT_SIGNAL);
    signal.addEventListener('abort', () => work.use('signal'));
    return {
      text: () => c.text('done'),
      readable: () => plain(c, twoChunks(work)),
      endless: () => plain(c, endless(work)),
      waits() {
        work.use('listening');
        return new Promise((resolve) =>
          signal.addEventListener('abort', () => resolve(c.text('late'))),
        );
      },
    }[c.req.param('then')]();
  })
  .get('/:_/singleton', (c) => {
    void c.var.container.getAsync('connection');
    return c.text('done');
  })
  .onError((error, c) => error.getResponse?.() ?? c.text(error.message, 500));
