// A Node server and a Fastify app, behind one interface.
import { Server } from 'node:net';
import { invalidArgument } from '@tenon-di/core/internal';
import { privateKey } from '../private-key.js';
import { Connections } from './connections.js';

/** An HTTP, HTTPS or HTTP/2 server, or a Fastify app. */
export type Closable = Server | { readonly server: Server; close(): PromiseLike<unknown> };

export interface Host {
  /** One for each address that it listens on. */
  readonly connections: readonly Connections[];
  /** Stops accepting, and resolves when the server or the app has closed. */
  close(): Promise<unknown>;
}

export function watchHost(target: Closable): Host {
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

/** As the `signal` of Fastify's `listen` does. After a mere `close`, a pending `listen` goes on. */
function abortListen(app: object): void {
  const key = privateKey(app, 'fastify.state');
  if (key) (app as Record<symbol, { aborted: boolean }>)[key]!.aborted = true;
}

function stopAccepting(server: Server): Promise<void> {
  // The app may still be starting.
  if (!server.listening) server.once('listening', () => server.close());
  return new Promise((resolve) => server.close(() => resolve()));
}

/** For `localhost`, Fastify adds a server for each further address, once the first one listens. */
function otherServersOf(app: object, watch: (server: Server) => void): Server[] {
  const key = privateKey(app, 'fastify.serverBindings');
  const servers = (key && (app as Record<symbol, Server[]>)[key]) ?? [];
  const push = servers.push.bind(servers);
  servers.forEach(watch);
  servers.push = (...added) => (added.forEach(watch), push(...added));
  return servers;
}
