import { singleton, type Lifetime } from '@tenon-di/lifetimes';
import {
  lifetimes,
  show,
  type Disposer,
  type OptionTypes,
  type Reject,
} from '@tenon-di/lifetimes/internal';
import { isAsyncFunction, isClassSyntax } from '../keys/classes.js';
import {
  explainNonKey,
  invalidRegistration,
  isArgument,
  isFamily,
  isKey,
  isScopeValue,
  nameOf,
  type KeyData,
} from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { injectableOf } from '../metadata/injectable.js';
import {
  checkEager,
  NO_OPTIONS,
  readOptions,
  SERVICE_OPTIONS,
  type ServiceOptions,
} from '../metadata/options.js';

export type Verb = 'add' | 'tryAdd' | 'replace' | 'decorate';
export type Recipe = 'class' | 'factory' | 'asyncFactory' | 'value' | 'alias';

/** A function that was given to `use`. */
export interface Module {
  readonly name: string | undefined;
  /** For `describe()`: its name, or else that of the module that uses it. */
  readonly group: string | undefined;
  /** Set by `exportOnly`. Without it, all that the module registers is public. */
  exports?: Set<unknown>;
}

/** One checked call of a builder, with the defaults of its class filled in. */
export interface Registration {
  readonly key: unknown;
  readonly recipe: Recipe;
  /** The class, the factory, the value, or the key that an alias stands for. */
  readonly target: unknown;
  /** `undefined` if none is stated, so that the builder's default applies. */
  readonly lifetime: Lifetime | undefined;
  readonly deps: readonly unknown[] | undefined;
  readonly dispose: Disposer | false | undefined;
  readonly eager: boolean;
  readonly multi: boolean;
  /** The options of the call itself. */
  readonly given: ServiceOptions;
  /** It says `eager: false`, which outweighs the builder's `defaultEager`. */
  readonly isLazy: boolean;
  /** The module that made the call. */
  module: Module | undefined;
  readonly isReplacement?: boolean;
  /** For a replacement: what would have provided the key. */
  readonly originals?: readonly Registration[] | undefined;
  /** For a replacement: the registration that it replaces, if that states no lifetime or this is a value. */
  readonly replaces?: Registration | undefined;
}

const RECIPES = {
  useClass: 'class',
  useFactory: 'factory',
  useAsyncFactory: 'asyncFactory',
  useValue: 'value',
  useExisting: 'alias',
} as const;
type Use = keyof typeof RECIPES;
const USES = Object.keys(RECIPES) as Use[];

const MADE = { ...SERVICE_OPTIONS, multi: 'boolean' } as const;
const OPTIONS: Record<Use, OptionTypes> = {
  useClass: { useClass: 'other', ...MADE },
  useFactory: { useFactory: 'other', ...MADE },
  useAsyncFactory: { useAsyncFactory: 'other', ...MADE },
  useValue: { useValue: 'other', dispose: 'other', multi: 'boolean' },
  useExisting: { useExisting: 'other', multi: 'boolean' },
};
const MAKERS = { useClass: 'other', useFactory: 'other', useAsyncFactory: 'other' } as const;
const EVERY_OPTION: OptionTypes = { ...MAKERS, useValue: 'other', useExisting: 'other', ...MADE };
const DECORATOR_OPTIONS: OptionTypes = { ...MAKERS, deps: 'other', dispose: 'other' };

/** The registration that `add(type)` makes. */
export function ofClass(type: unknown): Registration {
  return complete(type, 'class', type, NO_OPTIONS, false);
}

export function readRegistration(
  verb: Verb,
  key: unknown,
  options: unknown,
  defaultLifetime: Lifetime,
): Registration {
  const isBareClass =
    options === undefined && verb !== 'decorate' && injectableOf(key) !== undefined;
  return isBareClass ? ofClass(key) : readCall(verb, key, options, defaultLifetime);
}

