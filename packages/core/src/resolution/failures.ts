// Explains what went wrong in a resolution.
import type { TenonError } from '@tenon-di/lifetimes';
import {
  Fault,
  lifetimes,
  oneLine,
  report,
  type FaultKind,
  type Store,
} from '@tenon-di/lifetimes/internal';
import { Paths } from '../plan/paths.js';
import type { Service, Wrapped } from '../plan/plan.js';
import { abridge, labelOf, toError, toProblem, type Finding } from '../verification/finding.js';

type Explanation = Pick<Finding, 'code' | 'cause' | 'fix'>;

const EXPLANATIONS: Record<FaultKind, (name: string, service: Service) => Explanation> = {
  async: (name) => ({
    code: 'ASYNC_REQUIRED',
    cause: `${name} is async, and has not been created.`,
    fix: 'use getAsync(), or await container.start() first if it is a singleton.',
  }),
  circular: (name) => ({
    code: 'CIRCULAR_DEPENDENCY',
    cause: `${name} was asked for while it was being made.`,
    fix: 'use a lazy or a factory in a method, not in the constructor.',
  }),
  disposed: (name) => ({
    code: 'SCOPE_DISPOSED',
    cause: `${name} cannot be resolved: its scope is disposed.`,
    fix: 'finish the work before the scope ends, or keep it open with hold().',
  }),
  'no-owner': (name, { lifetime }) => ({
    code: 'SCOPE_REQUIRED',
    cause: `${name} is ${lifetime.name}, and was asked for outside such a scope.`,
    fix: lifetimes.scopeNameOf(lifetime)
      ? 'resolve it inside a scope of that name, from createScope({ name }) or keyedScopes({ name }).'
      : 'resolve it from a scope, as in container.withScope((scope) => scope.get(...)).',
  }),
  'unowned-transient': (name) => ({
    code: 'SCOPE_REQUIRED',
    cause: `${name} is disposable and not shared, so the container would have to keep each one until it ends.`,
    fix: `resolve it from a scope, or ask for owned(${name}) and dispose that.`,
  }),
  'value-missing': (name) => ({
    code: 'SCOPE_VALUE_MISSING',
    cause: `${name} was not set in this scope or any around it.`,
    fix: `call scope.set(${name}, value) first, pass it to factory(owned(...), [${name}]), or ask for optional(${name}).`,
  }),
};

/** The error for a fault that came up while `asker` was resolving `targets`. */
export function explainFault(
  { kind, service }: Fault,
  asker: Service,
  targets: readonly Service[],
): TenonError {
  const faulty = service as Service;
  const path = [
    ...(targets.length === 0 && asker === faulty ? [] : [asker]),
    ...new Paths().explore(targets, faulty).to(faulty),
  ];
  if (kind === 'circular' && faulty !== asker) {
    // The way that led from the service to this call completes the circle.
    const back = new Paths().explore([faulty], asker);
    path.unshift(...(back.reaches(asker) ? back.to(asker).slice(0, -1) : [faulty]));
  }
  return toError(toProblem({ ...EXPLANATIONS[kind](faulty.name, faulty), path }));
}

export function noCurrentScope(
  asker: Service,
  { targets }: Wrapped,
  isForeign: boolean,
): TenonError {
  const where = isForeign ? 'in a scope of another container' : 'outside any ambient scope';
  return toError(
    toProblem({
      code: 'SCOPE_REQUIRED',
      cause: `current(${targets[0]?.name ?? '...'}) was called ${where}.`,
      path: [asker, ...targets.slice(0, 1)],
      fix: "call it inside runInScope(scope, fn), or turn on the HTTP adapter's ambient option.",
    }),
  );
}

// Tells, in the stack of an error from users' code, which service it came from. Whatever runs that
// code blames the service; the call that began the resolution knows the path, and signs.

const SIGNED = Symbol('signed');
const culprits = new WeakMap<Error, Service | typeof SIGNED>();

/** It may be of another realm, as those of Node's own modules are under Jest. */
const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

/** Returns the error. The innermost service is the one that counts. */
export function blame(error: unknown, service: Service | undefined): unknown {
  // Whoever heard of it has passed it on, so this is a new failure.
  if (service !== undefined) heard.delete(error as object);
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
  const names = path.filter(({ recipe }) => recipe !== 'request').map(labelOf);
  const way = names.length > 1 ? ` (${abridge(names).join(' -> ')})` : '';
  const line = `while Tenon was ${action} ${path.at(-1)!.implementation}${way}`;
  try {
    // Newer engines keep the stack behind a setter, which would not mind the freezing.
    if (typeof error.stack === 'string' && !Object.isFrozen(error))
      error.stack += `\n    ${oneLine(line.replace(/[\r\n]+/g, ' '))}`;
  } catch {
    // Its stack is not to be written.
  }
}

// A cycle through a long chain overflows the stack before it has gone round often enough to be
// counted. So does a constructor's own runaway recursion, and that error is its author's. They
// differ in how much stack was left where Tenon last had a call.

export const isStackOverflow = (error: unknown): boolean =>
  /call stack size|too much recursion/.test(String((error as Error | undefined)?.message));

/** Many arguments give each call one size, whether or not it has been optimised. */
const BALLAST = new Array<undefined>(500).fill(undefined);

/** The stack that is left, in units of its own. */
export function roomLeft(): number {
  let room = 0;
  const descend = (): void => {
    room++;
    Reflect.apply(descend, undefined, BALLAST);
  };
  try {
    descend();
  } catch {
    // That is the end of it.
  }
  return room;
}

/** The errors that a caller or `onError` has been given. */
const heard = new WeakSet<object>();

export function markHeard(error: unknown): unknown {
  if (Object(error) === error) heard.add(error as object);
  return error;
}

/** Gives `onError` a failure that its own caller will not get, unless another caller does. */
export function lose(store: Store, error: unknown): void {
  // These only follow from the failure, or the timeout, that ended the scope.
  if (
    error instanceof Fault
      ? error.kind === 'disposed'
      : (error as TenonError | undefined)?.code === 'SCOPE_DISPOSED'
  )
    return;
  // Later, since other callers may be waiting for the same creation.
  setTimeout(() => {
    if (heard.has(error as object)) return;
    markHeard(error);
    const service = (error as Fault | undefined)?.service as Service;
    signCreation(error, (culprit) => [culprit]);
    report(store, error instanceof Fault ? explainFault(error, service, []) : error);
  }, 0);
}

const isSameFailure = (a: unknown, b: unknown): boolean =>
  Object.is(a, b) || (a instanceof Fault && b instanceof Fault && a.service === b.service);

/** Does for promises what `lose` does, but for the failures that are `known`. */
export function loseAll(
  store: Store,
  promises: readonly Promise<unknown>[],
  ...known: unknown[]
): void {
  for (const promise of promises) {
    promise.catch((error: unknown) => {
      if (known.some((each) => isSameFailure(each, error))) return;
      known.push(error);
      lose(store, error);
    });
  }
}

/** As `Promise.all`, which would drop every failure but the first. */
export function allOf(store: Store, promises: readonly Promise<unknown>[]): Promise<unknown> {
  if (promises.length === 1) return promises[0]!;
  return Promise.all(promises).catch((error: unknown) => {
    loseAll(store, promises, error);
    throw error;
  });
}
