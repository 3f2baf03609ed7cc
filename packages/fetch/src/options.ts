import type { Container } from '@tenon-di/core';
import { ambient, invalidArgument } from '@tenon-di/core/internal';
import { readSettings, type RequestScopeOptions, type Settings } from '@tenon-di/http/portable';

/** The options of the Fetch and Hono adapters. `R` is the request, or Hono's context. */
export interface FetchOptions<R> extends RequestScopeOptions<R> {
  /** How long a body may lie unread, and how long a scope outlives one that is cancelled. Default 5,000. */
  graceMs?: number;
  /** Gets the error of a request's failed disposal. Default: `console.error`. */
  onError?: (error: unknown, request: R) => void;
}

export function readFetchSettings<R>(
  caller: string,
  container: Container,
  options: FetchOptions<R>,
): Settings<R> {
  const settings = readSettings(caller, container, options, (error) => console.error(error));
  // Its storage is in a `node:` module, which only an app that wants it should have to load.
  if (settings.ambient && ambient.storage === undefined) {
    throw invalidArgument(
      `${caller}: { ambient: true } needs the ambient entry.\n` +
        "Fix: add import 'tenon-di/ambient'. On Workers, that needs the flag nodejs_als.",
    );
  }
  return settings;
}
