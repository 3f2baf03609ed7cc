// After a disconnect, what shows that the app is through with the response. Libraries end responses
// and close streams as they clean up, while the app's own work goes on behind them.
import type { Readable } from 'node:stream';
import { beforeEnd, type RawResponse } from './connection.js';

export interface Abandoned {
  /** A handler is running that asked to be told of the disconnect. */
  readonly isAttended: boolean;
  /** The disconnect, or the end of a handler, came in this turn of the event loop. */
  readonly isCleaningUp: boolean;
  end(): void;
}

export function watchForLateEnd(response: RawResponse, request: Abandoned): void {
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
