import { isObject, type Disposer } from '../storage/source.js';

// Some browsers lack the symbols; compilers fall back on these registered ones there.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
const MADE_UP = 'tenonMadeUp';

/**
 * All that `disposerOf` reads, in its order. Where each gives `undefined` it finds nothing, and
 * need not be asked. The first comes first because some mocks keep each member that is read.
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

/** How a value disposes itself, if it does. */
export function disposerOf(value: unknown): Disposer | undefined {
  if (!isObject(value)) return undefined;
  const members = value as Members;
  try {
    // An RPC client or a mock has a function for any name.
    if (typeof members[MADE_UP] !== 'function') return disposerAmong(members);
  } catch {
    // Validated settings throw for a name that they lack.
  }
  return disposerAmong(realMembers(members));
}

/**
 * `disposerOf`, for the only instance of its class. V8 takes microseconds to learn where a class
 * keeps a member, and `Reflect.get` does not try to.
 */
export function disposerOfOnly(value: unknown): Disposer | undefined {
  try {
    let lacking = 0;
    while (lacking < PROBES.length && Reflect.get(Object(value), PROBES[lacking]!) === undefined)
      lacking++;
    if (lacking === PROBES.length) return undefined;
  } catch {
    // `disposerOf` knows what to make of that.
  }
  return disposerOf(value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function messageOf(error: unknown): string {
  const message = typeof error === 'string' ? error : (error as Error | undefined)?.message;
  return typeof message === 'string' ? message : 'no message';
}
