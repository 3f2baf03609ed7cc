// What Node's HTTP/1.1 and HTTP/2 objects can tell of a response. No single event says "done".
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { setImmediate } from 'node:timers';

export type RawRequest = IncomingMessage | Http2ServerRequest;
export type RawResponse = ServerResponse | Http2ServerResponse;

/** `isComplete` stands in for `writableEnded`, which a mock may lack. */
type Closed = (isComplete?: true) => void;

/** Calls back once the connection is done with the response: at once, if it already is. */
export function onClosed(request: RawRequest, response: RawResponse, closed: Closed): void {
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
  // A pipelined response that is still queued has no socket, and is not told when that closes.
  if (response.socket !== null) return void response.on('close', closed);
  const waiting = waitingOn(socket!);
  waiting.push(closed);
  response.on('close', () => {
    // They close in order, so this is nearly always the first.
    if (waiting[0] === closed) waiting.shift();
    else if (waiting.includes(closed)) waiting.splice(waiting.indexOf(closed), 1);
    closed();
  });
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

/** Shows `observe` the body of each call of `response.end`. */
export function beforeEnd(response: RawResponse, observe: (body: unknown) => void): void {
  const target = response as { end?: (...args: unknown[]) => unknown };
  // A proxy, so that a test's spy is still one.
  target.end &&= new Proxy(target.end, {
    apply: (end, self, args: unknown[]) => (observe(args[0]), end.apply(self, args)),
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
