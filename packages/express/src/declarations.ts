// What `verifyRoutes` looks for among an app's functions.
import type { Container } from '@tenon-di/core';
import { Declarations } from '@tenon-di/http/internal';

export const declarations = new Declarations();

interface Adapter {
  readonly container: Container;
  readonly ambient: boolean | undefined;
}

/** Enumerable, as the mark of a handler is. */
const ADAPTER = 'tenonAdapter';
/** Containers whose latest adapter has not turned up in an app. A wrapper may hide it. */
const unclaimed = new WeakMap<Container, Adapter>();

export function declareAdapter<M extends object>(middleware: M, adapter: Adapter): M {
  const { container } = adapter;
  declarations.serve(container);
  unclaimed.set(container, adapter);
  return Object.assign(middleware, { [ADAPTER]: adapter });
}

/** Its settings, if one of an app's functions is `tenonExpress`. */
export function claimAdapter(handler: object): Adapter | undefined {
  const adapter = (handler as { [ADAPTER]?: Adapter })[ADAPTER];
  if (adapter === undefined) return undefined;
  if (unclaimed.get(adapter.container) === adapter) unclaimed.delete(adapter.container);
  return adapter;
}

export const hasUnclaimedAdapter = (container: Container): boolean => unclaimed.has(container);
