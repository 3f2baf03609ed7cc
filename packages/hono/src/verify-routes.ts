import type { Container } from '@tenon-di/core';
import { invalidArgument } from '@tenon-di/core/internal';
import { declaredBy, warnOfAdapter } from '@tenon-di/http/portable';
import { declarations } from './declarations.js';

interface Route {
  readonly method: string;
  readonly path: string;
  readonly fn: object;
}

/**
 * Verifies the dependencies of every `inject` in a Hono app and its sub-apps, and throws a
 * `VerificationError`. For one that `every`, `mount` or a function of yours hides, it gives a hint.
 */
export function verifyRoutes(
  app: { readonly routes: readonly { method: string; path: string; handler: object }[] },
  container: Container,
): void {
  if (typeof app?.routes?.map !== 'function' || typeof container?.verify !== 'function')
    throw invalidArgument('verifyRoutes() takes a Hono app, and then the container.');
  const routes = app.routes.map(({ method, path, handler }) => ({
    method,
    path,
    fn: unwrap(handler),
  }));
  const functions = routes.map(({ fn }) => fn);
  declarations.verify(container, functions);

  const fault = declarations.faultOfAdapter(container, routes, bypasses);
  if (fault !== undefined) warnOfAdapter(container, 'tenonHono', fault, 'verify that app instead');
  const wrappers = functions.filter((fn) => !declaredBy(fn) && !declarations.claimAdapter(fn));
  if (wrappers.length > 0) declarations.checkUnclaimed(container, wrappers);
}

/** `route()` wraps the handlers of a sub-app that has an `onError`. This is Hono's `findTargetHandler`, which would load Hono. */
const unwrap = (handler: { __COMPOSED_HANDLER?: object }): object =>
  handler.__COMPOSED_HANDLER ? unwrap(handler.__COMPOSED_HANDLER) : handler;

/** Whether a route's requests are sure to miss the adapter. Paths are compared up to the first pattern. */
function bypasses(route: Route, adapter: Route): boolean {
  if (route.method !== adapter.method && route.method !== 'ALL' && adapter.method !== 'ALL')
    return true;
  const [own, mount] = [route.path.split('/'), adapter.path.split('/')];
  for (let i = 0; i < Math.max(own.length, mount.length); i++) {
    // The adapter's path ends here with no `*`, and the route has a segment more.
    if (!mount[i] && own[i] && !/[*?]$/.test(own[i]!)) return true;
    if (/[*:]/.test(`${own[i]}${mount[i]}`)) return false;
    if (own[i] !== mount[i]) return true;
  }
  return false;
}
