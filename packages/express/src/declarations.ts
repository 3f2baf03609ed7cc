// What `verifyRoutes` looks for among an app's functions.
import type { Container } from '@tenon-di/core';
import { Declarations } from '@tenon-di/http/internal';

export const declarations = new Declarations();

interface Adapter {
  readonly container: Container;
}

/** Enumerable, as the mark of a handler is. */
const ADAPTER = 'tenonAdapter';
/** Containers whose latest adapter has not turned up in an app. A wrapper may hide it. */
const unclaimed = new WeakMap<Container, Adapter>();

export function declareAdapter<M extends object>(middleware: M, container: Container): M {
  const adapter = { container };
  declarations.serve(container);
  unclaimed.set(container, adapter);
  return Object.assign(middleware, { [ADAPTER]: adapter });
}

/** Whether one of an app's functions is `tenonExpress`. */
export function claimAdapter(handler: object): boolean {
  const adapter = (handler as { [ADAPTER]?: Adapter })[ADAPTER];
  if (adapter === undefined) return false;
  if (unclaimed.get(adapter.container) === adapter) unclaimed.delete(adapter.container);
  return true;
}

export const hasUnclaimedAdapter = (container: Container): boolean => unclaimed.has(container);
