// The response is over by `onResponse`, so nothing but the hook itself tells when it has finished.
import { isThenable } from '@tenon-di/core/internal';
import { disguise } from '@tenon-di/http/internal';
import type { FastifyInstance } from 'fastify';
import { rootOf } from './contexts.js';
import { requestScopeIn, type Current } from './request.js';
import { whileClosing, type Handler } from './running.js';

/** How long a hook may take before it is warned of, if `graceMs` sets no limit. */
const PATIENCE_MS = 5000;

/** A `done` that has been collected will never be called. */
const forgotten = new FinalizationRegistry<() => void>((stop) => stop());
const warned = new WeakMap<object, Set<string>>();

/** For each app, the hooks that have no parameter at all. Only their names outlast Fastify's `bind`. */
const parameterless = new WeakMap<FastifyInstance, string[]>();

/** A length of 0 is also that of a wrapper which passes `done` on, as those of tracing do. */
export function noteOnResponseHook(
  instance: FastifyInstance,
  hook: { name: string; toString(): string },
): void {
  const source = hook.toString();
  if (!/^[^(=]*\(\s*\)/.test(source) || /\barguments\b|\[native code]/.test(source)) return;
  const root = rootOf(instance);
  parameterless.set(root, [...(parameterless.get(root) ?? []), hook.name]);
}

/** Counts a hook as running until its promise settles or, if it may take `done`, until it calls that. */
export function trackedUntilDone(instance: FastifyInstance, hook: Handler): Handler {
  const name = hook.name.replace(/^bound /, '');
  const mayTakeDone =
    hook.length === 0 ? !parameterless.get(rootOf(instance))?.includes(name) : hook.length > 2;
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const current = requestScopeIn(args[0]);
    if (current === undefined) return hook.apply(this, args);
    const call = new HookCall(current);
    const done = (error?: unknown): void => {
      call.stop();
      (args[2] as Handler)(error);
    };
    try {
      const result = current.enter(() =>
        whileClosing(() => hook.call(this, args[0], args[1], done)),
      );
      if (isThenable(result)) return Promise.resolve(result).finally(call.stop);
      if (mayTakeDone) call.await(done, name);
      else call.stop();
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
    const delay = settings.graceMs ?? PATIENCE_MS;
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
