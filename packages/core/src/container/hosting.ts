// What the HTTP package needs of a scope to serve a request without promises or closures.
import type { Store } from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import type { Dependency } from '../keys/types.js';
import { ScopeHandle } from './scope-handle.js';

/** A scope's state, for holding and ending it; `undefined` for anything but a scope. */
export function storeOf(scope: unknown): Store | undefined {
  return scope instanceof ScopeHandle ? ScopeHandle.storeOf(scope) : undefined;
}

/** Like `get` if nothing has to be waited for, and like `getAsync` otherwise. */
export function getSoon<T extends object>(scope: Scope, dependency: Dependency<T>): T | Promise<T> {
  const entry = ScopeHandle.entriesOf(scope).of(dependency);
  const store = ScopeHandle.storeOf(scope);
  return (entry.waits() ? entry.enterAsync(store) : entry.enter(store)) as T | Promise<T>;
}
