// Every use of Fastify's private parts. It has no API for these, and keeps them under symbols that
// are found by their descriptions. Where one is missing, Tenon does without it.
import type { Server } from 'node:net';

const keyOf = (holder: object, description: string): symbol | undefined =>
  Object.getOwnPropertySymbols(holder).find((key) => key.description === description);

function read<T>(holder: object, description: string): T | undefined {
  const key = keyOf(holder, description);
  return key && (holder as Record<symbol, T>)[key];
}

/** As the `signal` of `listen` does. After a mere `close`, a pending `listen` goes on. */
export function abortListen(app: object): void {
  const state = read<{ aborted: boolean }>(app, 'fastify.state');
  if (state) state.aborted = true;
}

/** For `localhost`, Fastify adds a server for each further address, once the first one listens. */
export function otherServersOf(app: object, watch: (server: Server) => void): Server[] {
  const servers = read<Server[]>(app, 'fastify.serverBindings') ?? [];
  const push = servers.push.bind(servers);
  servers.forEach(watch);
  servers.push = (...added) => (added.forEach(watch), push(...added));
  return servers;
}

type Handler = (this: unknown, ...args: unknown[]) => unknown;

/** The next error handler is the prototype of this one. The last is shared by all apps. */
interface ErrorHandler {
  func?: Handler;
}

/** What Fastify calls for a route's requests. Each kind of hook is a list under its own name. */
interface RouteContext {
  handler?: Handler;
  errorHandler?: ErrorHandler;
  [place: string]: unknown;
  [key: symbol]: RouteContext | null | undefined;
}

/** `place` is `handler`, `errorHandler`, or the name of a hook. */
type Replace = (fn: Handler, place: string, request: object) => Handler;

/** Contexts, and lists of hooks, which contexts share. */
const replaced = new WeakSet<object>();
/** Each copy of Fastify has its own. `null` once one has been found to have none. */
let contextKey: symbol | null = Symbol();

/** Replaces the functions of a request's route, at its first request. */
export function replaceInRoute(request: object, hooks: readonly string[], replace: Replace): void {
  if (contextKey !== null && !(contextKey in request)) {
    contextKey = keyOf(request, 'fastify.context') ?? null;
    if (contextKey === null)
      process.emitWarning(
        'Tenon cannot see the handlers and hooks of this version of Fastify. Make them with inject(), or use hold().',
      );
  }
  const context = contextKey && (request as RouteContext)[contextKey];
  if (!context || replaced.has(context)) return;
  // `reply.callNotFound()` moves a request to the second, and runs no `onRequest` hook again.
  for (const each of [context, read<RouteContext | null>(context, 'fastify.404ContextKey')]) {
    if (!each || replaced.has(each)) continue;
    replaced.add(each);
    each.handler &&= replace(each.handler, 'handler', request);
    each.errorHandler &&= copyErrorHandlers(each.errorHandler, (fn) =>
      replace(fn, 'errorHandler', request),
    );
    for (const hook of hooks) {
      const list = each[hook] as Handler[] | null | undefined;
      if (!list || replaced.has(list)) continue;
      replaced.add(list);
      // In place, since Fastify is in the middle of the first list.
      list.forEach((fn, i) => (list[i] = replace(fn, hook, request)));
    }
  }
}

/** A copy, so that `app.errorHandler` stays the app's own function. */
function copyErrorHandlers(first: ErrorHandler, replace: (fn: Handler) => Handler): ErrorHandler {
  const next = Object.getPrototypeOf(first) as ErrorHandler | null;
  if (first.func === undefined || next?.func === undefined) return first;
  const copy = Object.create(copyErrorHandlers(next, replace)) as ErrorHandler;
  copy.func = replace(first.func);
  return copy;
}
