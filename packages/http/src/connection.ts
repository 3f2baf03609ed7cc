// What Node's HTTP/1.1 and HTTP/2 objects can tell of a response. No single event says "done".
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Readable } from 'node:stream';

export type RawRequest = IncomingMessage | Http2ServerRequest;
export type RawResponse = ServerResponse | Http2ServerResponse;

/** Calls back once the connection is done with the response: at once, if it already is. */
export function onClosed(request: RawRequest, response: RawResponse, closed: () => void): void {
  const stream =
    request.httpVersionMajor === 2 && (response as Partial<Http2ServerResponse>).stream;
  if (stream) {
    // Before Node's own listener, which unpipes the response's source.
    return stream.destroyed ? closed() : void stream.prependListener('close', closed);
  }
  // A request made by `injectWS` has no socket.
  const socket = request.socket as RawRequest['socket'] | undefined;
  if (response.destroyed || socket?.destroyed) return closed();
  // A pipelined response that is still queued has no socket, and is not told when that closes.
  if (response.socket !== null || !socket) return void response.on('close', closed);
  const waiting = waitingOn(socket);
  waiting.push(closed);
  response.on('close', () => {
    // They close in order, so this is nearly always the first.
    if (waiting[0] === closed) waiting.shift();
    else if (waiting.includes(closed)) waiting.splice(waiting.indexOf(closed), 1);
    closed();
  });
}

const queued = new WeakMap<EventEmitter, (() => void)[]>();

/** The callbacks for when a socket closes. It gets one listener, however many responses wait. */
function waitingOn(socket: EventEmitter): (() => void)[] {
  const known = queued.get(socket);
  if (known !== undefined) return known;
  const waiting: (() => void)[] = [];
  queued.set(socket, waiting);
  socket.once('close', () => waiting.splice(0).forEach((callback) => callback()));
  return waiting;
}

/** After a disconnect, calls back when the app is through with the response. */
export function onEndedLate(response: RawResponse, ended: () => void): void {
  const target = response as { end: (...args: unknown[]) => unknown };
  const { end } = target;
  target.end = function (this: unknown, ...args) {
    ended();
    return end.apply(this, args);
  };
  // A stream that is cut off never ends the response; it is destroyed.
  const watch = (source: Readable): void =>
    source.closed ? ended() : void source.once('close', ended);
  (response as EventEmitter).on('pipe', watch).on('unpipe', watch);
}
