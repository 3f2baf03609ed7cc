// What the server behind an app adds to a context. Each passes something of its own as `env`.
import type { ExecutionContext, FetchScope } from '@tenon-di/fetch/internal';
import { onQueuedClosed } from '@tenon-di/http/portable';
import type { Context } from 'hono';

type Closing = Parameters<typeof onQueuedClosed>[0];

interface NodeBindings {
  readonly incoming: { readonly socket: Closing & { readonly destroyed: boolean } };
  readonly outgoing: Closing & { readonly socket: unknown; readonly statusCode: number };
}

export const isOnNodeServer = (c: Context): boolean =>
  typeof (c.env as Partial<NodeBindings> | undefined)?.outgoing?.statusCode === 'number';

/** @hono/node-server neither aborts nor cancels a response that is queued behind another when the client leaves. */
export function watchQueued(c: Context, current: FetchScope<Context>): void {
  const { incoming, outgoing } = c.env as NodeBindings;
  if (outgoing.socket !== null) return;
  if (incoming.socket.destroyed) current.cut();
  else onQueuedClosed(incoming.socket, outgoing, () => current.cut());
}

const isOnBunOrDeno = (env: unknown): boolean =>
  typeof env === 'object' && env !== null && ('requestIP' in env || 'remoteAddr' in env);

/**
 * Returns a function that gives a request's execution context. Hono throws where there is none,
 * which is too slow for each request. So a server that has passed none is not asked again.
 */
export function executionContexts(): (c: Context) => ExecutionContext | undefined {
  let serverHasNone = false;
  return (c) => {
    const isOnServer = isOnNodeServer(c) || isOnBunOrDeno(c.env);
    if (isOnServer && serverHasNone) return undefined;
    try {
      return c.executionCtx;
    } catch {
      serverHasNone ||= isOnServer;
      return undefined;
    }
  };
}
