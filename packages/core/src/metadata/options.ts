import { singleton, type Lifetime } from '@tenon-di/lifetimes';
import {
  checkOptions,
  lifetimes,
  show,
  type Disposer,
  type OptionTypes,
  type Reject,
} from '@tenon-di/lifetimes/internal';
import { isDependency } from '../keys/forms.js';
import { explainNonKey } from '../keys/key.js';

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

export const SERVICE_OPTIONS = {
  lifetime: 'other',
  deps: 'other',
  dispose: 'other',
  eager: 'boolean',
} as const;

export function readOptions(options: unknown, types: OptionTypes, reject: Reject): ServiceOptions {
  if (options === undefined) return NO_OPTIONS;
  checkOptions(options, types, reject);
  const given = options as Record<string, unknown>;
  const { deps, dispose, eager } = given;
  const lifetime = readLifetime(given.lifetime, reject);
  if (dispose !== undefined && dispose !== false && typeof dispose !== 'function') {
    reject(`dispose must be a function or false, but is ${show(dispose)}.`);
  }
  return {
    lifetime,
    deps: readDeps(deps, reject),
    dispose: dispose as Disposer | false | undefined,
    eager: eager as boolean | undefined,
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
