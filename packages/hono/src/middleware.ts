import type { Container } from '@tenon-di/core';
import { invalidArgument } from '@tenon-di/core/internal';
import { REQUEST } from '@tenon-di/fetch';
import {
  FetchScope,
  readFetchSettings,
  refusal,
  waitForEnd,
  type FetchOptions,
} from '@tenon-di/fetch/internal';
import type { Settings } from '@tenon-di/http/portable';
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
      if (wouldIgnore(settings, known.settings)) throw invalidArgument(MOUNTED_TWICE);
      c.set('di', known.scope);
      return known.lease.enter(next);
    }
    if (settings.host.isDisposing) return refusal();
    const current = new FetchScope(settings, c, c.req.raw, outer);
    try {
      // Middleware such as `bodyLimit` puts another request in its place.
      current.lease.setLater(REQUEST, { makeValue: () => c.req.raw });
      current.scope.set(CONTEXT, c);
      c.set('di', current.scope);
      waitForEnd(executionContextOf(c), current);
      if (isOnNodeServer(c)) watchQueued(c, current);
      else current.isBuffered = rememberBuffered(c);
      await current.lease.enter(next);
      const { streamed } = current;
      if (streamed && streamed !== c.res && hasNoBody(c)) current.drop(streamed);
      if (c.finalized && !current.isBuffered(c.res)) replace(c, await current.send(c.res));
    } finally {
      // With no response, Hono calls `onError` after this.
      current.leave(hasTimedOut(c) || !c.finalized);
    }
  }
  return declarations.declareAdapter(tenon, settings);
}

const MOUNTED_TWICE =
  'tenonHono: this request has its scope already, so createScope and ambient would be ignored here.\n' +
  'Fix: give them to the outer tenonHono, or mount that only on the other routes.';

const wouldIgnore = (inner: Settings<Context>, outer: Settings<Context>): boolean =>
  (inner.createScope !== undefined && inner.createScope !== outer.createScope) ||
  (inner.ambient === true && outer.ambient !== true);

/** The body is asked for last, since Bun then forgets its implied type. */
const hasNoBody = (c: Context): boolean =>
  (c.res.status === 304 || c.req.raw.method === 'HEAD') && !c.res.body;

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
