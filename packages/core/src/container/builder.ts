import { checkOptions, show, type OptionTypes } from '@tenon-di/lifetimes/internal';
import { isAsyncFunction } from '../keys/classes.js';
import { explainNonKey, invalidRegistration, isFamily, isKey, rejectIn } from '../keys/key.js';
import type { Family, Key } from '../keys/types.js';
import { planRegistrations, planRequest } from '../plan/planner.js';
import { readSources } from '../registration/listings.js';
import type { Decorate, Register, Replace } from '../registration/providers.js';
import { readRegistration, type Verb } from '../registration/registration.js';
import { Registry } from '../registration/registry.js';
import { readSettings, type BuilderOptions } from '../registration/settings.js';
import type { Observe } from '../resolution/observer.js';
import type { Problem } from '../verification/finding.js';
import { Policy } from '../verification/policy.js';
import { withBrokenGraph, withDryRun } from '../verification/verification-error.js';
import { Verifier } from '../verification/verifier.js';
import { openContainer, type Container } from './container.js';

/** The options of `build()`. */
export interface BuildOptions {
  /** Whether to generate code for hot services. Default true; results are the same without. */
  codegen?: boolean;
  /** Whether to run `@OnStart` and `@OnStop`. Default true; false is for a test or a script. */
  hooks?: boolean;
  /** Gets each error that no caller gets, such as a disposer's. Default `console.error`. */
  onError?: (error: unknown) => void;
  /** Gets each warning. Default `console.warn`, once in a process for each message. */
  onWarning?: (warning: Problem) => void;
  /** Whether warnings are problems, also in what is verified later. Default false. */
  strict?: boolean;
  /** As `strict`, and for the hints that verification finds too. It is for tests: an upgrade may add hints. */
  pedantic?: boolean;
  /** Is told of each creation and disposal as it begins. What it returns is called at the end of that. */
  observe?: Observe;
}

const BUILD_OPTIONS: OptionTypes = {
  codegen: 'boolean',
  observe: 'function',
  onError: 'function',
  onWarning: 'function',
  strict: 'boolean',
  pedantic: 'boolean',
  hooks: 'boolean',
};

/** Collects what an app provides. Each `build()` verifies it and makes an independent container. */
export class ContainerBuilder {
  private readonly registry: Registry;
  private readonly modules = new Set<unknown>();

  /**
   * Registers a class, as `add(Class, options?)`, or says what provides a key, as
   * `add(key, options)`. A key may be added only once, unless each is `multi`.
   *
   * The options have at most one of these:
   *
   * - `useClass`: a class to make. Its `@Injectable` gives the defaults of the other options.
   * - `useFactory`: a function that makes the service. What it returns is never awaited.
   * - `useAsyncFactory`: the same, and its promise is awaited.
   * - `useValue`: the service itself.
   * - `useExisting`: another key, whose service this one gives too.
   *
   * And any of these:
   *
   * - `lifetime`, for a class or a factory: `'singleton'`, `'scoped'`, `'perResolution'`,
   *   `'transient'` or a `Lifetime`. Default: the builder's `defaultLifetime`.
   * - `deps`, for a class or a factory: what its parameters get, in order.
   * - `eager`, for a singleton: create it in `container.start()`.
   * - `dispose`: a function that disposes an instance in place of its own method, or `false` to
   *   leave that to you. A `useValue` is disposed only by such a function. Not for `useExisting`.
   * - `multi`: adds to the key's collection, which is read with `all(key)`.
   */
  readonly add: Register<this> = this.recorder('add');
  /**
   * Registers a default, with the options of `add`. Any `add` of the key wins, earlier or later,
   * and so does an earlier `tryAdd`.
   */
  readonly tryAdd: Register<this> = this.recorder('tryAdd');
  /**
   * Overrides a key, as for a test, with the options of `add`. It wins over `add`, earlier or
   * later, and keeps the lifetime unless given one. A `useValue` needs only the public members.
   */
  readonly replace: Replace<this> = this.recorder('replace');
  /**
   * Wraps a key's service in another, which shares its lifetime: `decorate(key, options)`. The last
   * is outermost. Its options:
   *
   * - `useClass`: a class that gets the inner service through its parameter of that key.
   * - `useFactory` or `useAsyncFactory`: a function that gets it as its first argument.
   * - `deps` and `dispose`: as for `add`.
   */
  readonly decorate: Decorate<this> = this.recorder('decorate');

  constructor(options?: BuilderOptions) {
    this.registry = new Registry(readSettings(options));
  }

  /**
   * Adds the `@Injectable` classes among these modules (`import * as controllers`), arrays, sets and
   * classes: each is verified, and started if it is `eager`. It skips a class that is registered,
   * is a `useClass`, or is the base of another among them.
   */
  addAll(...sources: readonly object[]): this {
    this.registry.list(readSources(sources));
    return this;
  }

  /**
   * Applies a function that registers services, once however often it is used. The function's name
   * becomes their `group` in `describe()`.
   */
  use(module: (builder: ContainerBuilder) => void): this {
    if (typeof module !== 'function')
      throw invalidRegistration(`use() needs a function, but got ${show(module)}.`);
    if (isAsyncFunction(module)) {
      throw invalidRegistration(
        'use() needs a synchronous function. Put async work in useAsyncFactory.',
      );
    }
    if (this.modules.has(module)) return this;
    this.modules.add(module);
    const { registry } = this;
    const outer = registry.module;
    const name = module.name === '' || module.name === 'default' ? undefined : module.name;
    registry.module = { name, group: name ?? outer?.group };
    try {
      module(this);
    } finally {
      registry.module = outer;
    }
    return this;
  }

  /**
   * In a module: makes all else that it registers private, so that no service from outside may ask for
   * it. Calls add up. A family is exported as `anyNamed(key)`.
   */
  exportOnly(...keys: readonly (Key | Family<unknown>)[]): this {
    const { module, closedModules } = this.registry;
    if (module === undefined)
      throw invalidRegistration(
        'exportOnly() is for a module: call it inside a function that is given to use().',
      );
    for (const key of keys)
      if (!isKey(key) && !isFamily(key))
        throw invalidRegistration(`exportOnly() needs keys, but got ${explainNonKey(key)}`);
    module.exports = new Set([...(module.exports ?? []), ...keys]);
    closedModules.add(module);
    return this;
  }

  /** Verifies the whole graph, constructing nothing, and throws a `VerificationError` if it is faulty. */
  build(options: BuildOptions = {}): Container {
    checkOptions(options, BUILD_OPTIONS, rejectIn('build()'));
    const { codegen = true, hooks = true, observe, onError } = options;
    const verifier = new Verifier(this.registry, new Policy(options));
    verifier.admit((batch) => planRegistrations(batch, this.registry));
    const container = openContainer(verifier, { codegen, observe }, onError, hooks);
    withDryRun(container, (roots) => verifier.dryRun((batch) => planRequest(batch, roots)));
    return withBrokenGraph(container, () => verifier.draw());
  }

  private recorder(verb: Verb): (key: unknown, options?: unknown) => this {
    return (key, options) => {
      const { registry } = this;
      registry.record(
        verb,
        readRegistration(verb, key, options, registry.settings.defaultLifetime),
      );
      return this;
    };
  }
}
