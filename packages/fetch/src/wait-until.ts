// Workers stop a request's code once its response is sent or its client has gone. A disposer would
// then be cut short, and a singleton that the request began to make would stay pending for good.
import type { Host } from '@tenon-di/core/internal';
import type { RequestScope } from '@tenon-di/http/portable';
import { TIMERS } from './timers.js';

/** What a runtime gives a handler, for work that outlives the response. */
export interface ExecutionContext {
  /** Keeps the request's code running until the promise settles. */
  waitUntil(promise: Promise<unknown>): void;
}

export function waitForEnd<R>(
  context: ExecutionContext | undefined,
  current: RequestScope<R>,
): void {
  if (typeof context?.waitUntil !== 'function') return;
  const ended = new Promise<void>((resolve) => current.lease.onEnd(resolve));
  context.waitUntil(ended.then(() => creationsOver(current.settings.host)));
}

async function creationsOver(host: Host): Promise<void> {
  for (let open = host.sharedCreations; open.length > 0; open = host.sharedCreations) {
    await Promise.allSettled(open);
    // The end of one may begin the next, as it does in `start()`.
    await new Promise<void>((resolve) => TIMERS.soon(resolve));
  }
}
