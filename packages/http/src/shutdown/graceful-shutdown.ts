import { constants } from 'node:os';
import type { Container } from '@tenon-di/core';
import { invalidArgument, toDelay } from '@tenon-di/core/internal';
import { checkOptions, rootOf } from '../options.js';
import { watchHost, type Closable } from './host.js';
import { serviceOf } from './service.js';

/** The options of `gracefulShutdown()`. */
interface ShutdownOptions {
  /** How long all of it may take. Connections are cut at four fifths of that. Default 25,000. */
  timeoutMs?: number;
  /** The signals that start it. Default SIGTERM and SIGINT. */
  signals?: readonly NodeJS.Signals[];
}

const TYPES = { timeoutMs: 'number', signals: 'list' };

/**
 * On a signal, or a call of the returned function: stops accepting, aborts `SHUTDOWN_SIGNAL`, lets
 * requests finish, and disposes the container. Call it before the server's first connection.
 */
export function gracefulShutdown(
  server: Closable,
  container: Container,
  options: ShutdownOptions = {},
): () => Promise<void> {
  const root = rootOf('gracefulShutdown', container);
  if (typeof options !== 'object' || options === null)
    throw invalidArgument('gracefulShutdown() takes its options as in { timeoutMs: 25_000 }.');
  checkOptions('gracefulShutdown', options, TYPES);
  const timeoutMs = toDelay('timeoutMs', options.timeoutMs ?? 25_000);
  const signals = toSignals(options.signals);
  const host = watchHost(server);
  const service = serviceOf(root);
  service.add(host, signals, timeoutMs);
  return service.shutDown;
}

function toSignals(
  signals: ShutdownOptions['signals'] = ['SIGTERM', 'SIGINT'],
): Set<NodeJS.Signals> {
  for (const signal of signals) {
    if (!Object.hasOwn(constants.signals, signal) || ['SIGKILL', 'SIGSTOP'].includes(signal))
      throw invalidArgument(
        `gracefulShutdown: '${signal}' is not a signal that a process can catch.`,
      );
  }
  return new Set(signals);
}
