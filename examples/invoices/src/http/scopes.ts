// Finds out who is asking, and then opens the request's scope inside that user's tenant.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Container, Scope } from 'tenon-di';
import { tenonFastify } from 'tenon-di/fastify';
import { Authenticator } from '../accounts/authenticator.js';
import { Tenants } from '../accounts/tenants.js';
import { RequestId, User } from '../platform/context.js';

export async function addScopes(
  app: FastifyInstance,
  container: Container,
  start: boolean,
): Promise<void> {
  const users = new WeakMap<FastifyRequest, User>();

  // `createScope` is synchronous, so the look-up is a hook that comes before the plugin's.
  app.addHook('onRequest', async (request) => {
    const user = await container.get(Authenticator).identify(request.headers.authorization);
    if (user) users.set(request, user);
  });

  function createScope(request: FastifyRequest): Scope {
    const user = users.get(request);
    const scope = user
      ? container.get(Tenants).createScope(user.tenantId)
      : container.createScope();
    scope.set(RequestId, request.id);
    if (user) scope.set(User, user);
    return scope;
  }

  await app.register(tenonFastify, { container, createScope, ambient: true, start });
}
