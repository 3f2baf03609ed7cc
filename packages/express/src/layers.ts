// Reads the functions of an app or a router, on Express 4 and 5.
import type { Callable } from '@tenon-di/http/internal';

interface Layer {
  readonly name?: string;
  readonly handle: Stacked & Callable;
  readonly route?: Stacked & { readonly path?: unknown };
  match(path: string): boolean;
}

interface Stacked {
  readonly stack?: unknown;
  readonly params?: Record<string, Callable[]>;
}

export interface Placed {
  readonly fn: Callable;
  /** The layers that lead to it, from the outermost. */
  readonly layers: readonly Layer[];
}

/** Express 4 puts these first in each app. */
const EXPRESS_OWN = ['query', 'expressInit'];

/** The middleware, handlers and `param` callbacks, those of nested routers in their place. */
export function functionsOf(appOrRouter: object): Placed[] {
  const app = appOrRouter as { lazyrouter?: unknown; _router?: Stacked; router?: Stacked };
  const seen = new Set<Stacked>();
  const within = (router: Stacked | undefined, outer: Layer[], skip = 0): Placed[] => {
    if (!Array.isArray(router?.stack) || seen.has(router)) return [];
    seen.add(router);
    const layers = (router.stack as Layer[]).filter(
      ({ name }, i) => i >= skip || name !== EXPRESS_OWN[i],
    );
    return [
      ...layers.flatMap((layer) => {
        const { handle, route = handle } = layer;
        const path = [...outer, layer];
        return Array.isArray(route.stack) ? within(route, path) : [{ fn: handle, layers: path }];
      }),
      ...Object.values(router.params ?? {})
        .flat()
        .map((fn) => ({ fn, layers: outer })),
    ];
  };
  // Express 4 throws if `router` is read.
  return app.lazyrouter
    ? within(app._router, [], EXPRESS_OWN.length)
    : within(app.router ?? appOrRouter, []);
}

/** Whether a route's requests are sure to miss `middleware`. Only routes keep their paths. */
export function bypasses(handler: Placed, middleware: Placed): boolean {
  const fork = middleware.layers.findIndex((layer, i) => layer !== handler.layers[i]);
  const own = handler.layers[fork];
  const path = own?.route?.path;
  const mount = middleware.layers[fork];
  // A route that has the middleware may have a pattern, and a route's own layers have no path.
  if (typeof path !== 'string' || mount === undefined || mount.route !== undefined) return false;
  // Matching leaves its result on the layer, and throws for a parameter that it cannot decode.
  const matches = (layer: Layer): boolean => (Object.create(layer) as Layer).match(path);
  // The path stands in for a request, unless its own route would not take it, as with `{/:id}`.
  return !path.includes('%') && matches(own!) && !matches(mount);
}
