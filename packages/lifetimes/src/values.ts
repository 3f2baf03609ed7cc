// Looks at what users pass in: any value, an options object, a duration.
import { invalidArgument } from './errors.js';

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' ? value !== null : typeof value === 'function';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Users' text as a message shows it: with line breaks and control characters escaped. */
export const oneLine = (text: string | undefined): string =>
  String(text).replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** A value as an error message shows it, without calling into it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${oneLine(value)}'`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return isObject(value) ? 'an object' : String(value);
}

const WANTED = {
  boolean: 'true or false',
  function: 'a function',
  list: 'a list',
  number: 'a number',
  string: 'a string',
};

/** The options that a function takes. It checks those of type `'other'` itself. */
export type OptionTypes = Readonly<Record<string, keyof typeof WANTED | 'other'>>;
export type Reject = (reason: string) => never;

/** Rejects with `INVALID_ARGUMENT`. */
export const rejectFor =
  (caller: string): Reject =>
  (reason) => {
    throw invalidArgument(`${caller}: ${reason}`);
  };

/**
 * Checks that options are absent or an object, that each is known, and that each has its type.
 * If there is an `ignore`, it gets `null` and unknown names, which are then no error.
 */
export function checkOptions(
  options: unknown,
  types: OptionTypes,
  reject: Reject,
  ignore?: (stray: unknown) => void,
): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    const example = `{ ${Object.keys(types)[0]} }`;
    const reason = `the options must be an object, as in ${example}, but are ${show(options)}.`;
    return options === null && ignore ? ignore(null) : reject(reason);
  }
  for (const name in options) {
    const value = (options as Record<string, unknown>)[name];
    const type = Object.hasOwn(types, name) ? types[name] : undefined;
    if (type === undefined) {
      if (!Object.hasOwn(options, name)) continue;
      if (ignore) ignore(name);
      else reject(`${show(name)} is not an option. Use ${Object.keys(types).join(', ')}.`);
    } else if (type !== 'other' && value !== undefined) {
      const actual = Array.isArray(value) ? 'list' : typeof value;
      if (actual !== type) reject(`${name} must be ${WANTED[type]}, but is ${show(value)}.`);
    }
  }
}

/** The longest delay that `setTimeout` takes; beyond it a timer would fire at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** Checks a duration option. Returns `undefined` for "never". */
export function toDelay(option: string, value: unknown): number | undefined {
  if (value === undefined || value === Infinity) return undefined;
  if (typeof value === 'number' && value >= 0) return Math.min(value, MAX_DELAY);
  throw invalidArgument(
    `${option} must be a number of milliseconds, 0 or more, but is ${show(value)}.`,
  );
}
