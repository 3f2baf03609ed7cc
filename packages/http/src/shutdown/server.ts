// A Node server and a Fastify app, behind one interface.
import { Server } from 'node:net';
import { invalidArgument } from '@tenon-di/core/internal';
import { abortListen, otherServersOf } from '../fastify-internals.js';
import { Connections } from './connections.js';

/** An HTTP, HTTPS or HTTP/2 server, or a Fastify app. */
export type Closable = Server | { readonly server: Server; close(): PromiseLike<unknown> };

export interface Watched {
  /** One for each address that it listens on. */
  readonly connections: readonly Connections[];
  /** Stops accepting, and resolves when the server or the app has closed. */
  close(): Promise<unknown>;
}

export function watchServer(target: Closable): Watched {
  if (target instanceof Server) {
    return { connections: [new Connections(target)], close: () => stopAccepting(target) };
  }
  if (!(target?.server instanceof Server) || typeof target.close !== 'function') {
    throw invalidArgument(
      'gracefulShutdown() takes a server or a Fastify app. For Express, pass what app.listen() returns.',
    );
  }
  const connections = [new Connections(target.server)];
  let isClosing = false;
  const others = otherServersOf(target, (server) => {
    connections.push(new Connections(server));
    if (isClosing) server.close();
  });
  return {
    connections,
    async close() {
      isClosing = true;
      abortListen(target);
      // Fastify would accept until its preClose hooks are over, and not wait for the other servers.
      return Promise.all([target.close(), ...[target.server, ...others].map(stopAccepting)]);
    },
  };
}

function stopAccepting(server: Server): Promise<void> {
  // The app may still be starting: its listen() then resolves, but it serves nothing.
  // Fastify 5.0 then goes on to read the address that it got.
  if (!server.listening)
    server.once('listening', () => {
      const address = server.address();
      server.address = () => address;
      server.close();
    });
  return new Promise((resolve) => server.close(() => resolve()));
}
