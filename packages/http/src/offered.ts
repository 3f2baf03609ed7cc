/**
 * A promise that knows whether anyone waits for it. A handler's caller may await its result, or
 * may drop that and expect a callback, and only what the caller does tells which.
 */
export class Offered<T> extends Promise<T> {
  isAwaited = false;

  /** `await` reads this before anything else, and so do `then` and `Promise.resolve`. */
  override get ['constructor'](): PromiseConstructor {
    this.isAwaited = true;
    return Promise;
  }
}
