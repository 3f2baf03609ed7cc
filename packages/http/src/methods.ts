// Which methods `action` takes.

/**
 * Whether a parameter of type `P` is meant for a request `R`. Apps narrow a request and add to it,
 * so it is enough to have one of its members. Many a record has an `id`, which does not count.
 */
type TakesRequest<P, R> = P extends
  readonly unknown[] | string | number | boolean | null | undefined
  ? false
  : object extends P
    ? true
    : [Exclude<keyof P & keyof R, 'id'>] extends [never]
      ? false
      : true;

/**
 * The names of the methods of `T` that can be called with `A`, and that take a request `R` or whose
 * parameters are as `Others` has them.
 */
export type MethodsOf<T, A extends unknown[], R, Others = never> = {
  [K in keyof T]: T[K] extends (...args: A) => unknown
    ? T[K] extends (request: R, ...rest: never[]) => unknown
      ? K
      : T[K] extends (first: infer P, second: infer Q, ...rest: never[]) => unknown
        ? true extends TakesRequest<P, R> | ([P, Q] extends Others ? true : false)
          ? K
          : never
        : K
    : never;
}[keyof T];
