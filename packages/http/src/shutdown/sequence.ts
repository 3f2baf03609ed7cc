// The steps of a shutdown, and when each is given up on.
import { setImmediate } from 'node:timers/promises';
import { TenonError } from '@tenon-di/core';
import { disposal, shutdown, stores, type Store } from '@tenon-di/core/internal';
import type { Connections } from './connections.js';
import type { Host } from './host.js';

/** The disposals of the containers that are being shut down. */
const underWay = new WeakMap<Store, () => Promise<void>>();

/** Does a Fastify plugin's disposal in its place, if a shutdown of its container is under way. */
export const disposeInShutdown = (container: Store): Promise<void> | undefined =>
  underWay.get(container)?.();

function timedOut(services: readonly string[], timeoutMs: number): TenonError {
  const late = `had not finished when the shutdown's ${timeoutMs} ms were over.`;
  const message =
    services.length === 0
      ? `A hook of the app's close() ${late}`
      : `A disposer ${late} It gave up on ${services.join(', ')}.`;
  return new TenonError('TIMED_OUT', message, services.slice(0, 1));
}

/** Resolves to what went wrong. A failure that comes later goes to the container's `onError`. */
export async function runShutdown(
  hosts: readonly Host[],
  container: Store,
  timeoutMs: number | undefined,
): Promise<unknown[]> {
  const timers: NodeJS.Timeout[] = [];
  const after = (part: number): Promise<false> =>
    new Promise((resolve) => {
      if (timeoutMs !== undefined) timers.push(setTimeout(resolve, timeoutMs * part, false));
    });
  const [timeToCut, timeToDispose, timeIsUp] = [after(0.8), after(0.9), after(1)];

  const failures: unknown[] = [];
  let fail = (error: unknown): void => void failures.push(error);
  let disposing: Promise<void> | undefined;
  const dispose = (): Promise<void> => (disposing ??= disposal.dispose(container).catch(fail));

  const connections = (): Connections[] => hosts.flatMap((host) => host.connections);
  // A turn later, so that the last request has heard of its connection's end.
  const drained = Promise.all(connections().map((each) => each.drain())).then(() => setImmediate());
  const closed = Promise.all(
    hosts.map((host) => host.close().catch((error: unknown) => fail(error))),
  );
  const mayDispose = new Promise((resolve) => {
    underWay.set(container, () => drained.then(resolve).then(dispose));
    void closed.then(() => drained).then(resolve);
  });
  const finished = Promise.all([mayDispose.then(dispose), closed]).then(() => true);
  shutdown.announce(container);

  if (!(await Promise.race([finished, timeToCut]))) {
    const wasWaitingForConnections = connections().some(({ size }) => size > 0);
    for (const each of connections()) each.cut();
    // Close hooks have had no time yet, if connections kept the server open.
    if (wasWaitingForConnections) await Promise.race([mayDispose, timeToDispose]);
    void dispose();
    shutdown.hurry(container);
    if (!(await Promise.race([finished, timeIsUp]))) {
      const unfinished = shutdown.giveUp(container);
      await dispose();
      fail(timedOut([...new Set([...unfinished].map(({ source }) => source.name!))], timeoutMs!));
    }
  }
  timers.forEach(clearTimeout);
  for (const each of connections()) each.forget();
  fail = (error) => stores.report(container, error);
  return failures;
}
