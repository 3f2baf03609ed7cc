import { singleton, type Lifetime } from '@tenon-di/lifetimes';
import { lifetimes, type Disposer } from '@tenon-di/lifetimes/internal';
import { isDependency } from '../keys/forms.js';
import { explainNonKey, show } from '../keys/key.js';

/** The options that `@Injectable` and a registration have in common, checked. */
export interface ServiceOptions {
  readonly lifetime: Lifetime | undefined;
  readonly deps: readonly unknown[] | undefined;
  readonly dispose: Disposer | false | undefined;
  readonly eager: boolean | undefined;
}

export const NO_OPTIONS: ServiceOptions = {
  lifetime: undefined,
  deps: undefined,
  dispose: undefined,
  eager: undefined,
};

export type Reject = (reason: string) => never;

export function readOptions(
  options: unknown,
  allowed: readonly string[],
  reject: Reject,
): ServiceOptions {
  if (options === undefined) return NO_OPTIONS;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    reject(`the options must be an object, but are ${show(options)}.`);
  }
  const given = options as Record<string, unknown>;
  for (const name in given) {
    if (!allowed.includes(name))
      reject(`'${name}' is not an option here. Use ${allowed.join(', ')}.`);
  }
  const { deps, dispose, eager } = given;
  const lifetime = readLifetime(given.lifetime, reject);
  if (dispose !== undefined && dispose !== false && typeof dispose !== 'function') {
    reject(`dispose must be a function or false, but is ${show(dispose)}.`);
  }
  if (eager !== undefined && typeof eager !== 'boolean') reject('eager must be true or false.');
  return {
    lifetime,
    deps: readDeps(deps, reject),
    dispose: dispose as Disposer | false | undefined,
    eager,
  };
}

export function readLifetime(option: unknown, reject: Reject): Lifetime | undefined {
  if (option === undefined) return undefined;
  return (
    lifetimes.read(option) ??
    reject(
      `the lifetime is ${show(option)}. Use 'singleton', 'scoped', 'perResolution', 'transient', scopedTo(name) or a Lifetime.`,
    )
  );
}

/** `lifetime` is `undefined` where it is not known yet. */
export function checkEager(
  { eager }: ServiceOptions,
  lifetime: Lifetime | undefined,
  reject: Reject,
): void {
  if (eager && lifetime !== undefined && lifetime !== singleton)
    reject("only a singleton can be eager. Add lifetime: 'singleton', or drop eager.");
}

function readDeps(deps: unknown, reject: Reject): unknown[] | undefined {
  if (deps === undefined) return undefined;
  if (!Array.isArray(deps)) reject(`deps must be an array, but is ${show(deps)}.`);
  const copy = [...(deps as unknown[])];
  const bad = copy.findIndex((dependency) => !isDependency(dependency));
  if (bad >= 0) reject(`deps[${bad}] is ${explainNonKey(copy[bad])}`);
  return copy;
}
