// The end of a request that @fastify/websocket has upgraded. Its response is never ended.
import type { EventEmitter } from 'node:events';
import type { FastifyRequest } from 'fastify';
import { LIFE, type Current, type Holder } from './request.js';
import { trackResult } from './running.js';

const upgrading = new WeakMap<object, Holder>();
const watched = new WeakSet<EventEmitter>();

export function watchUpgrade(request: FastifyRequest & Holder): void {
  if (request.raw.headers.upgrade === undefined) return;
  const { websocketServer } = request.server as { websocketServer?: EventEmitter };
  if (websocketServer === undefined) return;
  upgrading.set(request.raw, request);
  if (watched.has(websocketServer)) return;
  watched.add(websocketServer);
  websocketServer.on('connection', (socket: EventEmitter, raw: object) => {
    const current = upgrading.get(raw)?.[LIFE];
    if (current === undefined) return;
    trackListeners(socket, current);
    socket.once('close', () => current.endAtShutdown());
  });
}

/** A shutdown gives no grace period, so it has to see the async listeners that are still running. */
function trackListeners(socket: EventEmitter, current: Current): void {
  const emit = socket.emit.bind(socket);
  socket.emit = (event, ...args: unknown[]) => {
    if (event !== 'message' && event !== 'close') return emit(event, ...args);
    const listeners = socket.rawListeners(event);
    for (const listener of listeners) {
      const result: unknown = listener.apply(socket, args);
      // Tracking handles a rejection, which has to stay as unhandled as it was.
      if (result instanceof Promise) void (trackResult(current, result) as Promise<unknown>).then();
    }
    return listeners.length > 0;
  };
}
