// The types of `@Inject`. They make the compiler check a dependency against what it is put on.
// None is an interface: an app's declaration files cannot name these, and can only spell out an alias.
import type { Form, Lazy, Owned, Resolved } from '../keys/types.js';

/** Works on a constructor parameter, a property or a setter, in both decorator modes. */
export type InjectDecorator = {
  (target: object, property: string | symbol, descriptor: PropertyDescriptor): void;
  (target: unknown, context: ClassSetterDecoratorContext): void;
  (target: object, property: string | symbol | undefined, index?: number): void;
  (target: unknown, context: ClassFieldDecoratorContext | ClassAccessorDecoratorContext): void;
};

type Primitive = string | number | boolean | bigint | symbol;

type Related<A, B> = [A] extends [B] ? true : [B] extends [A] ? true : false;

type Fits<Narrowest, Widest, Declared> = [Narrowest] extends [Declared]
  ? true
  : [Declared] extends [Widest]
    ? true
    : false;

/** Whether the shape of a form could be the declared type, whatever is inside it. */
type ShapeFits<Given, Declared> = [Given] extends [readonly unknown[]]
  ? Fits<never[], readonly unknown[], Declared>
  : [Given] extends [(...args: never) => unknown]
    ? Fits<() => never, (...args: never) => unknown, Declared>
    : [Given] extends [Lazy<unknown>]
      ? Fits<Lazy<never>, Lazy<unknown>, Declared>
      : [Given] extends [Owned<unknown>]
        ? Fits<Owned<never>, Owned<unknown>, Declared>
        : true;

type Agrees<D, Given, Declared> =
  Related<Given, Declared> extends true
    ? true
    : [Given] extends [Primitive]
      ? false
      : [Declared] extends [Primitive]
        ? false
        : [D] extends [Form<unknown>]
          ? ShapeFits<Given, Declared>
          : true;

/** Takes any argument if the two contradict, and none if they agree or a type parameter leaves it open. */
type IfContradicts<D, Declared> =
  Agrees<D, NonNullable<Resolved<D>>, NonNullable<Declared>> extends false ? unknown : never;

/** With overloads, the signatures that are visible do not tell the type of the decorated parameter. */
type ParameterOf<C, Index extends number> = C extends {
  new (...args: infer First): unknown;
  new (...args: infer Last): unknown;
}
  ? [First, Last] extends [Last, First]
    ? Last[Index]
    : unknown
  : C extends abstract new (...args: infer Only) => unknown
    ? Only[Index]
    : unknown;

type PropertyOf<T, Name> = Name extends keyof T ? T[Name] : unknown;

type MemberContext<Value> =
  | ClassFieldDecoratorContext<never, Value>
  | ClassAccessorDecoratorContext<never, Value>
  | ClassSetterDecoratorContext<never, Value>;

/**
 * No decorator may return this, so the compiler shows it in an error. Its members do not use its
 * parameters, which keeps the decorators of all dependencies assignable to each other.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- they are there to be shown
type InjectContradictsType<Given, Declared> = { readonly contradicts: true };

/**
 * Its first signatures match only a contradiction, and all else falls to the plain ones. It is read
 * from a tuple so that the compiler compares two of them by their members, and not by their `D`.
 */
export type CheckedInjectDecorator<D> = [
  {
    <C, Index extends number>(
      target: C & IfContradicts<D, ParameterOf<C, Index>>,
      property: undefined,
      index: Index,
    ): InjectContradictsType<Resolved<D>, ParameterOf<C, Index>>;
    <T, Name extends string | symbol>(
      target: T & IfContradicts<D, PropertyOf<T, Name>>,
      property: Name,
      descriptor?: PropertyDescriptor,
    ): InjectContradictsType<Resolved<D>, PropertyOf<T, Name>>;
    <Value>(
      target: IfContradicts<D, Value>,
      context: MemberContext<Value>,
    ): InjectContradictsType<Resolved<D>, Value>;
  } & InjectDecorator,
][0];
