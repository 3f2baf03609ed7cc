// Makes the handlers of `inject` and `action`.
import type { Dependency } from '@tenon-di/core';
import { adapterMissing, declaredBy } from '@tenon-di/http/internal';
import type { FastifyReply } from 'fastify';
import type { Handler, Role } from './call.js';
import { endingOf, lengthOf, type Ending, type Written } from './endings.js';
import { call } from './hook-call.js';
import { isRefused, openLate } from './opening.js';
import { noteBinding } from './registrations.js';
import { replyingOf } from './replying.js';
import { toThrown } from './request.js';
import { declarations, writtenBy } from './verify-app.js';
import { wrap, type Wrapped } from './wrapper.js';

/** For a method, `expected` is that of the key's class, and `actual` that of the instance. */
export function injecting(
  dependency: Dependency<object>,
  fn: Handler,
  expected: Written | undefined,
  actual: (injected: object) => Written | undefined,
): Handler {
  const callee: Wrapped = {
    fn,
    dependency,
    length: expected ? lengthOf(expected) : 0,
    endingOf(position, injected): Ending {
      const written = actual(injected!);
      return written ? endingOf(written, position) : 'either';
    },
    onBind: (instance) => noteBinding(instance, declaration),
    unopened(self, args, role) {
      const done = args.at(-1);
      // Its dependencies are going, and its failure would take the place of the 503.
      if (isRefused(args[0]) && typeof done === 'function') return (done as Handler)();
      const reply = openOrFail(args);
      // Only an error handler, or a hook with a payload, is sure to be part of a reply.
      if (args[0] !== reply.request || args.length > 3) replyingOf(reply.request).begin(true);
      return call(this, role ?? roleOfLate(reply, args), reply.request, self, args);
    },
  };
  const handler = declarations.declare(wrap(callee), dependency);
  const declaration = declaredBy(handler)!;
  if (expected) writtenBy.set(declaration, expected);
  return handler;
}

function openOrFail(args: readonly unknown[]): FastifyReply {
  try {
    const reply = openLate(args);
    if (reply !== undefined) return reply;
    throw adapterMissing('tenonFastify', 'await app.register(tenonFastify, { container })');
  } catch (failure) {
    throw toThrown(failure, args);
  }
}

/** At a route's first request, Fastify took the function before the route's were given roles. */
function roleOfLate(reply: FastifyReply, args: readonly unknown[]): Role | undefined {
  if (args[0] !== reply.request) return 'errorHandler';
  return reply.raw.writableEnded && typeof args[2] === 'function' ? 'closing' : undefined;
}
