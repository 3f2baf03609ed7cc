import type { EventEmitter } from 'node:events';
import type { Scope } from '@tenon-di/core';
import { currentScope, runInScope } from '@tenon-di/core/ambient';
import { storeOf } from '@tenon-di/core/internal';

/** The scope to run a request's code in: the current one, if the app nested that in the request's. */
export function ambientScopeFor(scope: Scope): Scope {
  const current = currentScope();
  for (let at = storeOf(current); at !== undefined; at = at.parent) {
    if (at.handle === scope) return current!;
  }
  return scope;
}

/** Listeners would otherwise run in the socket's context, which is nobody's or another request's. */
export function emitInScope(emitter: Partial<EventEmitter>, scope: Scope): void {
  const { emit } = emitter;
  if (emit === undefined) return;
  emitter.emit = function (this: EventEmitter, ...args) {
    return runInScope(scope, () => emit.apply(this, args));
  };
}
