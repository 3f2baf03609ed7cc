// Diagnostics channels belong to the process. Jest loads Tenon anew for each test file, in a sandbox
// that a channel would keep alive for good through any function made inside it.
import { subscribe } from 'node:diagnostics_channel';
import { runInThisContext } from 'node:vm';

type Listener<T> = (message: unknown) => T;

/** So that a listener lives as long as this module does. */
const listeners: unknown[] = [];

/** In a sandbox, gives a function from outside it that holds `listener` weakly. */
export function weakly<T>(listener: Listener<T>): Listener<T | undefined> {
  if (subscribe instanceof Function) return listener;
  listeners.push(listener);
  const forward = runInThisContext(
    '(listener) => ((ref) => (message) => ref.deref()?.(message))(new WeakRef(listener))',
  ) as typeof weakly;
  return forward(listener);
}
