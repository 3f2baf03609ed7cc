/** Written with `class`: not native, and not a plain function. */
export const isClassSyntax = (fn: object): boolean =>
  /^class\b/.test(Function.prototype.toString.call(fn));

export const isAsyncFunction = (fn: object): boolean =>
  Object.prototype.toString.call(fn) === '[object AsyncFunction]';
