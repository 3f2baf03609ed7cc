// After a disconnect, what shows that the app is through with the response. Libraries end responses
// and close streams as they clean up, while the app's own work goes on behind them. So only these count, and
// all else gets the grace period:
// - a whole reply, if nothing had been sent before;
// - `end()` while a handler is running, if the request asked for ABORT_SIGNAL;
// - the close of a plain Readable that was piped to the response, once its last read has returned.
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Readable } from 'node:stream';
import type { RequestScope } from './request-scope.js';

export type RawResponse = ServerResponse | Http2ServerResponse;

/** Shows `observe` the body of each call of `response.end`. */
export function beforeEnd(response: RawResponse, observe: (body: unknown) => void): void {
  const target = response as { end?: (...args: unknown[]) => unknown };
  // A proxy, so that a test's spy is still one.
  target.end &&= new Proxy(target.end, {
    apply: (end, self, args: unknown[]) => (observe(args[0]), end.apply(self, args)),
  });
}

export function watchForLateEnd<R>(response: RawResponse, request: RequestScope<R>): void {
  let isStreamed = response.headersSent;
  const isWholeReply = (body: unknown): boolean => {
    // Fastify ends a web stream with `null`.
    if (isStreamed || body === null) return false;
    return body !== undefined || !(request.isCleaningUp || response.headersSent);
  };
  beforeEnd(response, (body) => {
    if (request.isAttended || isWholeReply(body)) request.end();
  });

  // A stream that is cut off never ends the response; it is destroyed.
  const watch = (source: Source): void => {
    isStreamed = true;
    // What can be written to is only the last of a chain.
    if (!('write' in source)) onStopped(source, () => request.end());
  };
  for (const event of ['pipe', 'unpipe']) response.on(event, watch);
}

type Source = Readable & { _readableState?: { reading: boolean; ended: boolean } };

/** A stream may close in the middle of a read, which is over only when it gives its chunk. */
function onStopped(source: Source, stopped: () => void): void {
  const state = source._readableState;
  if (state === undefined) return;
  let hasRead = false;
  const check = (): void => {
    // The end that a wrapper of a web stream gets when it cancels says nothing of that stream.
    if (source.closed && (hasRead || !(state.reading || state.ended))) stopped();
  };
  const push = source.push.bind(source);
  source.push = (chunk, encoding) => {
    hasRead ||= source.destroyed && chunk !== null;
    if (hasRead) check();
    return push(chunk, encoding);
  };
  source.once('close', check);
  check();
}
