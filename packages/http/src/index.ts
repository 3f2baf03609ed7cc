import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Container, Scope } from '@tenon-di/core';
import { openRequestScope, refuse } from './node-request.js';
import { readSettings, type RequestScopeOptions } from './options.js';

export type { RequestScopeOptions } from './options.js';
export { ABORT_SIGNAL } from './request-scope.js';
export { gracefulShutdown } from './shutdown/graceful-shutdown.js';

/**
 * Gives each request of a Node server a scope. The returned function runs `handler` in a new one,
 * and settles as the handler does. While the container is being disposed it answers 503 instead.
 */
export function requestScopes<R extends IncomingMessage | Http2ServerRequest = IncomingMessage>(
  container: Container,
  options: RequestScopeOptions<R> = {},
): (
  request: R,
  response: ServerResponse | Http2ServerResponse,
  handler: (scope: Scope) => unknown,
) => Promise<void> {
  const settings = readSettings('requestScopes', container, options);
  return async (request, response, handler) => {
    if (settings.host.isDisposing) return refuse(request, response);
    const current = openRequestScope(settings, request, request, response);
    current.start();
    try {
      await current.lease.enter(() => handler(current.scope));
    } finally {
      current.stop();
    }
  };
}
