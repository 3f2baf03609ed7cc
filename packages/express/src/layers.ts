// Reads the functions of an app or a router, on Express 4 and 5.
interface Layer {
  readonly name?: string;
  readonly handle: Stacked;
  readonly route?: Stacked;
}

interface Stacked {
  readonly stack?: unknown;
  readonly params?: Record<string, object[]>;
}

/** Express 4 puts these first in each app. */
const EXPRESS_OWN = ['query', 'expressInit'];

/** The middleware, handlers and `param` callbacks, those of nested routers in their place. */
export function functionsOf(appOrRouter: object): object[] {
  const app = appOrRouter as { lazyrouter?: unknown; _router?: Stacked; router?: Stacked };
  const seen = new Set<Stacked>();
  const within = (router: Stacked | undefined, skip = 0): object[] => {
    if (!Array.isArray(router?.stack) || seen.has(router)) return [];
    seen.add(router);
    const layers = (router.stack as Layer[]).filter(
      ({ name }, i) => i >= skip || name !== EXPRESS_OWN[i],
    );
    return [
      ...layers.flatMap(({ handle, route = handle }) =>
        Array.isArray(route.stack) ? within(route) : [handle],
      ),
      ...Object.values(router.params ?? {}).flat(),
    ];
  };
  // Express 4 throws if `router` is read.
  return app.lazyrouter
    ? within(app._router, EXPRESS_OWN.length)
    : within(app.router ?? appOrRouter);
}
