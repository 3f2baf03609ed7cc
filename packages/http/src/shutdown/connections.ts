// The connections of one server. Node's own `closeIdleConnections` looks only once, spares one that
// was never used, and cuts a response that is ended but not yet sent.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2Session } from 'node:http2';
import type { Server, Socket } from 'node:net';
import { setImmediate } from 'node:timers';

interface Connection {
  /** The newest response that is not yet sent. */
  response: ServerResponse | undefined;
  /** What had been read when it last turned idle. More is the next request, or an upgrade. */
  bytesRead: number;
}

interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly socket: Socket;
}

// A listener for `request` would miss some, and change how an HTTP/2 server works.
const STARTS = 'http.server.request.start';
const FINISHES = 'http.server.response.finish';

export class Connections {
  /** How many there have been. */
  accepted = 0;
  private readonly server: Server & { closeIdleConnections?(): void; closeAllConnections?(): void };
  private readonly sockets = new Map<Socket, Connection>();
  private readonly sessions = new Set<Http2Session>();
  private isSubscribed = false;
  /** Set from the start of the shutdown on. */
  private onEmpty: (() => void) | undefined = undefined;

  constructor(server: Server) {
    this.server = server;
    this.listen('on');
  }

  get size(): number {
    return this.sockets.size;
  }

  get isListening(): boolean {
    return this.server.listening;
  }

  /** Closes each connection as it turns idle, and resolves when none is left. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.onEmpty = resolve;
      // The server's `close` calls this.
      this.server.closeIdleConnections = () => this.closeIdle();
      for (const { response } of this.sockets.values()) if (response) sayLast(response);
      for (const session of this.sessions) session.close();
      this.closeIdle();
      if (this.size === 0) resolve();
    });
  }

  cut(): void {
    for (const session of this.sessions) session.destroy();
    for (const socket of this.sockets.keys()) socket.destroy();
    // Any that came before the server was watched.
    this.server.closeAllConnections?.();
  }

  forget(): void {
    delete this.server.closeIdleConnections;
    this.listen('off');
    this.unsubscribe();
  }

  private listen(how: 'on' | 'off'): void {
    const { server } = this;
    // With TLS, requests come on a second socket.
    for (const event of ['connection', 'secureConnection']) server[how](event, this.add);
    server[how]('session', this.addSession);
    server[how]('close', this.unsubscribe);
  }

  private readonly add = (socket: Socket): void => {
    if (!this.isSubscribed) {
      this.isSubscribed = true;
      subscribe(STARTS, this.started);
      subscribe(FINISHES, this.finished);
    }
    this.accepted++;
    this.sockets.set(socket, { response: undefined, bytesRead: 0 });
    socket.once('close', () => {
      this.sockets.delete(socket);
      if (this.size === 0) this.onEmpty?.();
    });
    // Its handshake was under way when the shutdown began.
    if (this.onEmpty) this.closeIdle([socket]);
  };

  private readonly addSession = (session: Http2Session): void => {
    this.sessions.add(session.once('close', () => this.sessions.delete(session)));
    if (this.onEmpty) session.close();
  };

  private readonly unsubscribe = (): void => {
    this.isSubscribed = false;
    unsubscribe(STARTS, this.started);
    unsubscribe(FINISHES, this.finished);
  };

  private readonly started = (message: unknown): void => {
    const { socket, response } = message as Exchange;
    const connection = this.sockets.get(socket);
    if (connection === undefined) return;
    if (this.onEmpty) {
      // The one before is no longer the last.
      if (connection.response) connection.response.shouldKeepAlive = true;
      sayLast(response);
    }
    connection.response = response;
  };

  private readonly finished = (message: unknown): void => {
    const { socket, request, response } = message as Exchange;
    const connection = this.sockets.get(socket);
    if (connection?.response !== response) return;
    // The answer may come before all of the request has.
    if (!request.complete) return void request.once('end', () => this.finished(message));
    connection.response = undefined;
    connection.bytesRead = socket.bytesRead;
    if (this.onEmpty) this.closeIfIdle(socket);
  };

  /** Not before the event loop has polled again: a request may have arrived and not been read. */
  private closeIdle(sockets = [...this.sockets.keys()]): void {
    setImmediate(() => setImmediate(() => sockets.forEach((socket) => this.closeIfIdle(socket))));
  }

  private closeIfIdle(socket: Socket): void {
    const { response, bytesRead } = this.sockets.get(socket) ?? {};
    if (response === undefined && socket.bytesRead === bytesRead) socket.destroySoon();
  }
}

/**
 * So that the client does not send its next request into a closing connection. One that is pipelined
 * behind a response which has said so may run, but gets no answer.
 */
function sayLast(response: ServerResponse): void {
  // Not with `setHeader`, after which `writeHead` treats a list of headers differently.
  if (!response.headersSent) response.shouldKeepAlive = false;
}
