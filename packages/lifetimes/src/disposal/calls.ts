import type { Possession, Store } from '../storage/store.js';
import { isWithin } from '../storage/tree.js';
import { isThenable } from './disposer.js';

/** What a disposer left to deal with. */
export type Outcome = Promise<unknown> | { readonly error: unknown };

/** One call of a disposer. */
export interface Call {
  readonly store: Store;
  readonly outer: Call | undefined;
  outcome: Outcome | undefined;
}

let innermost: Call | undefined;

export function callDisposer(
  store: Store,
  { instance, disposer }: Possession,
): Outcome | undefined {
  const call: Call = (innermost = { store, outer: innermost, outcome: undefined });
  try {
    const result = disposer!(instance as never);
    if (isThenable(result)) call.outcome = Promise.resolve(result);
  } catch (error) {
    call.outcome = { error };
  }
  innermost = call.outer;
  return call.outcome;
}

/** The running disposer, if it is one that the disposal of `store` would wait for. */
export function callWithin(store: Store): Call | undefined {
  for (let call = innermost; call !== undefined; call = call.outer) {
    if (isWithin(call.store, store)) return innermost;
  }
  return undefined;
}

/** Whether a disposer that has returned is through with its work. */
export function isOver({ outcome }: Call): Promise<boolean> {
  const running = Symbol();
  return Promise.race([Promise.resolve(outcome), Promise.resolve(running)]).then(
    (first) => first !== running,
    () => true,
  );
}
