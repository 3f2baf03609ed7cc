// What the server behind an app adds to a context. Each passes something of its own as `env`.
import type { ExecutionContext, FetchScope } from '@tenon-di/fetch/internal';
import { onQueuedClosed } from '@tenon-di/http/portable';
import type { Context } from 'hono';

type Closing = Parameters<typeof onQueuedClosed>[0];

interface NodeBindings {
  readonly incoming: { readonly socket: Closing & { readonly destroyed: boolean } };
  readonly outgoing: Closing & { readonly socket: unknown };
}

export const isOnNodeServer = (c: Context): boolean =>
  (c.env as Partial<NodeBindings> | undefined)?.outgoing !== undefined;

/** @hono/node-server neither aborts nor cancels a response that is queued behind another when the client leaves. */
export function watchQueued(c: Context, current: FetchScope<Context>): void {
  const { incoming, outgoing } = c.env as NodeBindings;
  if (outgoing.socket !== null) return;
  if (incoming.socket.destroyed) current.cut();
  else onQueuedClosed(incoming.socket, outgoing, () => current.cut());
}

/** Hono throws where there is none, and that is too slow to do for each request on Bun and Deno. */
export function executionContextOf(c: Context): ExecutionContext | undefined {
  const env = Object(c.env) as object;
  if ('requestIP' in env || 'remoteAddr' in env) return undefined;
  try {
    return c.executionCtx;
  } catch {
    return undefined;
  }
}
