// Verifies each handler of an app against the container that will serve it.
import { VerificationError, type Container, type Dependency, type Problem } from '@tenon-di/core';
import { warnAbout } from '@tenon-di/core/internal';
import { Declarations, problemsOf, type Declaration } from '@tenon-di/http/internal';
import type { FastifyInstance } from 'fastify';
import { containerOf } from './request.js';

export const declarations = new Declarations();

export interface Use {
  readonly declaration: Declaration;
  /** The encapsulation context that was given the handler. */
  readonly instance: FastifyInstance;
  /** Absent for a hook or the like, which also serves the contexts within its own. */
  readonly url: string | undefined;
  /** The kind of hook, if it was given to `addHook`. */
  readonly hook?: string;
  /** Present if it may differ from the context's last one. */
  container?: Container;
}

export interface App {
  readonly uses: Use[];
  /** The contexts in which the plugin is registered. */
  readonly plugins: FastifyInstance[];
  /** Its functions that are not Tenon's, and may hide a handler. */
  readonly wrappers: object[];
  isWatchedFromStart: boolean;
}

export function verifyApp({ uses, plugins, wrappers, isWatchedFromStart }: App): void {
  const needs = new Map<Container, Set<Dependency>>();
  const unreached = new Set<string>();
  for (const use of uses) {
    const containers = containersFor(use, plugins);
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
  for (const use of uses) checkInherited(use, plugins);
  if (wrappers.length > 0 || !isWatchedFromStart)
    declarations.checkUnclaimed(containerOf(plugins[0]!)!, wrappers);
}

/**
 * A hook also runs in the contexts within its own, and there with their containers, unless it is
 * one that comes before their plugin's. A warning, since such a context may have no routes.
 */
function checkInherited(
  { hook, instance, declaration }: Use,
  plugins: readonly FastifyInstance[],
): void {
  if (!hook || hook === 'onRequest') return;
  const note = `This is for a ${hook} hook, which a context with a container of its own inherits. If it is not meant for that context, add it in one beside it.`;
  for (const container of new Set(containersWithin(instance, plugins))) {
    const problems = problemsOf(container, [declaration]);
    warnAbout(
      container,
      problems.map((each) => ({ ...each, message: `${each.message}\n${note}` })),
    );
  }
}

function containersFor(use: Use, plugins: readonly FastifyInstance[]): Container[] {
  const own = use.container ?? containerOf(use.instance);
  if (own !== undefined) return [own];
  return use.url === undefined ? containersWithin(use.instance, plugins) : [];
}

function containersWithin(
  instance: FastifyInstance,
  plugins: readonly FastifyInstance[],
): Container[] {
  return plugins
    .filter((plugin) => Object.prototype.isPrototypeOf.call(instance, plugin))
    .map((plugin) => containerOf(plugin)!);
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
