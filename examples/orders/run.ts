import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Container } from 'tenon-di';
import services from './services.js';

export interface Listening {
  server: Server;
  /** Finishes the requests in flight, and disposes the container. */
  close(): Promise<unknown>;
}

/** Starts an app on loopback, and stops it on SIGINT or SIGTERM. */
export function run(name: string, listen: (container: Container) => Promise<Listening>): void {
  start(name, listen).catch(fail);
}

function fail(error: unknown): void {
  const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
  console.error(isTaken ? `${(error as Error).message}. Set PORT to another.` : error);
  process.exitCode = 1;
}

async function start(
  name: string,
  listen: (container: Container) => Promise<Listening>,
): Promise<void> {
  const container = services().build();
  const app = await listen(container).catch(async (error: unknown) => {
    await container.dispose();
    throw error;
  });

  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void (stopping ??= stop(app).catch(fail)));

  const url = `http://127.0.0.1:${(app.server.address() as AddressInfo).port}`;
  console.log(`The ${name} order service is listening on ${url}. Place an order with:\n`);
  console.log(
    `curl ${url}/orders -H 'content-type: application/json' -d '{"productId":"chisel","quantity":1}'\n`,
  );
}

async function stop(app: Listening): Promise<void> {
  console.log('Shutting down');
  // A closing server waits for each connection that was busy, even after it has turned idle.
  setInterval(() => app.server.closeIdleConnections(), 50).unref();
  setTimeout(() => app.server.closeAllConnections(), 30_000).unref();
  await app.close();
}
