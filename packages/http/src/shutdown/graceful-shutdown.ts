import { constants } from 'node:os';
import type { Container } from '@tenon-di/core';
import {
  checkOptions,
  Host,
  invalidArgument,
  rejectFor,
  toDelay,
  type OptionTypes,
} from '@tenon-di/core/internal';
import { watchServer, type Closable } from './server.js';
import { groupOf } from './server-group.js';

/** The options of `gracefulShutdown()`. */
interface ShutdownOptions {
  /** How long all of it may take. Connections are cut at four fifths of what `delayMs` leaves. Default 25,000. */
  timeoutMs?: number;
  /** How long to go on serving as usual first, while a load balancer takes the process out. Default 0. */
  delayMs?: number;
  /** The signals that start it. Default SIGTERM and SIGINT. */
  signals?: readonly NodeJS.Signals[];
}

const TYPES: OptionTypes = { timeoutMs: 'number', delayMs: 'number', signals: 'list' };

/**
 * On a signal, or a call of the returned function: stops accepting, aborts `SHUTDOWN_SIGNAL`, lets
 * requests finish, and disposes the container. Call it before the server's first connection.
 *
 * The function has `requested`, which is true from the signal or the call on, for a readiness route.
 */
export function gracefulShutdown(
  server: Closable,
  container: Container,
  options: ShutdownOptions = {},
): (() => Promise<void>) & { readonly requested: boolean } {
  const host = new Host('gracefulShutdown', container);
  checkOptions(options, TYPES, rejectFor('gracefulShutdown'));
  const timeoutMs = toDelay('timeoutMs', options.timeoutMs ?? 25_000);
  const delayMs = toDelay('delayMs', options.delayMs ?? 0) ?? Infinity;
  if (delayMs > 0 && delayMs >= (timeoutMs ?? Infinity))
    throw invalidArgument(
      'gracefulShutdown: delayMs counts towards timeoutMs, and has to be less than that.',
    );
  const signals = toSignals(options.signals);
  const watched = watchServer(server);
  const group = groupOf(host);
  group.add(watched, signals, timeoutMs, delayMs);
  return group.shutDown as ReturnType<typeof gracefulShutdown>;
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
