import { AsyncLocalStorage } from 'node:async_hooks';
import { invalidArgument, show } from '@tenon-di/lifetimes/internal';
import { form } from './keys/forms.js';
import type { Scope } from './keys/scope.js';
import { ambient, SCOPE_OF } from './keys/shared.js';
import type { Dependency, Form, Owned } from './keys/types.js';

const storage = (ambient.storage ??= new AsyncLocalStorage<Scope | undefined>());

/** Runs `fn`, and all the async work that it starts, with `scope` as the current scope. For an `Owned`, that is its job's. */
export function runInScope<T>(scope: Scope | Owned<unknown>, fn: () => T): T {
  const own = (scope as { [SCOPE_OF]?(): Scope } | undefined)?.[SCOPE_OF]?.() ?? (scope as Scope);
  if (typeof own?.createScope !== 'function' || typeof fn !== 'function') {
    throw invalidArgument(
      `runInScope() needs a scope and a function, but got ${show(scope)} and ${show(fn)}.`,
    );
  }
  ambient.isUsed = true;
  return storage.run(own, fn);
}

/** The scope of the enclosing `runInScope`, or `undefined` outside any. */
export function currentScope(): Scope | undefined {
  return storage.getStore();
}

/** Gives a function that resolves in the current scope at each call, even in a singleton. */
export function current<T>(dependency: Dependency<T>): Form<() => T> {
  ambient.isUsed = true;
  return form('current', dependency);
}
