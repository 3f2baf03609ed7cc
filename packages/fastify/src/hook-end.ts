// When a hook of `inject` or `action` is over, so that Fastify goes on. One that has replied
// never is, as with Fastify's own: `reply.sent` stays false while the reply's hooks run.
import { isThenable } from '@tenon-di/core/internal';
import { takesAnyArguments, type Callable } from '@tenon-di/http/internal';
import type { FastifyReply } from 'fastify';
import { replyTo, type Current } from './request.js';
import { isReply, patienceOf, trackResult } from './running.js';

export type Done = (error?: unknown, payload?: unknown) => void;

/** The app's own function behind a hook. */
export interface Callee {
  readonly fn: Callable;
  /** The number of its parameters that are for Fastify's arguments. */
  readonly length: number;
  /** A method may have parameters for other callers, so its promise ends it whatever its length. */
  readonly isMethod: boolean;
}

export interface HookRun {
  readonly current: Current;
  readonly callee: Callee;
  readonly args: readonly unknown[];
  readonly call: (done: Done) => unknown;
}

/** What is known of functions that do not name `done`. A wrapper has to show it by what it does. */
const endings = new WeakMap<Callable, 'done' | 'return' | 'unknown'>();

function endingOf({ callee: { fn, length }, args }: HookRun): 'done' | 'return' | 'unknown' {
  if (length >= args.length) return 'done';
  // A greater length is from the metadata of a decorated method.
  if (!endings.has(fn))
    endings.set(fn, length <= fn.length && takesAnyArguments(fn) ? 'unknown' : 'return');
  return endings.get(fn)!;
}

/** Calls the hook, and then `done` at most once. Returns the hook's own promise, if it has one. */
export function runToDone(run: HookRun, done: Done): Promise<unknown> | undefined {
  const { current, callee, args } = run;
  const ending = endingOf(run);
  const awaitsDone = !callee.isMethod && callee.length >= args.length;
  const reply = awaitsDone ? undefined : replyTo(args[0], args[1]);
  let [isOver, hasReplied] = [false, false];
  let timer: NodeJS.Timeout | undefined;
  const unwatch = reply && watchSend(reply, () => ((hasReplied = true), clearTimeout(timer)));

  const end: Done = (error, payload) => {
    if (isOver) return;
    isOver = true;
    clearTimeout(timer);
    unwatch?.();
    done(error, payload);
  };
  const returned = (value: unknown): void => {
    if (!awaitsDone && (!hasReplied || reply!.sent)) end(null, value);
  };
  const result = run.call((error, payload) => {
    if (callee.length < args.length && takesAnyArguments(callee.fn)) endings.set(callee.fn, 'done');
    end(error, payload);
  });

  if (isThenable(result) && !(ending === 'done' && isReply(result))) {
    const own = Promise.resolve(trackResult(current, result));
    return own.then(returned, (error) => end(error || new Error('The hook failed with no error.')));
  }
  if (ending === 'return') returned(result);
  else if (ending === 'unknown' && !isOver && !hasReplied) {
    timer = setTimeout(() => {
      if (endingOf(run) === 'unknown') stopAwaiting(callee.fn, patienceOf(current));
      if (endingOf(run) === 'return') returned(result);
    }, patienceOf(current));
  }
  return undefined;
}

/** The same as a promise. A guard that denies never ends, so that wait must not keep the scope. */
export function runToPromise(run: HookRun): Promise<unknown> {
  const isAsync = run.callee.fn.constructor.name === 'AsyncFunction';
  if (isAsync && run.callee.length < run.args.length)
    return run.call(run.args.at(-1) as Done) as Promise<unknown>;
  return new Promise((resolve, reject) => {
    const fail = reject as (error: unknown) => void;
    let [isOver, isParked] = [false, false];
    const park = (): void => {
      if ((isParked = !isOver)) run.current.park(1);
    };
    const own = runToDone(run, (error, payload) => {
      isOver = true;
      if (isParked) run.current.park(-1);
      if (error) fail(error);
      else resolve(payload);
    });
    if (own === undefined) park();
    else void own.then(park);
  });
}

function watchSend(reply: FastifyReply, onSend: () => void): () => void {
  const target = reply as { send: (this: unknown, ...args: unknown[]) => unknown };
  const { send } = target;
  function watched(this: unknown, ...args: unknown[]): unknown {
    onSend();
    return send.apply(this, args);
  }
  target.send = watched;
  return () => {
    if (target.send === watched) target.send = send;
  };
}

function stopAwaiting(fn: Callable, delay: number): void {
  endings.set(fn, 'return');
  process.emitWarning(
    `${fn.name === '' ? 'A hook' : `The hook ${fn.name}`} takes any arguments, and has neither called done nor replied after ${delay} ms. It now counts as over when it returns.\n` +
      'Fix: name its parameters, with done if it calls that, or make it async. A guard that takes done is not safe until then.',
  );
}
