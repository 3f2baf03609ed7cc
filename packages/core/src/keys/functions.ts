/** Written with `class`: not native, and not a plain function. */
export const isClassSyntax = (fn: object): boolean =>
  /^class\b/.test(Function.prototype.toString.call(fn));

export const isAsyncFunction = (fn: object): boolean =>
  Object.prototype.toString.call(fn) === '[object AsyncFunction]';

/** By its source, since it may come from another realm, as it does under Jest. A Proxy passes too. */
export const isNative = (fn: object): boolean =>
  /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn));
