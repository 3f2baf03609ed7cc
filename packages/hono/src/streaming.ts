import { invalidArgument } from '@tenon-di/core/internal';
import { TIMERS } from '@tenon-di/fetch/internal';
import type { Context } from 'hono';
import type { StreamingApi } from 'hono/utils/stream';
import { requireRequestScope } from './context.js';

/**
 * Wraps the callback of `stream`, `streamText` or `streamSSE`. It holds the request's scope while the
 * callback runs, and aborts the stream once the response is over, so that no write waits for ever.
 */
export function streaming<S extends StreamingApi = StreamingApi>(
  c: Context,
  callback: (stream: S) => unknown,
): (stream: S) => Promise<void> {
  if (typeof c?.get !== 'function' || typeof callback !== 'function') {
    throw invalidArgument(
      'streaming() takes the context and a callback: streamSSE(c, streaming(c, async (stream) => {})).',
    );
  }
  const current = requireRequestScope(c);
  return async (stream) => {
    current.start();
    current.onOver((isWhole) => {
      // A stream that the client got whole is not aborted, though its callback may have more to do.
      const wasSent = isWhole && stream.closed && stream.responseReadable.locked;
      if (!wasSent) current.lease.enter(() => abort(stream));
    });
    try {
      await current.lease.enter(() => callback(stream));
    } finally {
      current.stop();
    }
  };
}

function abort(stream: StreamingApi): void {
  // Hono's abort ends the body as if it were whole, and a cache may be reading a copy. So its private
  // writer fails it first, which takes a turn to arrive.
  const { writer } = stream as unknown as { writer?: WritableStreamDefaultWriter };
  writer?.abort(new Error('The response was cancelled.')).catch(() => {});
  const aborted = new Promise<void>((resolve) => TIMERS.soon(() => resolve(stream.abort())));
  // Hono would never call a listener that comes late, and a callback that awaits it would hold the
  // scope for good. Like Hono, this ignores a listener's failure.
  stream.onAbort = (listener) => void aborted.then(listener).catch(() => {});
}
