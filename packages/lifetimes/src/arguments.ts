import { TenonError } from './errors.js';

export const invalidArgument = (message: string, path?: readonly string[]): TenonError =>
  new TenonError('INVALID_ARGUMENT', message, path);

/** The longest delay that `setTimeout` takes; beyond it a timer would fire at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** Checks a duration option. Returns `undefined` for "never". */
export function toDelay(option: string, value: unknown): number | undefined {
  if (value === undefined || value === Infinity) return undefined;
  if (typeof value === 'number' && value >= 0) return Math.min(value, MAX_DELAY);
  throw invalidArgument(
    `${option} must be a number of milliseconds, 0 or more, but is ${typeof value === 'number' ? value : typeof value}.`,
  );
}

/** Checks the options of a new scope. */
export function toScopeName(options: { name?: string } | undefined): string | undefined {
  if (options === undefined) return undefined;
  const name: unknown = options?.name;
  if (typeof options === 'object' && (name === undefined || typeof name === 'string')) return name;
  throw invalidArgument("A scope's options are an object, as in { name: 'job' }.");
}
