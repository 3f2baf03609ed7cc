// What Node's HTTP/1.1 and HTTP/2 objects can tell of a response. No single event says "done".
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import type { Scope } from '@tenon-di/core';
import { runInScope } from '@tenon-di/core/ambient';
import { beforeEnd, watchForLateEnd, type RawResponse } from './late-end.js';
import type { Settings } from './options.js';
import { onQueuedClosed } from './queued.js';
import { RequestScope, type Timers } from './request-scope.js';

type RawRequest = IncomingMessage | Http2ServerRequest;

/** Node's own, which a test's fake timers leave alone. */
const TIMERS: Timers = {
  soon: (callback) => void setImmediate(callback),
  after(milliseconds, callback) {
    const timer = setTimeout(callback, milliseconds);
    return () => clearTimeout(timer);
  },
};

/** Gives a request of a Node server its scope. `request` is the framework's, around `raw`. */
export function openRequestScope<R>(
  settings: Settings<R>,
  request: R,
  raw: RawRequest,
  response: RawResponse,
): RequestScope<R> {
  const current = new RequestScope(settings, request, TIMERS);
  if (settings.ambient) for (const emitter of [raw, response]) emitInScope(emitter, current.scope);
  onClosed(raw, response, (isComplete) => {
    if (current.isClosed) return;
    if (isComplete === true || response.writableEnded) return current.complete();
    watchForLateEnd(response, current);
    current.abandon();
  });
  return current;
}

/** Answers a request that came while the container is being disposed. */
export function refuse(request: RawRequest, response: RawResponse): void {
  response.statusCode = 503;
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  if (request.httpVersionMajor < 2) response.setHeader('connection', 'close');
  response.end('Service Unavailable');
}

/** Listeners would otherwise run in the socket's context, which is nobody's or another request's. */
function emitInScope(emitter: Partial<EventEmitter>, scope: Scope): void {
  const { emit } = emitter;
  if (emit === undefined) return;
  emitter.emit = function (this: EventEmitter, ...args) {
    return runInScope(scope, () => emit.apply(this, args));
  };
}

/** `isComplete` stands in for `writableEnded`, which a mock may lack. */
type Closed = (isComplete?: true) => void;

/** Calls back once the connection is done with the response: at once, if it already is. */
function onClosed(request: RawRequest, response: RawResponse, closed: Closed): void {
  const stream =
    request.httpVersionMajor === 2 && (response as Partial<Http2ServerResponse>).stream;
  if (stream) {
    // Before Node's own listener, which unpipes the response's source.
    return stream.destroyed ? closed() : void stream.prependListener('close', closed);
  }
  // A request made by `injectWS` has no socket.
  const socket = request.socket as RawRequest['socket'] | undefined;
  if (response.destroyed || socket?.destroyed) return closed();
  if ((socket as { server?: unknown } | undefined)?.server === undefined)
    return onMockClosed(response, closed);
  if (response.socket !== null) return void response.on('close', closed);
  onQueuedClosed(socket!, response, closed);
}

/** With no server behind it, as under Lambda or in a test, a response may never emit `close`. */
function onMockClosed(response: RawResponse, closed: Closed): void {
  const complete = (): void => closed(true);
  if (response.writableFinished) return complete();
  response.on('close', () => closed());
  // A turn later, since what awaits the response goes on at `close`, if that does come.
  response.on('finish', () => setImmediate(complete));
  // Some emit nothing at all.
  beforeEnd(response, () => setImmediate(() => response.writableFinished !== false && complete()));
}
