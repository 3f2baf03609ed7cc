/** A mixer may put a plain object in the place of a base class, which has none. */
export const sourceOf = (fn: object): string =>
  typeof fn === 'function' ? Function.prototype.toString.call(fn) : '';

/** Written with `class`: not native, and not a plain function. */
export const isClassSyntax = (fn: object): boolean => /^class\b/.test(sourceOf(fn));

export const isAsyncFunction = (fn: object): boolean =>
  Object.prototype.toString.call(fn) === '[object AsyncFunction]';

/** By its source, since it may come from another realm, as it does under Jest. A Proxy passes too. */
export const isNative = (fn: object): boolean => /\{\s*\[native code\]\s*\}$/.test(sourceOf(fn));
