declare const TYPE: unique symbol;
declare const ROLE: unique symbol;

/** Keeps `T` from being inferred here. TypeScript has its own only from 5.4 on. */
export type NoInfer<T> = [T][T extends unknown ? 0 : never];

/** A key for something that has no class of its own, such as an interface. */
export interface Token<T> {
  readonly [TYPE]: T;
  readonly [ROLE]: 'token' | 'scopeValue';
  /** What messages call it. Tokens match by identity, never by name. */
  readonly name: string;
}

/** A token that needs no registration: `scope.set` supplies it. */
export interface ScopeValue<T> extends Token<T> {
  readonly [ROLE]: 'scopeValue';
}

// A function that returns one of the next two spells it out: an app's declaration files cannot name them.

/** A token that needs no registration: the caller of a factory supplies it. */
export type Argument<T> = Token<T> & { readonly isArgument: true };

/** Stands for every name of a key, in a registration. */
export type Family<T> = { readonly anyNameOf: Key<T> };

/** What tells apart the keys that `named` makes of one key. */
export type Name = string | number | symbol | AbstractClass | ClosedClass<unknown>;

/** A dependency that is more than a key, such as `lazy(Pool)`. */
export interface Form<T> {
  readonly [TYPE]: T;
  readonly [ROLE]: 'form';
}

export type AbstractClass<T = unknown> = abstract new (...args: never) => T;
export type Class<T = unknown> = new (...args: never) => T;

/** A class whose constructor is private or protected. */
interface ClosedClass<T> extends NewableFunction {
  readonly prototype: T;
}

/** What a service is registered under. Strings and symbols are untyped. */
export type Key<T = unknown> = AbstractClass<T> | ClosedClass<T> | Token<T> | string | symbol;

/** What a consumer can ask for: a key, or a form around one. */
export type Dependency<T = unknown> = Key<T> | Form<T>;

/** One dependency for each of the parameters `P`. */
export type DependenciesFor<P extends readonly unknown[]> = {
  readonly [I in keyof P]: Dependency<P[I]>;
};

/** What the dependency `D` gives; `Untyped` for a string or a symbol. */
export type Resolved<D, Untyped = unknown> = D extends { readonly [TYPE]: infer T }
  ? T
  : D extends AbstractClass<infer T>
    ? T
    : D extends ClosedClass<infer T>
      ? T
      : Untyped;

/** A dependency that is resolved on first use. */
export interface Lazy<T> {
  /** The service. The first read resolves it. */
  readonly value: T;
  /** Whether `value` has been resolved. Reading this resolves nothing. */
  readonly isCreated: boolean;
}

/** A dependency in a nested scope of its own. Disposing it releases that whole graph. */
export interface Owned<T> extends AsyncDisposable {
  /** The service. */
  readonly value: T;
  /** Disposes the service and all that was made for it. `await using` calls this. */
  dispose(): Promise<void>;
}
