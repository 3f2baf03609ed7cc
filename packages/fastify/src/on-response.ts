// The response is over by `onResponse`, so nothing but the hook itself tells when it has finished.
import { isThenable } from '@tenon-di/core/internal';
import { disguise, takesNoArguments, type Callable } from '@tenon-di/http/internal';
import type { FastifyInstance } from 'fastify';
import { rootOf } from './contexts.js';
import { requestScopeIn, type Current } from './request.js';
import { patienceOf, whileClosing, type Handler } from './running.js';

/** A `done` that has been collected will never be called. */
const forgotten = new FinalizationRegistry<() => void>((stop) => stop());
const warned = new WeakMap<object, Set<string>>();

/** For each app, its hooks as they were written, before tracing wrapped and Fastify bound them. */
const written = new WeakMap<FastifyInstance, Callable[]>();

export function noteOnResponseHook(instance: FastifyInstance, hook: Callable): void {
  const root = rootOf(instance);
  written.set(root, [...(written.get(root) ?? []), hook]);
}

/** `undefined` if nothing shows it: a length of 0 is also that of a wrapper which passes `done` on. */
function isWithDone(instance: FastifyInstance, name: string, length: number): boolean | undefined {
  if (length > 0) return length > 2;
  const hooks = written.get(rootOf(instance)) ?? [];
  if (hooks.some((hook) => hook.name === name && takesNoArguments(hook))) return false;
  return hooks.some((hook) => hook.length > 2) || undefined;
}

/** Counts a hook as running until its promise settles or, if it may take `done`, until it calls that. */
export function trackedUntilDone(instance: FastifyInstance, hook: Handler): Handler {
  const name = hook.name.replace(/^bound /, '');
  let takesDone = isWithDone(instance, name, hook.length);
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const current = requestScopeIn(args[0]);
    if (current === undefined) return hook.apply(this, args);
    const call = new HookCall(current);
    const done = (error?: unknown): void => {
      takesDone ??= true;
      call.stop();
      (args[2] as Handler)(error);
    };
    try {
      const result = current.enter(() =>
        whileClosing(() => hook.call(this, args[0], args[1], done)),
      );
      if (isThenable(result)) return Promise.resolve(result).finally(call.stop);
      if (takesDone === false) call.stop();
      else call.await(done, name);
      // It may be right never to call `done`, so it must not hold up the app's close.
      if (takesDone === undefined) current.atShutdown(call.stop);
      return result;
    } catch (error) {
      call.stop();
      throw error;
    }
  }
  return disguise(wrapper, hook.name, hook.length);
}

/** One call of a hook. It must not refer to its `done` for good, which could then not be collected. */
class HookCall {
  private current: Current | undefined;
  private done: object | undefined = undefined;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(current: Current) {
    this.current = current;
    current.start('closing');
  }

  readonly stop = (): void => {
    clearTimeout(this.timer);
    this.current?.stop('closing');
    this.current = undefined;
  };

  await(done: object, name: string): void {
    if (this.current === undefined) return;
    const { settings } = this.current;
    const delay = patienceOf(this.current);
    this.done = done;
    this.timer = setTimeout(() => {
      forgotten.register(this.done!, this.stop);
      this.done = undefined;
      warnOnce(settings, name, delay);
    }, delay).unref();
  }
}

function warnOnce(plugin: object, name: string, delay: number): void {
  const names = warned.get(plugin) ?? new Set();
  if (names.has(name)) return;
  warned.set(plugin, names.add(name));
  process.emitWarning(
    `${name === '' ? 'An onResponse hook' : `The onResponse hook ${name}`} has not called done after ${delay} ms, and keeps its request's scope open.\n` +
      'Fix: call done, or make the hook async. If it is only slow, raise graceMs.',
  );
}
