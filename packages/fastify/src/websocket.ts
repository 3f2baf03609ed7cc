// A request that @fastify/websocket has upgraded. Its response is never ended.
import type { EventEmitter } from 'node:events';
import { LIFE, type Current, type Holder } from './request.js';

const upgrading = new WeakMap<object, Holder>();
const watched = new WeakSet<EventEmitter>();

export function watchUpgrade(request: Holder): void {
  const { websocketServer } = request.server as { websocketServer?: EventEmitter };
  if (websocketServer === undefined || request.raw.headers.upgrade === undefined) return;
  upgrading.set(request.raw, request);
  if (watched.has(websocketServer)) return;
  watched.add(websocketServer);
  websocketServer.on('connection', (socket: EventEmitter, raw: { socket?: unknown }) => {
    const current = upgrading.get(raw)?.[LIFE];
    if (current === undefined) return;
    trackListeners(socket, current);
    // It gets its grace period only until the container shuts down.
    socket.once('close', () => current.lease.onShutdown(() => current.end()));
    // One of `injectWS` has no connection for the app's close to wait for, and may never close.
    if (raw.socket === undefined) current.lease.onShutdown(() => current.complete());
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
      if (result instanceof Promise) void current.track(result).then();
    }
    return listeners.length > 0;
  };
}

interface Socket extends EventEmitter {
  terminate?: unknown;
  pause(): void;
  resume(): void;
}

/**
 * Keeps a WebSocket's events until its handler has had its dependencies, and so could add listeners.
 * The handler's own wait for `ready` must begin next.
 */
export function holdEvents(target: unknown, ready: Promise<unknown>): void {
  const socket = target as Socket | undefined;
  if (typeof socket?.terminate !== 'function') return;
  const emit = socket.emit.bind(socket);
  let held: Parameters<Socket['emit']>[] | undefined = [];
  socket.emit = (...event) => (held ? held.push(event) > 0 : emit(...event));
  // So that a client cannot fill that list.
  socket.pause();
  const resume = (): void => socket.resume();
  void ready.then(resume, resume).then(() => {
    const events = held!;
    held = undefined;
    for (const event of events) emit(...event);
  });
}
