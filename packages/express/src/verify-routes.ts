import type { Container } from '@tenon-di/core';
import { invalidArgument, reportTo } from '@tenon-di/core/internal';
import { declaredBy, takesNoArguments, warnOfAdapter, WeakList } from '@tenon-di/http/internal';
import type { Application, Router } from 'express';
import { declarations } from './declarations.js';
import { bypasses, functionsOf, type Placed } from './layers.js';

const verified = new WeakList<object>();

/**
 * Verifies the dependencies of every handler that Tenon made for an app or a router, and throws a
 * `VerificationError`. For one that a wrapper or a mounted sub-app hides, it warns instead.
 */
export function verifyRoutes(appOrRouter: Application | Router, container: Container): void {
  if (typeof appOrRouter?.use !== 'function' || typeof container?.verify !== 'function') {
    throw invalidArgument('verifyRoutes() takes an Express app or router, and then the container.');
  }
  const placed = functionsOf(appOrRouter);
  const adapters = placed.filter(isAdapter);
  declarations.verify(
    container,
    placed.map(({ fn }) => fn),
  );

  // A router does not know where it is mounted.
  if (isApp(appOrRouter)) {
    verified.add(appOrRouter);
    const fault = declarations.faultOfAdapter(container, placed, bypasses);
    if (fault !== undefined && !isInServedApp(appOrRouter))
      warnOfAdapter(container, 'tenonExpress', fault, 'verify it after that app');
    if (skipsErrorHandler(placed, adapters) && !isInServedApp(appOrRouter)) hintAtSkip(container);
  }
  const wrappers = placed
    .filter(
      (each) => !declaredBy(each.fn) && !adapters.includes(each) && !takesNoArguments(each.fn),
    )
    .map(({ fn }) => fn);
  if (wrappers.length > 0) declarations.checkUnclaimed(container, wrappers);
}

const isApp = (fn: object): boolean => 'listen' in fn;
const isAdapter = ({ fn }: Placed): boolean => declarations.claimAdapter(fn) !== undefined;

/** Whether middleware before the adapter can fail, and the next error handler is an `injectError`. */
function skipsErrorHandler(placed: readonly Placed[], [adapter]: readonly Placed[]): boolean {
  if (adapter === undefined) return false;
  const isForErrors = ({ fn }: Placed): boolean => fn.length === 4;
  const middleware = placed.filter(
    ({ fn, layers }) => layers.at(-2) === adapter.layers.at(-2) && layers.at(-1)?.handle === fn,
  );
  const at = middleware.indexOf(adapter);
  const next = middleware.slice(at).find(isForErrors);
  return (
    at > 0 &&
    !isForErrors(middleware[at - 1]!) &&
    next !== undefined &&
    declaredBy(next.fn) !== undefined
  );
}

function hintAtSkip(container: Container): void {
  const message =
    'an error of middleware that comes before tenonExpress, such as a body parser, will skip injectError: its request has no scope.\n' +
    'Fix: put app.use(tenonExpress(container)) first. If that order is meant, add plain error middleware between the two.';
  reportTo(container, 'hint', [{ code: 'SCOPE_REQUIRED', path: [], message }]);
}

function isInServedApp(app: object, seen = new Set<object>()): boolean {
  if (seen.has(app)) return false;
  seen.add(app);
  return hostsOf(app).some(
    (host) => functionsOf(host).some(isAdapter) || isInServedApp(host, seen),
  );
}

/** An app that a router mounts is not told of its parent, so it is looked for in those known. */
function hostsOf(app: object): object[] {
  const known = new Set(verified.items);
  const { parent } = app as { parent?: object };
  const hosts = parent === undefined ? [] : [parent];
  for (const host of known) {
    for (const { fn } of functionsOf(host)) {
      if (fn === app) hosts.push(host);
      else if (isApp(fn)) known.add(fn);
    }
  }
  return hosts;
}
