// Verifies each handler of an app against the container that will serve it.
import { VerificationError, type Container, type Dependency, type Problem } from '@tenon-di/core';
import { hintAtAmbient, problemsOf, reportTo } from '@tenon-di/core/internal';
import { Declarations, type Declaration } from '@tenon-di/http/internal';
import type { FastifyInstance } from 'fastify';
import { hintAbout, type Written } from './endings.js';
import { containerOf, contextsOf, SETTINGS, type Served } from './request.js';
import { HOOKS } from './wrapper.js';

export const declarations = new Declarations();
export const writtenBy = new WeakMap<Declaration, Written>();

export interface Use {
  readonly declaration: Declaration;
  /** The encapsulation context that was given the handler. */
  readonly instance: FastifyInstance;
  /** Absent for a hook or the like, which also serves the contexts within its own. */
  readonly url: string | undefined;
  /** The method that it was given to, if that was seen. */
  readonly method?: string;
  /** The kind of hook, or the route's option. */
  readonly place?: string;
  /** Present if it may differ from the context's last one. */
  container?: Container;
}

export interface App {
  readonly uses: Use[];
  /** The contexts that have set an error handler. */
  readonly errorHandlers: Set<FastifyInstance>;
  /** The contexts in which the plugin is registered. */
  readonly plugins: Served[];
  /** Its functions that are not Tenon's, and may hide a handler. */
  readonly wrappers: object[];
  isWatchedFromStart: boolean;
}

export function verifyApp(app: App): void {
  const { uses, plugins, wrappers, isWatchedFromStart } = app;
  const needs = new Map<Container, Set<Dependency>>();
  const unreached = new Set<string>();
  for (const use of uses) {
    const containers = containersFor(use, app);
    if (containers.length === 0) unreached.add(describeUnreached(use));
    for (const container of containers)
      needs.set(container, (needs.get(container) ?? new Set()).add(use.declaration.dependency));
  }
  // An app with no plugin at all may be a test of its plain routes.
  if (plugins.length === 0) return unreached.forEach((message) => process.emitWarning(message));

  const problems: Problem[] = [...unreached].map((message) => ({
    code: 'SCOPE_REQUIRED',
    path: [],
    message,
  }));
  for (const [container, dependencies] of needs) {
    try {
      container.verify(...dependencies);
    } catch (error) {
      if (!(error instanceof VerificationError) || needs.size + unreached.size === 1) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new VerificationError(problems);
  for (const use of uses) {
    checkInherited(use, app);
    checkEnding(use, app);
  }
  for (const [container, dependencies] of needs) {
    const own = plugins.filter((plugin) => containerOf(plugin) === container);
    if (own.every((plugin) => plugin[SETTINGS]!.ambient === undefined))
      hintAtAmbient(container, [...dependencies]);
  }
  if (wrappers.length > 0 || !isWatchedFromStart)
    declarations.checkUnclaimed(containerOf(plugins[0]!)!, wrappers);
}

/**
 * A hook also runs in the contexts within its own, and there with their containers, unless it is
 * one that comes before their plugin's. No problem, since such a context may have no routes.
 */
function checkInherited(use: Use, app: App): void {
  const { method, place, declaration } = use;
  const isHook = method === 'addHook';
  if (place === 'onRequest' || use.url !== undefined) return;
  if (!isHook && method !== 'setErrorHandler') return;
  const note = isHook
    ? `This is for a ${place} hook, which a context with a container of its own inherits. If it is not meant for that context, add it in one beside it.`
    : 'This is for an error handler, which a context with a container of its own inherits. If it is not meant for that context, give that its own.';
  for (const container of containersWithin(use, app)) {
    const problems = problemsOf(container, [declaration.dependency]);
    reportTo(
      container,
      isHook ? 'warning' : 'hint',
      problems.map((each) => ({ ...each, message: `${each.message}\n${note}` })),
    );
  }
}

/** These get a payload or an error before `done`. */
const WITH_PAYLOAD = ['preParsing', 'preSerialization', 'onSend', 'onError'];

function checkEnding(use: Use, app: App): void {
  const { declaration, place = '' } = use;
  const written = writtenBy.get(declaration);
  if (written === undefined || !HOOKS.includes(place)) return;
  const position = place === 'onRequestAbort' ? 1 : WITH_PAYLOAD.includes(place) ? 3 : 2;
  const hint = hintAbout(written, position);
  if (hint === undefined) return;
  const message = `the ${place} hook ${declaration.name || 'of inject()'} ${hint}`;
  reportTo(containersFor(use, app)[0]!, 'hint', [{ code: 'INVALID_ARGUMENT', path: [], message }]);
}

/** The containers that have to serve a handler. */
function containersFor(use: Use, app: App): Container[] {
  const own = use.container ?? containerOf(use.instance);
  if (own !== undefined) return [own];
  if (use.url !== undefined) return [];
  if (use.method === 'addHook') return containersWithin(use, app);
  // Any of the contexts within may have a handler of its own, so it is enough that one can use this.
  const within = containersWithin({ ...use, method: undefined }, app);
  const able = within.filter((each) => problemsOf(each, [use.declaration.dependency]).length === 0);
  return able.length > 0 ? able : within;
}

/** Those of the contexts within a handler's own that inherit it. */
function containersWithin({ instance, method }: Use, { plugins, errorHandlers }: App): Container[] {
  const inherits = (plugin: FastifyInstance): boolean => {
    const around = contextsOf(plugin);
    const between = around.slice(0, Math.max(around.indexOf(instance), 0));
    const isReplaced =
      method === 'setErrorHandler' && between.some((each) => errorHandlers.has(each));
    return between.length > 0 && !isReplaced;
  };
  return [...new Set(plugins.filter(inherits).map((plugin) => containerOf(plugin)!))];
}

function describeUnreached({ instance, url, declaration }: Use): string {
  const what =
    url === undefined
      ? `the handler ${declaration.name || 'of inject()'}`
      : `the route ${instance.prefix}${url}`;
  return (
    `${what} needs the request's scope, but tenonFastify does not reach its context.\n` +
    'Fix: put app.register(tenonFastify, { container }) in that context or one around it. ' +
    'A plugin of yours that registers it has to be wrapped in fastify-plugin.'
  );
}