function readCall(
  verb: Verb,
  key: unknown,
  options: unknown,
  defaultLifetime: Lifetime,
): Registration {
  if (!isKey(key) && !isFamily(key))
    throw invalidRegistration(`${verb}() needs a key, but got ${explainNonKey(key)}`);
  const reject: Reject = (reason) => {
    throw invalidRegistration(`${verb}(${nameOf(key)}): ${reason}`, [nameOf(key)]);
  };
  if (kindOf(key) === 'scope') reject('Tenon provides Scope itself.');
  if (isScopeValue(key) && verb !== 'replace') reject('a scopeValue is supplied by scope.set().');
  if (isArgument(key))
    reject(`an argument is supplied by a call, as of factory(Service, [${nameOf(key)}]).`);
  const ownClass = isFamily(key) ? (key as KeyData).anyNameOf : key;

  const raw = Object(options) as Record<string, unknown>;
  const uses = USES.filter((name) => name in raw);
  if (uses.length > 1) reject(`give one of ${uses.join(' and ')}, not both.`);
  const use = uses[0] ?? 'useClass';
  const allowed = uses.length === 0 ? EVERY_OPTION : OPTIONS[use];
  const given = readOptions(options, verb === 'decorate' ? DECORATOR_OPTIONS : allowed, reject);
  if (uses.length === 0 && verb === 'decorate')
    reject('give useClass, useFactory or useAsyncFactory.');
  if (uses.length === 0 && typeof ownClass !== 'function')
    reject(`give one of ${USES.join(', ')}.`);
  if (raw.multi && isFamily(key))
    reject('a family gives one service for each name, so it cannot be multi.');

  const target = uses.length === 0 ? ownClass : raw[use];
  checkTarget(use, target, reject);
  const passed = verb === 'decorate' ? 1 : 0;
  if (use.endsWith('Factory') && !given.deps && (target as () => unknown).length > passed) {
    reject(`${use} takes parameters, but no deps say what to pass.`);
  }
  const registration = complete(key, RECIPES[use], target, given, raw.multi === true);
  // A replacement may inherit its lifetime; that is checked when it is known.
  const inherits = verb === 'replace' && given.lifetime === undefined;
  checkEager(given, inherits ? undefined : (registration.lifetime ?? defaultLifetime), reject);
  return registration;
}

function checkTarget(use: Use, target: unknown, reject: Reject): void {
  if (use === 'useValue') return;
  if (use === 'useExisting') {
    if (isKey(target) || kindOf(target) === 'forwardRef') return;
    reject(`useExisting is ${explainNonKey(target)}`);
  }
  if (typeof target !== 'function') {
    const hint = target === undefined ? ' A circular import is the usual cause.' : '';
    reject(
      `${use} must be a ${use === 'useClass' ? 'class' : 'function'}, but is ${show(target)}.${hint}`,
    );
  }
  const prototype = Object.getOwnPropertyDescriptor(target, 'prototype');
  if (use === 'useClass') {
    if (prototype === undefined)
      reject('useClass is a function that cannot be constructed. Use useFactory.');
  } else if (prototype?.writable === false && isClassSyntax(target)) {
    reject(`${use} is a class. Use useClass.`);
  } else if (use === 'useFactory' && isAsyncFunction(target)) {
    reject(
      'useFactory is an async function, so its promise would be injected. Use useAsyncFactory.',
    );
  }
}

function complete(
  key: unknown,
  recipe: Recipe,
  target: unknown,
  given: ServiceOptions,
  multi: boolean,
): Registration {
  const defaults = (recipe === 'class' ? injectableOf(target) : undefined) ?? NO_OPTIONS;
  // Another copy of Tenon may have decorated the class.
  const declared = defaults.lifetime && lifetimes.inThisCopy(defaults.lifetime);
  const lifetime = recipe === 'value' ? singleton : (given.lifetime ?? declared);
  return {
    key,
    recipe,
    target,
    lifetime,
    deps: given.deps,
    dispose: given.dispose ?? defaults.dispose,
    eager: given.eager ?? (defaults.eager === true && mayBeEager(lifetime)),
    multi,
    given,
    isLazy: (given.eager ?? defaults.eager) === false,
    module: undefined,
  };
}

/** If the default turns out to be no singleton, `build()` says so. */
export const mayBeEager = (lifetime: Lifetime | undefined): boolean =>
  lifetime === undefined || lifetime === singleton;
