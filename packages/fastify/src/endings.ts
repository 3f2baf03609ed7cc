// How a hook tells that it is over. Fastify waits for `done` or a promise, and needs to know no more.
// Tenon also lets a synchronous hook do without `done`, so it must be sure that the hook has none.
import { isAsyncFunction } from '@tenon-di/core/internal';
import { methodOf, useOf, type Callable, type Use } from '@tenon-di/http/internal';

export type Ending =
  /** An async function that Fastify would take as it is. */
  | 'promise'
  /** When it returns, or the promise that it returns settles. */
  | 'return'
  /** When it calls `done`, whatever it returns. */
  | 'done'
  /** By its promise if it returns one, and else by `done`. All that is in doubt ends so. */
  | 'either';

/** The app's own function behind a hook. */
export interface Written {
  readonly fn: Callable;
  /** How many parameters come before Fastify's arguments. A method has none, and may have spare ones. */
  readonly skipped: 0 | 1;
  /** A decorated method's parameter types. They outlast a decorator that replaces the method. */
  readonly types?: readonly unknown[] | undefined;
}

export function writtenMethod(target: object | undefined, name: PropertyKey): Written | undefined {
  const own = methodOf(target, name);
  if (own === undefined) return undefined;
  // A constructor that binds a method hides its source.
  const inherited = methodOf(Object.getPrototypeOf(target) as object, name);
  const isBound = own.name === `bound ${inherited?.name}` && own.length === inherited?.length;
  const { getMetadata } = Reflect as {
    getMetadata?: (...args: unknown[]) => unknown[] | undefined;
  };
  const types = getMetadata?.('design:paramtypes', target, name);
  return { fn: isBound ? inherited : own, skipped: 0, types };
}

/** How many of Fastify's arguments it names. */
export const lengthOf = ({ fn, skipped, types }: Written): number =>
  Math.max(fn.length - skipped, 0) || (types?.length ?? 0);

const DATA: unknown[] = [String, Number, Boolean];

/** `position` is that of `done` among Fastify's arguments. */
function useOfDone(written: Written, position: number): Use {
  const { fn, skipped, types } = written;
  if (DATA.includes(types?.[position])) return 'data';
  const use = useOf(fn, position + skipped);
  const isReplaced = fn.length === 0 && lengthOf(written) > 0;
  return isReplaced && lengthOf(written) <= position ? 'none' : use;
}

export function endingOf(written: Written, position: number): Ending {
  const { fn, skipped } = written;
  const use = useOfDone(written, position);
  const length = lengthOf(written);
  if (use === 'called' || (skipped > 0 && length > position && use !== 'unused')) return 'done';
  if (isAsyncFunction(fn) && length <= position) return 'promise';
  if (use === 'none' || use === 'data') return 'return';
  if (use === 'hidden') return length > 0 && length <= position ? 'return' : 'either';
  // With neither `done` nor the reply, it has no way to deny a request later.
  const isNoGuard = use === 'unused' && useOf(fn, 1 + skipped) === 'unused';
  return isNoGuard && (skipped === 0 || length <= position) ? 'return' : 'either';
}

/** What is unclear about a hook's end, and the fix. */
export function hintAbout(written: Written, position: number): string | undefined {
  const use = useOfDone(written, position);
  const ending = endingOf(written, position);
  if (isAsyncFunction(written.fn)) {
    return use === 'passed' && ending !== 'done'
      ? 'is async, and passes on the parameter in which Fastify gives it done. It is over when its promise settles, whether or not done has been called.\n' +
          'Fix: await the decision and drop that parameter, or drop async.'
      : undefined;
  }
  if (use === 'hidden' && lengthOf(written) <= position) {
    const outcome =
      ending === 'return' ? 'counts as over when it returns' : 'is waited for until it calls done';
    return (
      `is bound or a proxy, which hides whether it takes done. Unless it returns a promise, it ${outcome}.\n` +
      'Fix: call it from a function that names its parameters, with done if it takes that.'
    );
  }
  return ending !== 'return' && (use === 'unused' || use === 'read')
    ? 'has a parameter in which Fastify gives it done, and does not seem to call that. Requests will wait until it does.\n' +
        'Fix: call done, drop the parameter, or make the hook async.'
    : undefined;
}
