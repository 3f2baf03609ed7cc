// Tells, in the stack of an error from users' code, which service it came from. Whatever runs that
// code blames the service; the call that began the resolution knows the path, and signs.
import type { Service } from '../plan/plan.js';
import { abridge } from '../verification/finding.js';

const SIGNED = Symbol('signed');
const culprits = new WeakMap<Error, Service | typeof SIGNED>();

/** It may be of another realm, as those of Node's own modules are under Jest. */
const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

/** Returns the error. The innermost service is the one that counts. */
export function blame(error: unknown, service: Service | undefined): unknown {
  if (service !== undefined && isError(error) && !culprits.has(error)) culprits.set(error, service);
  return error;
}

export function signCreation(error: unknown, pathTo: (culprit: Service) => Service[]): void {
  const culprit = culprits.get(error as Error);
  if (culprit !== undefined && culprit !== SIGNED) sign(error as Error, 'making', pathTo(culprit));
}

export function signDisposal(error: unknown, path: () => Service[]): void {
  if (isError(error) && culprits.get(error) !== SIGNED) sign(error, 'disposing', path());
}

function sign(error: Error, action: string, path: Service[]): void {
  culprits.set(error, SIGNED);
  const names = path.filter(({ recipe }) => recipe !== 'request').map(({ name }) => name);
  const way = names.length > 1 ? ` (${abridge(names).join(' -> ')})` : '';
  const line = `while Tenon was ${action} ${path.at(-1)!.implementation}${way}`;
  try {
    // Newer engines keep the stack behind a setter, which would not mind the freezing.
    if (typeof error.stack === 'string' && !Object.isFrozen(error))
      error.stack += `\n    ${line.replace(/[\r\n]+/g, ' ')}`;
  } catch {
    // Its stack is not to be written.
  }
}
