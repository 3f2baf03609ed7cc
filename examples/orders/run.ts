import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SHUTDOWN_SIGNAL, type Container } from 'tenon-di';
import { page, timeline } from './page/page.js';
import services from './services.js';

/** Starts an app on loopback, and says how to try it. */
export function run(name: string, listen: (container: Container) => Promise<Server>): void {
  start(name, listen).catch(fail);
}

function fail(error: unknown): void {
  const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
  console.error(isTaken ? `${(error as Error).message}. Set PORT to another.` : error);
  process.exitCode = 1;
}

async function start(
  name: string,
  listen: (container: Container) => Promise<Server>,
): Promise<void> {
  const builder = services().use(page);
  const container = builder.build({
    strict: true,
    // Called before a service is made or disposed. What it returns is called afterwards.
    observe({ type, service, lifetime, scope }) {
      timeline.tell(scope, type, `${service} (${lifetime})`);
      return ({ failed }) => failed && timeline.tell(scope, 'failure', `to ${type} ${service}`);
    },
  });
  const server = await listen(container).catch(async (error: unknown) => {
    await container.dispose();
    throw error;
  });

  container.get(SHUTDOWN_SIGNAL).addEventListener('abort', () => console.log('Shutting down'));
  // Under `npm start`, one Ctrl-C may arrive twice, and a second signal would end the process.
  process.on('SIGINT', () => {});

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  console.log(`The ${name} order service is listening on ${url}`);
  console.log('Open that in a browser to watch its requests, or place an order with:\n');
  console.log(
    `curl ${url}/orders -H 'content-type: application/json' -d '{"productId":"chisel","quantity":1}'\n`,
  );
}
