// The types of what can be registered. They make the compiler check a key against its provider.
import type { LifetimeOption } from '@tenon-di/lifetimes';
import type { Class, Dependency, Form, Key, Resolved } from '../keys/types.js';
import type { InjectableOptions } from '../metadata/decorators.js';

type Use = 'useClass' | 'useValue' | 'useFactory' | 'useAsyncFactory' | 'useExisting';
type Only<U extends Use> = { [Other in Exclude<Use, U>]?: never };

/** A parameter for a string or symbol key takes the type that it is annotated with. */
type Arguments<D extends readonly Dependency[]> = {
  -readonly [I in keyof D]: Resolved<D[I], never>;
};

interface Member {
  /** Adds to the key's collection, which is read with `all(key)`. */
  multi?: boolean;
}

interface Made<T, D> {
  /** What the factory is called with. */
  deps?: D;
  /** Disposes an instance in place of its own method; `false` leaves that to its user. */
  dispose?: false | ((instance: T) => unknown);
}

interface Timing {
  /** Default `'transient'`. */
  lifetime?: LifetimeOption;
  /** For a singleton: create it in `container.start()`. */
  eager?: boolean;
}

type Factory<T, A extends unknown[]> =
  | (Only<'useFactory'> & { useFactory: (...args: A) => T })
  | (Only<'useAsyncFactory'> & { useAsyncFactory: (...args: A) => PromiseLike<T> | T });

type Given<T> =
  | (Only<'useValue'> & { useValue: T; dispose?: false | ((value: T) => unknown) })
  | (Only<'useExisting'> & { useExisting: Key<T> | Form<T> });

/** The ways to call `add`, `tryAdd` and `replace`. */
export interface Register<Builder> {
  <T, const D extends readonly Dependency[] = []>(
    key: Key<T>,
    options: Factory<NoInfer<T>, Arguments<D>> & Made<NoInfer<T>, D> & Timing & Member,
  ): Builder;
  <T>(key: Key<T>, options: Given<NoInfer<T>> & Member): Builder;
  <T, C extends Class<T>>(
    key: Key<T>,
    options: Only<'useClass'> & { useClass: C } & InjectableOptions<NoInfer<C>> & Member,
  ): Builder;
  <C extends Class>(
    type: C,
    options?: Only<never> & InjectableOptions<NoInfer<C>> & Member,
  ): Builder;
}

/** The ways to call `decorate`. */
export interface Decorate<Builder> {
  <T, const D extends readonly Dependency[] = []>(
    key: Key<T>,
    options: Factory<NoInfer<T>, [inner: NoInfer<T>, ...Arguments<D>]> & Made<NoInfer<T>, D>,
  ): Builder;
  <T, C extends Class<T>>(
    key: Key<T>,
    options: Only<'useClass'> & { useClass: C } & Pick<
        InjectableOptions<NoInfer<C>>,
        'deps' | 'dispose'
      >,
  ): Builder;
}
