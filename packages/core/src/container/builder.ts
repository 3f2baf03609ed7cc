import { isAsyncFunction } from '../keys/functions.js';
import { invalidRegistration, show } from '../keys/key.js';
import { planRegistrations } from '../plan/planner.js';
import type { Decorate, Register } from '../registration/providers.js';
import { readRegistration, type Verb } from '../registration/registration.js';
import { Registry } from '../registration/registry.js';
import { Verifier } from '../verification/verifier.js';
import { openContainer, type Container } from './container.js';

export interface BuildOptions {
  /** Whether to generate code for hot services. Default true; results are the same without. */
  codegen?: boolean;
  /** Gets each disposal error that no caller gets. Default `console.error`. */
  onError?: (error: unknown) => void;
}

/** Collects what an app provides. Each `build()` verifies it and makes an independent container. */
export class ContainerBuilder {
  private readonly registry = new Registry();
  private readonly modules = new Set<unknown>();

  /** Registers a class, or what provides a key. */
  readonly add: Register<this> = this.recorder('add');
  /** Registers a default. Any `add` of the key wins, earlier or later. */
  readonly tryAdd: Register<this> = this.recorder('tryAdd');
  /** Overrides a key, as for a test. It wins over `add`, and keeps the lifetime unless given one. */
  readonly replace: Register<this> = this.recorder('replace');
  /** Wraps a key's service in another, which shares its lifetime. The last is outermost. */
  readonly decorate: Decorate<this> = this.recorder('decorate');

  /** Applies a function that registers services, once however often it is used. */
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
    module(this);
    return this;
  }

  /** Verifies the whole graph, constructing nothing, and throws a `VerificationError` if it is faulty. */
  build(options: BuildOptions = {}): Container {
    const { codegen = true, onError, ...unknown } = options;
    const [stray] = Object.keys(unknown);
    if (stray !== undefined)
      throw invalidRegistration(`build(): '${stray}' is not an option. Use codegen, onError.`);
    if (typeof codegen !== 'boolean')
      throw invalidRegistration('build(): codegen must be true or false.');
    if (onError !== undefined && typeof onError !== 'function') {
      throw invalidRegistration('build(): onError must be a function.');
    }
    const verifier = new Verifier();
    verifier.admit((batch) => planRegistrations(batch, this.registry));
    return openContainer(verifier, codegen, onError);
  }

  private recorder(verb: Verb): (key: unknown, options?: unknown) => this {
    return (key, options) => {
      this.registry.record(verb, readRegistration(verb, key, options));
      return this;
    };
  }
}
