// Calls a handler with its dependencies. Its caller may be Express 5, which awaits the result,
// Express 4, which drops it, or the app's own middleware, which may do either.
import type { Dependency } from '@tenon-di/core';
import { isThenable } from '@tenon-di/core/internal';
import { Offered, takesError, toFailure, type RequestScope } from '@tenon-di/http/internal';
import type { NextFunction, Request } from 'express';

/**
 * Holds the request's scope while the handler runs. `unresolved` gets a failure to resolve. `onWait`
 * gets the promise of async dependencies first, so that it hears of their end before the handler.
 */
export function run(
  current: RequestScope<Request>,
  dependency: Dependency<object>,
  request: object,
  next: NextFunction,
  call: (injected: object) => unknown,
  unresolved?: (error: unknown) => unknown,
  onWait?: (ready: Promise<unknown>) => void,
): unknown {
  return current.lease.enter(() => {
    let injected: object | undefined;
    let result: unknown;
    try {
      injected = current.lease.resolve(dependency);
      if (injected instanceof Promise) onWait?.(injected);
      result = injected instanceof Promise ? injected.then(call, unresolved) : call(injected);
    } catch (error) {
      if (injected !== undefined) throw toFailure(error);
      return unresolved ? unresolved(error) : fail(error, request, next);
    }
    if (!isThenable(result)) return result;
    current.start();
    return offer(result, request, next, () => current.stop());
  });
}

/** For a failure that the plain handler could not have had, so that no caller is ready for a throw. */
export function fail(error: unknown, request: object, next: NextFunction): unknown {
  if (typeof next !== 'function') throw toFailure(error);
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the app's own reason
  return offer(Promise.reject(error), request, next, () => {});
}

/** A rejection goes to whoever awaits the result, or else to `next`. */
function offer(
  result: PromiseLike<unknown>,
  request: object,
  next: NextFunction,
  settled: () => void,
): unknown {
  const offered = new Offered((resolve, reject: (error: unknown) => void) => {
    Promise.resolve(result).then(
      (value) => (settled(), resolve(value)),
      (error: unknown) => {
        settled();
        (offered.isAwaited || typeof next !== 'function' ? reject : failingClosed(request, next))(
          toFailure(error),
        );
      },
    );
  });
  return offered;
}

/**
 * The app may call a guard with a callback that goes on whatever it is given, since the plain guard
 * calls that only to allow. A failure then goes to the `next` of Express's router.
 */
const failingClosed = (request: Partial<Request>, next: NextFunction): NextFunction =>
  takesError(next) ? next : (request.next ?? next);
