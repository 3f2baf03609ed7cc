import type { Container } from '@tenon-di/core';
import { invalidArgument, warnAbout } from '@tenon-di/core/internal';
import { declaredBy } from '@tenon-di/http/internal';
import type { Application, Router } from 'express';
import { claimAdapter, declarations, hasUnclaimedAdapter } from './declarations.js';
import { functionsOf } from './layers.js';

/**
 * Verifies the dependencies of every handler that Tenon made for an app or a router, and throws a
 * `VerificationError`. For one that a wrapper or a mounted sub-app hides, it warns instead.
 */
export function verifyRoutes(appOrRouter: Application | Router, container: Container): void {
  if (typeof appOrRouter?.use !== 'function' || typeof container?.verify !== 'function') {
    throw invalidArgument('verifyRoutes() takes an Express app or router, and then the container.');
  }
  const functions = functionsOf(appOrRouter);
  const adapters = functions.filter(claimAdapter);
  const declared = new Set(functions.flatMap((each) => declaredBy(each) ?? []));
  for (const declaration of declared) declarations.claim(declaration);
  container.verify(...[...declared].map(({ dependency }) => dependency));

  // A router does not know where it is mounted.
  if ('listen' in appOrRouter && !isInServedApp(appOrRouter)) {
    const firstHandler = functions.findIndex(declaredBy);
    const isLate = functions.indexOf(adapters[0]!) > firstHandler;
    const isMissing = adapters.length === 0 && !hasUnclaimedAdapter(container);
    if (firstHandler >= 0 && (isLate || isMissing)) warnOfAdapter(container, isLate);
  }
  if (functions.some((each) => !declaredBy(each) && !adapters.includes(each)))
    declarations.checkUnclaimed(container);
}

function isInServedApp(app: object): boolean {
  const { parent } = app as { parent?: object };
  return parent !== undefined && (functionsOf(parent).some(claimAdapter) || isInServedApp(parent));
}

function warnOfAdapter(container: Container, isLate: boolean): void {
  const message =
    `a handler needs the request's scope, but tenonExpress ${isLate ? 'comes after it' : 'is not in this app'}.\n` +
    'Fix: put app.use(tenonExpress(container)) before the routes. ' +
    'If this is a sub-app of an app that has it, verify it after it is mounted.';
  warnAbout(container, [{ code: 'SCOPE_REQUIRED', path: [], message }]);
}
