// What a function does with arguments that its length does not count.
export interface Callable {
  readonly name: string;
  readonly length: number;
  toString(): string;
}

const REST_PARAMETER = /^[^(=]*\([^)]*\.\.\.[\w$]+\s*\)/;

/** Whether it takes whatever it is given, as a wrapper does. A test's mock only records that. */
export function takesAnyArguments(fn: Callable): boolean {
  if ((fn as { mock?: unknown }).mock !== undefined) return false;
  const source = fn.toString();
  return REST_PARAMETER.test(source) || (fn.length === 0 && /\barguments\b/.test(source));
}

/** Whether it is sure to use no argument. A bound function does not show its parameters. */
export function takesNoArguments(fn: Callable): boolean {
  if (fn.length > 0 || takesAnyArguments(fn)) return false;
  return !fn.name.startsWith('bound ') && !/^[^(=]*\([^)]*=/.test(fn.toString());
}
