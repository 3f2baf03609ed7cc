// Collects the dependencies that routes declare, to verify them when the app gets ready.
import { subscribe } from 'node:diagnostics_channel';
import type { Dependency } from '@tenon-di/core';
import { declaredBy } from '@tenon-di/http/internal';
import type { FastifyInstance } from 'fastify';

export interface Declaration {
  /** The encapsulation context of the route. */
  readonly instance: FastifyInstance;
  readonly dependency: Dependency;
}

const DECLARATIONS = Symbol('tenon.declarations');

/** Starts to collect, unless that is under way here or in an enclosing context. */
export function collectDeclarations(
  fastify: FastifyInstance & { [DECLARATIONS]?: Declaration[] },
): Declaration[] {
  const known = fastify[DECLARATIONS];
  if (known !== undefined) return known;
  const declarations: Declaration[] = (fastify[DECLARATIONS] = []);
  fastify.addHook('onRoute', function (route) {
    // The handler, and the route's own hooks.
    for (const option of Object.values(route).flat()) {
      const dependency = declaredBy(option);
      if (dependency !== undefined) declarations.push({ instance: this, dependency });
    }
  });
  return declarations;
}

// A plugin loads after the routes that follow an unawaited `register`, and would miss them.
subscribe('fastify.initialization', (message) => {
  collectDeclarations((message as { fastify: FastifyInstance }).fastify);
});
