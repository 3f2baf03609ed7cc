// A hook that has yet to call `done`. No timer ends the wait, since the hook may be a slow guard.
import { clearTimeout, setTimeout } from 'node:timers';
import { registryFor } from '@tenon-di/core/internal';
import type { Current } from './request.js';

/** A `done` that has been collected will never be called. */
const forgotten = registryFor<() => void>((giveUp) => giveUp());
/** For each plugin's settings, the hooks that it has warned of. */
const warned = new WeakMap<object, Set<string>>();

/** It must not refer to `done` for good, which could then not be collected. */
export class Overdue {
  private done: object | undefined;
  private release: (() => void) | undefined = undefined;
  private readonly timer: NodeJS.Timeout;

  /**
   * An `onResponse` hook holds the scope, since nothing else shows that it is running. If it never
   * calls `done`, the scope stays until that is collected.
   */
  constructor(current: Current, name: string, done: object, isOnResponse: boolean) {
    const { settings } = current;
    const delay = settings.graceMs ?? 5000;
    this.done = done;
    if (isOnResponse) {
      current.start('closing');
      this.release = () => current.stop('closing');
    }
    this.timer = setTimeout(() => {
      if (isOnResponse) forgotten?.register(this.done!, this.end);
      this.done = undefined;
      warnOnce(settings, name, delay, isOnResponse);
    }, delay).unref();
  }

  readonly end = (): void => {
    clearTimeout(this.timer);
    this.release?.();
    this.done = this.release = undefined;
  };
}

function warnOnce(plugin: object, name: string, delay: number, isOnResponse: boolean): void {
  const kind = isOnResponse ? 'onResponse hook' : 'hook';
  const hook = name === '' ? `${isOnResponse ? 'An' : 'A'} ${kind}` : `The ${kind} ${name}`;
  const names = warned.get(plugin) ?? new Set();
  if (names.has(hook)) return;
  warned.set(plugin, names.add(hook));
  const effect = isOnResponse ? "keeps its request's scope open" : 'its request is still waiting';
  process.emitWarning(
    `${hook} has not called done after ${delay} ms, and ${effect}.\n` +
      'Fix: call done, or make the hook async. If it has no use for done, have it name only the parameters before that, with no ...rest. If it is only slow, raise graceMs.',
  );
}
