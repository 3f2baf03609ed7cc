import type { Container, Scope } from '@tenon-di/core';
import { FetchScope, refusal, REQUEST } from './fetch-scope.js';
import { readFetchSettings, type FetchOptions } from './options.js';
import { waitForEnd, type ExecutionContext } from './wait-until.js';

export { ABORT_SIGNAL } from '@tenon-di/http/portable';
export { REQUEST } from './fetch-scope.js';

/**
 * Gives each request of a Fetch handler a scope. The returned function runs `handler` in a new one,
 * which lasts until the response's body is over. While the container is being disposed it answers
 * 503 instead. Pass it the runtime's `context`, if that has a `waitUntil`.
 */
export function requestScopes<R extends Request = Request>(
  container: Container,
  options: FetchOptions<R> = {},
): <T extends Response | undefined>(
  request: R,
  handler: (scope: Scope) => T | PromiseLike<T>,
  context?: ExecutionContext,
) => Promise<T | Response> {
  const settings = readFetchSettings('requestScopes', container, options);
  return async (request, handler, context) => {
    if (settings.host.isDisposing) return refusal();
    const current = new FetchScope(settings, request, request);
    try {
      current.scope.set(REQUEST, request);
      waitForEnd(context, current);
      const response = await current.lease.enter(() => handler(current.scope));
      // On Bun, a handler that has upgraded its connection returns nothing.
      return response && (await current.send(response));
    } finally {
      current.leave();
    }
  };
}
