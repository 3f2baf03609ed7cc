import { record, type Resolved } from '@tenon-di/core';
import { invalidArgument } from '@tenon-di/core/internal';
import { isDependencies, toFailure, type Dependencies } from '@tenon-di/http/portable';
import type { Context, MiddlewareHandler, Next } from 'hono';
import { requireRequestScope } from './context.js';
import { declarations } from './declarations.js';

/**
 * Middleware that puts services of the request's scope in `c.var`, and holds the scope for what
 * follows it: `app.get('/', inject({ orders: Orders }), (c) => c.json(c.var.orders.list()))`.
 * If one of them fails, nothing that follows runs.
 */
export function inject<const D extends Dependencies>(
  dependencies: D,
): MiddlewareHandler<{ Variables: { -readonly [K in keyof D]: Resolved<D[K]> } }>;
export function inject(dependencies: Dependencies, ...rest: unknown[]): MiddlewareHandler {
  // A guard given as a second argument, as on Express, would never run.
  if (!isDependencies(dependencies) || rest.length > 0) {
    throw invalidArgument(
      "inject() takes named dependencies, and is middleware: app.get('/', inject({ orders: Orders }), handler).",
    );
  }
  const names = Object.keys(dependencies);
  if (names.includes('di'))
    throw invalidArgument("inject(): c.var.di is the request's scope, so choose another name.");
  const dependency = record(dependencies);

  async function injecting(c: Context, next: Next): Promise<void> {
    const current = requireRequestScope(c);
    const { lease } = current;
    current.start();
    try {
      let injected = lease.enter(() => lease.resolve<Record<string, unknown>>(dependency));
      if (injected instanceof Promise) {
        const { finalized, error } = c;
        injected = await injected;
        // Something else answered or failed while the dependencies were being made, as a timeout does.
        if (c.finalized !== finalized || c.error !== error) return;
      }
      for (const name of names) c.set(name, injected[name]);
      await lease.enter(next);
      if (c.finalized && !current.isBuffered(c.res)) current.streamed ??= c.res;
    } catch (error) {
      throw toFailure(error);
    } finally {
      current.stop();
    }
  }
  Object.defineProperty(injecting, 'name', { value: `inject(${names.join(', ')})` });
  return declarations.declare(injecting, dependency);
}
