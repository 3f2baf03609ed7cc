// From version 2.3, Express 5's router publishes each call of a handler. That shows which plain
// handlers are running, with no patch of the router. Older routers publish nothing.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import type { Scope } from '@tenon-di/core';
import { ambient } from '@tenon-di/core/internal';
import { weakly } from '@tenon-di/http/internal';
import { requestScopeOf } from './request.js';

const COUNTED_BY = Symbol('tenon.countedBy');

interface Call {
  readonly req: object;
  [COUNTED_BY]?: { stop(): void };
}

const starts = channel('tracing:express.router.request:start');
const returns = channel('tracing:express.router.request:end');
const settles = channel('tracing:express.router.request:asyncEnd');

let watching = false;
let entering = false;

export function watchHandlers(): void {
  if (watching) return;
  watching = true;
  returns.subscribe(
    weakly((message) => {
      const call = message as Call;
      // With neither, the handler returned a promise, and `asyncEnd` will follow.
      if ('result' in call || 'error' in call) return;
      const current = requestScopeOf(call.req);
      current?.start();
      call[COUNTED_BY] = current;
    }),
  );
  settles.subscribe(weakly((message) => (message as Call)[COUNTED_BY]?.stop()));
}

/** Restores the ambient scope at each handler, in case a middleware called `next` from another's. */
export function enterAtHandlers(): void {
  if (entering) return;
  entering = true;
  const storage = ambient.storage as AsyncLocalStorage<Scope | undefined>;
  starts.bindStore(
    storage,
    weakly((message) => {
      const current = requestScopeOf((message as Call).req);
      return current?.settings.ambient ? current.lease.ambientScope : storage.getStore();
    }),
  );
}
