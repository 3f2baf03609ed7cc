// Some browsers lack the symbols; compilers fall back on these registered ones there.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

export type Disposer = (instance: never) => unknown;

export const viaAsyncDispose = (instance: AsyncDisposable): unknown => instance[ASYNC_DISPOSE]();
export const viaDispose = (instance: Disposable): unknown => instance[DISPOSE]();
export const viaMethod = (instance: { dispose(): unknown }): unknown => instance.dispose();

/** How a value disposes itself, if it does. */
export function disposerOf(value: unknown): Disposer | undefined {
  if (value === null || value === undefined) return undefined;
  const members = value as Record<PropertyKey, unknown>;
  if (typeof members[ASYNC_DISPOSE] === 'function') return viaAsyncDispose;
  if (typeof members[DISPOSE] === 'function') return viaDispose;
  return typeof members.dispose === 'function' ? viaMethod : undefined;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** What an instance was made from, with what it was given at once. This orders disposal. */
export interface Source {
  readonly needs: readonly Source[];
}

/** A dependency that a consumer took after it was made, as through `lazy`. */
export interface LateUse {
  readonly consumer: Source;
  readonly used: readonly Source[];
}

/** Something that waits to be disposed, in a list that runs in the order of disposal. */
export interface Possession {
  readonly instance: unknown;
  /** `undefined` if the instance is a nested store. */
  readonly disposer: Disposer | undefined;
  readonly source: Source | undefined;
  next: Possession | undefined;
}

export function disposalError(errors: readonly unknown[]): AggregateError {
  const reasons = errors.slice(0, 3).map((error) => {
    const message = typeof error === 'string' ? error : (error as Error | undefined)?.message;
    return typeof message === 'string' ? message : 'no message';
  });
  const count = errors.length === 1 ? 'A disposer' : `${errors.length} disposers`;
  return new AggregateError(errors, `${count} failed: ${reasons.join('; ')}`);
}
