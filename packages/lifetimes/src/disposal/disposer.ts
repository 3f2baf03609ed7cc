// How an instance's disposer is found, and how it is called.
import type { Disposer } from '../scope/graph.js';
import { scopeValues } from '../scope/scope-values.js';
import { containerStateOf, type DisposableEntry, type Store } from '../scope/store.js';
import { isObject, isThenable } from '../values.js';

// Some browsers lack the symbols; compilers fall back on these registered ones there.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
/** No real object has this member. */
const MADE_UP = 'tenonMadeUp';

/**
 * The members that `disposerOf` reads, in its order. Generated code reads them itself, and skips the
 * call if all are `undefined`. The made-up one is first, because some mocks keep each member that is read.
 */
export const PROBES = [MADE_UP, ASYNC_DISPOSE, DISPOSE, 'dispose'] as const;

type Members = Record<PropertyKey, unknown>;

const viaAsyncDispose = (instance: AsyncDisposable): unknown => instance[ASYNC_DISPOSE]();
const viaDispose = (instance: Disposable): unknown => instance[DISPOSE]();
const viaMethod = (instance: { dispose(): unknown }): unknown => instance.dispose();

/** For each probe: the disposer of a value where that is a function, and those before it are `undefined`. */
export const DISPOSERS = [undefined, viaAsyncDispose, viaDispose, viaMethod] as const;

function disposerAmong(members: Members): Disposer | undefined {
  if (typeof members[ASYNC_DISPOSE] === 'function') return viaAsyncDispose;
  if (typeof members[DISPOSE] === 'function') return viaDispose;
  return typeof members.dispose === 'function' ? viaMethod : undefined;
}

/** The members that `in` finds and that can be read. */
function realMembers(value: Members): Members {
  const real: Members = {};
  for (const name of PROBES) {
    try {
      if (name in value) real[name] = value[name];
    } catch {
      // It does not have that one.
    }
  }
  return real;
}

/** How a value disposes itself, if it does. `null` if it answers to any name, and shows no real disposer. */
export function disposerOf(value: unknown): Disposer | undefined | null {
  if (!isObject(value)) return undefined;
  const members = value as Members;
  try {
    // An RPC client or a mock has a function for any name.
    if (typeof members[MADE_UP] !== 'function') return disposerAmong(members);
    return disposerAmong(realMembers(members)) ?? null;
  } catch {
    // Validated settings throw for a name that they lack.
    return disposerAmong(realMembers(members));
  }
}

/** A disposer's promise, or what it threw. */
export type Outcome = Promise<unknown> | { readonly error: unknown };

/** One call of a disposer. It has a record only if it called `dispose()` itself. */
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
  { instance, disposer }: DisposableEntry,
): Outcome | undefined {
  const outer = innermost;
  let outcome: Outcome | undefined;
  innermost = undefined;
  count(store, 1);
  try {
    // Whoever ends a scope may be another user. A scope that sees no values has no user of its own.
    const own = store.extras?.longLived?.home ?? (scopeValues.anyFor(store) ? store : undefined);
    const result = own
      ? containerStateOf(own).callInAmbientScope(own, disposer!, instance as never)
      : disposer!(instance as never);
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
