import type { onRequestHookHandler } from 'fastify';
import { optional } from 'tenon-di';
import { inject } from 'tenon-di/fastify';
import { User, type Role } from '../platform/context.js';
import { Refusal } from '../platform/refusal.js';

/** A hook that lets only users with one of these roles through. */
export function allow(...roles: Role[]): onRequestHookHandler {
  return inject({ user: optional(User) }, ({ user }) => {
    if (!user) throw new Refusal(401, 'Send a valid token, as Authorization: Bearer <token>.');
    if (!roles.includes(user.role)) throw new Refusal(403, `A ${user.role} may not do this.`);
  });
}
