import { disposalError, isThenable, type Possession } from './disposer.js';

/** What a disposal needs of the store that it ends. */
export interface Ending {
  /** Holds and pending creations, in the store or below it. */
  readonly busy: number;
  readonly disposal: Disposal | undefined;
  /** The open nested stores that go before the store turns disposed. */
  openNested(): Possession | undefined;
  /** Turns the store disposed, and gives up what it owns, in order. */
  seal(): Possession | undefined;
  beginDisposal(): Disposal;
  /** A disposer enters (1) or leaves (-1) the stack. */
  countDisposers(change: 1 | -1): void;
  ended(): void;
  report(error: unknown): void;
}

export const RESOLVED: Promise<void> = Promise.resolve();

/** What a disposer left to deal with. */
type Outcome = Promise<unknown> | { readonly error: unknown };

export function callDisposer(
  store: Ending,
  { instance, disposer }: Possession,
): Outcome | undefined {
  let outcome: Outcome | undefined;
  store.countDisposers(1);
  try {
    const result = disposer!(instance as never);
    if (isThenable(result)) outcome = Promise.resolve(result);
  } catch (error) {
    outcome = { error };
  }
  store.countDisposers(-1);
  return outcome;
}

/** How much a disposal still waits for. */
export const Patience = { Full: 0, DisposersOnly: 1, None: 2 } as const;
type Patience = (typeof Patience)[keyof typeof Patience];

/**
 * The end of one store: wait, dispose nested stores, dispose instances. It runs on callbacks, not
 * on `await`, so that a timeout can cut any wait short.
 */
export class Disposal {
  done = false;
  private readonly store: Ending;
  private sealed = false;
  private queue: Possession | undefined = undefined;
  private patience: Patience = Patience.Full;
  /** What is being waited for: the store's holds, a disposer's promise or a nested disposal. */
  private awaited: object | undefined = undefined;
  private errors: unknown[] | undefined = undefined;
  /** Whoever started the disposal, and so gets its errors. */
  private initiator: ((errors: unknown[] | undefined) => void) | undefined = undefined;
  private followers: (() => void)[] | undefined = undefined;

  constructor(store: Ending) {
    this.store = store;
  }

  /** Stands for every disposal that had nothing to wait for. */
  static readonly OVER = Object.assign(new Disposal(undefined as never), { done: true });

  /** Carries on for a sealed store, after a disposer that did not simply return. */
  takeOver(outcome: Outcome, rest: Possession | undefined): this {
    this.sealed = true;
    this.queue = rest;
    this.note(outcome);
    return this;
  }

  /** Runs the disposal for a caller who awaits it. */
  run(): Promise<void> {
    this.advance();
    if (this.done) return this.errors ? Promise.reject(disposalError(this.errors)) : RESOLVED;
    return new Promise((resolve, reject) => {
      this.initiator = (errors) => (errors ? reject(disposalError(errors)) : resolve());
    });
  }

  /** Runs the disposal for no caller: errors go to `onError`. */
  runDetached(onError?: (error: unknown) => void): void {
    this.initiator = (errors) => {
      if (errors === undefined) return;
      if (onError) onError(disposalError(errors));
      else this.store.report(disposalError(errors));
    };
    this.advance();
  }

  /** Resolves when the disposal is over, whatever its errors. */
  finished(): Promise<void> {
    return this.done ? RESOLVED : new Promise((resolve) => this.follow(resolve));
  }

  limit(timeoutMs: number): void {
    if (this.done) return;
    const timer = setTimeout(() => this.hurry(Patience.None), timeoutMs);
    this.follow(() => clearTimeout(timer));
  }

  hurry(patience: Patience): void {
    if (patience <= this.patience) return;
    this.patience = patience;
    const awaited = this.awaited;
    if (awaited instanceof Disposal) awaited.hurry(patience);
    else if (awaited === this.store || (awaited && patience === Patience.None))
      this.resume(awaited);
  }

  /** The last hold was released. Whoever released it finishes its own work first. */
  idle(): void {
    if (this.awaited === this.store) void RESOLVED.then(() => this.resume(this.store));
  }

  private follow(follower: () => void): void {
    (this.followers ??= []).push(follower);
  }

  private resume(awaited: object): void {
    if (this.awaited !== awaited) return;
    this.awaited = undefined;
    this.advance();
  }

  private advance(): void {
    const store = this.store;
    while (this.awaited === undefined) {
      const next = this.queue;
      // The store works until it is sealed, so a new hold may come at any step before that.
      if (!this.sealed && store.busy > 0 && this.patience === Patience.Full) {
        this.awaited = store;
      } else if (next !== undefined) {
        this.queue = next.next;
        if (next.disposer === undefined) this.disposeNested(next.instance as Ending);
        else this.note(callDisposer(store, next));
      } else if (this.sealed) {
        return this.finish();
      } else if ((this.queue = store.openNested()) === undefined) {
        this.sealed = true;
        this.queue = store.seal();
      }
    }
  }

  private note(outcome: Outcome | undefined): void {
    if (outcome === undefined) return;
    if ('then' in outcome) this.awaitDisposer(outcome);
    else (this.errors ??= []).push(outcome.error);
  }

  private awaitDisposer(promise: Promise<unknown>): void {
    if (this.patience !== Patience.None) this.awaited = promise;
    promise.then(
      () => this.resume(promise),
      (error: unknown) => {
        if (this.awaited !== promise) return this.store.report(disposalError([error]));
        (this.errors ??= []).push(error);
        this.resume(promise);
      },
    );
  }

  private disposeNested(nested: Ending): void {
    const started = nested.disposal !== undefined;
    const disposal = nested.disposal ?? nested.beginDisposal();
    disposal.hurry(this.patience);
    if (!started) {
      disposal.initiator = (errors) => {
        for (const error of errors ?? []) (this.errors ??= []).push(error);
      };
      disposal.advance();
    }
    if (disposal.done) return;
    this.awaited = disposal;
    disposal.follow(() => this.resume(disposal));
  }

  private finish(): void {
    this.done = true;
    this.store.ended();
    this.initiator?.(this.errors);
    if (this.followers !== undefined) for (const follower of this.followers) follower();
  }
}
