import type { Possession, Store } from '../storage/store.js';
import { isThenable } from './disposer.js';

/** What a disposer left to deal with. */
export type Outcome = Promise<unknown> | { readonly error: unknown };

/** The call of a disposer, for someone who asked about it while it ran. */
export interface Call {
  outcome?: Outcome | undefined;
}

let innermost: Call | undefined;

function count(store: Store, change: 1 | -1): void {
  for (let at: Store | undefined = store; at !== undefined; at = at.parent) {
    at.disposersRunning += change;
  }
}

export function callDisposer(
  store: Store,
  { instance, disposer }: Possession,
): Outcome | undefined {
  const outer = innermost;
  let outcome: Outcome | undefined;
  innermost = undefined;
  count(store, 1);
  try {
    const result = disposer!(instance as never);
    if (isThenable(result)) outcome = Promise.resolve(result);
  } catch (error) {
    outcome = { error };
  }
  count(store, -1);
  if (innermost !== undefined) (innermost as Call).outcome = outcome;
  innermost = outer;
  return outcome;
}

/** The disposer that is running. */
export const currentCall = (): Call => (innermost ??= {});

/** Whether a disposer that has returned is through with its work. */
export function isOver({ outcome }: Call): Promise<boolean> {
  const running = Symbol();
  return Promise.race([Promise.resolve(outcome), Promise.resolve(running)]).then(
    (first) => first !== running,
    () => true,
  );
}
