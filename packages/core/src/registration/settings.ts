import { transient, type Lifetime, type LifetimeOption } from '@tenon-di/lifetimes';
import { checkOptions, show, type Reject } from '@tenon-di/lifetimes/internal';
import { rejectIn } from '../keys/key.js';
import { readLifetime } from '../metadata/options.js';

/** The options of `new ContainerBuilder()`. */
export interface BuilderOptions {
  /** For each class and factory that states none. Default `'transient'`. */
  defaultLifetime?: LifetimeOption;
  /** Whether `start()` makes each singleton, unless that says `eager: false`. Default false. */
  defaultEager?: boolean;
  /** The names that `scopedTo` and `scopeValue` may use, outermost first. `'request'` is implied. */
  scopes?: readonly string[];
}

/** A builder's options, checked. */
export interface Settings {
  readonly defaultLifetime: Lifetime;
  readonly defaultEager: boolean;
  readonly statesLifetime: boolean;
  /** If they are listed, they end in `'request'`. */
  readonly scopes: readonly string[] | undefined;
}

const reject: Reject = rejectIn('new ContainerBuilder()');

export function readSettings(options: BuilderOptions = {}): Settings {
  checkOptions(
    options,
    { defaultLifetime: 'other', scopes: 'other', defaultEager: 'boolean' },
    reject,
  );
  const { defaultLifetime, scopes } = options;
  return {
    defaultLifetime: readLifetime(defaultLifetime, reject) ?? transient,
    defaultEager: options.defaultEager === true,
    statesLifetime: defaultLifetime !== undefined,
    scopes: scopes === undefined ? scopes : readScopes(scopes),
  };
}

function readScopes(scopes: unknown): string[] {
  if (!Array.isArray(scopes)) reject(`scopes must be an array of names, but is ${show(scopes)}.`);
  const names = [...(scopes as string[])];
  if (names.at(-1) !== 'request') names.push('request');
  names.forEach((name, index) => {
    if (typeof name !== 'string' || name === '')
      reject(`scopes[${index}] is ${show(name)}, which is no name.`);
    if (name === 'request' && index < names.length - 1)
      reject("'request' is always the innermost scope. List it last, or leave it out.");
    if (names.indexOf(name) < index) reject(`the scope '${name}' is listed twice.`);
  });
  return names;
}
