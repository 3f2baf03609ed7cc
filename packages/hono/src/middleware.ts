import type { Container } from '@tenon-di/core';
import { REQUEST } from '@tenon-di/fetch';
import {
  FetchScope,
  isKeptAsBytes,
  readFetchSettings,
  refusal,
  waitForEnd,
  type FetchOptions,
} from '@tenon-di/fetch/internal';
import type { Context, MiddlewareHandler, Next } from 'hono';
import { rememberBuffered } from './buffered.js';
import { CONTEXT, requestScopeOf } from './context.js';
import { declarations } from './declarations.js';
import { executionContexts, isOnNodeServer, watchQueued } from './servers.js';

/**
 * Middleware that gives each request a scope, as `c.var.di`, and disposes it when the handler and
 * the response's body are over. `createScope` and `onError` get the context.
 */
export function tenonHono(
  container: Container,
  options: FetchOptions<Context> = {},
): MiddlewareHandler {
  const settings = readFetchSettings('tenonHono', container, options);
  const executionContextOf = executionContexts();

  async function tenon(c: Context, next: Next): Promise<Response | void> {
    const outer = requestScopeOf(c);
    const known = outer?.of(container);
    if (known !== undefined) {
      c.set('di', known.scope);
      return known.lease.enter(next);
    }
    if (settings.host.isDisposing) return refusal();
    const current = new FetchScope(settings, c, c.req.raw, outer);
    try {
      current.scope.set(REQUEST, c.req.raw);
      current.scope.set(CONTEXT, c);
      c.set('di', current.scope);
      waitForEnd(executionContextOf(c), current);
      const isOnNode = isOnNodeServer(c);
      if (isOnNode) watchQueued(c, current);
      const isBuffered = isOnNode ? isKeptAsBytes : rememberBuffered(c);
      await current.lease.enter(next);
      if (c.finalized && !isBuffered(c.res)) replace(c, await current.send(c.res));
    } finally {
      current.leave(hasTimedOut(c));
    }
  }
  return declarations.declareAdapter(tenon, settings);
}

function replace(c: Context, response: Response): void {
  // Otherwise Hono would copy it once more, to merge the old one's headers.
  c.res = undefined;
  c.res = response;
}

/** Hono's `timeout` throws an exception with such a status, while the handler runs on. */
function hasTimedOut(c: Context): boolean {
  const status = (c.error as { status?: unknown } | undefined)?.status;
  return status === 504 || status === 408;
}
