import type { Container, Dependency } from '@tenon-di/core';
import { invalidArgument } from '@tenon-di/core/internal';
import { declaredBy } from '@tenon-di/http/internal';
import type { Application, Router } from 'express';

interface Layer {
  readonly handle?: Stacked;
  readonly route?: Stacked;
}

interface Stacked {
  readonly stack?: unknown;
}

/**
 * Verifies the dependencies of every `inject` and `action` handler of an app or a router, and
 * throws a `VerificationError`. Express hides a mounted sub-app, which needs a call of its own.
 */
export function verifyRoutes(appOrRouter: Application | Router, container: Container): void {
  if (typeof appOrRouter?.use !== 'function' || typeof container?.verify !== 'function') {
    throw invalidArgument('verifyRoutes() takes an Express app or router, and then the container.');
  }
  const app = appOrRouter as { lazyrouter?: unknown; _router?: Stacked; router?: Stacked };
  // Express 4 throws if `router` is read.
  const top = app.lazyrouter ? app._router : (app.router ?? (appOrRouter as Stacked));
  const dependencies = new Set<Dependency>();
  const stacks = new Set([top]);
  for (const each of stacks) {
    if (!Array.isArray(each?.stack)) continue;
    for (const { handle, route } of each.stack as Layer[]) {
      const dependency = declaredBy(handle);
      if (dependency !== undefined) dependencies.add(dependency);
      stacks.add(route ?? handle);
    }
  }
  container.verify(...dependencies);
}
