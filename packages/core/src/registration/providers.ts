// The types of what can be registered. They make the compiler check a key against its provider.
import type { LifetimeOption } from '@tenon-di/lifetimes';
import type {
  AbstractClass,
  Class,
  Dependency,
  Family,
  Form,
  Key,
  NoInfer,
  Resolved,
} from '../keys/types.js';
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
  /** Default: the builder's `defaultLifetime`, which is `'transient'` unless given. */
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

type WithFactory<T, D extends readonly Dependency[]> = Factory<T, Arguments<D>> &
  Made<T, D> &
  Timing &
  Member;
type WithClass<C extends Class> = Only<'useClass'> & { useClass: C } & InjectableOptions<
    NoInfer<C>
  > &
  Member;
type OfItself<C extends Class> = Only<never> & InjectableOptions<C> & Member;

declare const DECLARED: unique symbol;

/**
 * The options of `add`, `tryAdd` or `replace`, as a type for keeping them in a variable or a list.
 * Its `deps` are not checked against its parameters, as those of options written inline are.
 */
export type Provider<T = unknown> = (
  | ((Factory<T, never[]> | (Only<'useClass'> & { useClass: Class<T> })) &
      Made<T, readonly Dependency[]> &
      Timing)
  | Given<T>
) &
  Member & { readonly [DECLARED]?: never };

/** No literal has the mark, so this passes only what was declared to be a `Provider`. */
type IfDeclared<P> = typeof DECLARED extends keyof P ? unknown : never;

type Registrable<T = unknown> = Key<T> | Family<T>;

/** The ways to call `add`, `tryAdd` and `replace`. */
export interface Register<Builder> {
  <T, const D extends readonly Dependency[] = []>(
    key: Registrable<T>,
    options: WithFactory<NoInfer<T>, D>,
  ): Builder;
  <T>(key: Registrable<T>, options: Given<NoInfer<T>> & Member): Builder;
  <T, C extends Class<T>>(key: Registrable<T>, options: WithClass<C>): Builder;
  <C extends Class>(type: C, options?: OfItself<NoInfer<C>>): Builder;
  <T, P extends Provider<T>>(key: Registrable<T>, provider: P & IfDeclared<P>): Builder;
  <T>(family: Family<T>, options?: OfItself<new (...args: unknown[]) => NoInfer<T>>): Builder;
  /**
   * The compiler explains a bad call by the last signature alone, so this one has every kind of
   * options. `F` and the default of `C` keep `deps` from being judged by a kind that was not chosen.
   */
  <
    T,
    K extends Class = never,
    const D extends readonly Dependency[] = [],
    F = never,
    C extends Class<T> = Extract<K, Class<T>>,
  >(
    key: Registrable<T> | (K & Class),
    options:
      | (WithFactory<NoInfer<T>, D> & {
          useFactory?: F;
          useAsyncFactory?: F;
          deps?: [F] extends [never] ? never : unknown;
        })
      | (Given<NoInfer<T>> & Member)
      | WithClass<C>
      | ([K] extends [never] ? never : Class extends K ? never : OfItself<NoInfer<K>>),
  ): Builder;
}

/** `T` without its private and protected members. */
type Public<T> = T extends (...args: never) => unknown
  ? T
  : T extends AbstractClass
    ? T
    : { [K in keyof T]: T[K] };

/** The ways to call `replace`. A fake needs only the public members of what it stands for. */
export interface Replace<Builder> extends Register<Builder> {
  <T>(
    key: Registrable<T>,
    options: Only<'useValue'> & { useValue: Public<NoInfer<T>>; dispose?: false } & Member,
  ): Builder;
}

/** The ways to call `decorate`. */
export interface Decorate<Builder> {
  <T, const D extends readonly Dependency[] = []>(
    key: Registrable<T>,
    options: Factory<NoInfer<T>, [inner: NoInfer<T>, ...deps: Arguments<D>]> & Made<NoInfer<T>, D>,
  ): Builder;
  <T, C extends Class<T>>(
    key: Registrable<T>,
    options: Only<'useClass'> & { useClass: C } & Pick<
        InjectableOptions<NoInfer<C>>,
        'deps' | 'dispose'
      >,
  ): Builder;
}
