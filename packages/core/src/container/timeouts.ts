// The `timeoutMs` of `start` and `dispose`.
import {
  disposal,
  invalidArgument,
  stores,
  toDelay,
  type GivenUp,
  type Source,
  type Store,
} from '@tenon-di/lifetimes/internal';
import { show } from '../keys/key.js';
import { pathFromTop } from '../plan/paths.js';
import type { Service } from '../plan/plan.js';
import type { Entries } from '../resolution/entries.js';
import { toError, toProblem, type Finding } from '../verification/finding.js';

/** A hint that comes up at run time. Even if `onWarning` throws, the start or disposal goes on. */
function warn({ verifier, engine }: Entries, finding: Finding): void {
  try {
    verifier.policy.warn(toProblem(finding));
  } catch (error) {
    stores.report(engine.container, error);
  }
}

export function readTimeout(
  entries: Entries,
  method: string,
  options: unknown,
): number | undefined {
  if (options === undefined || options === null) return undefined;
  const { timeoutMs, ...others } = Object(options) as { timeoutMs?: unknown };
  const strays = typeof options === 'object' ? Object.keys(others).map(show) : [show(options)];
  if (strays.length > 0) {
    warn(entries, {
      code: 'INVALID_ARGUMENT',
      cause: `${method}() ignores ${strays.join(', ')}: its only option is timeoutMs.`,
      path: [],
      fix: `write ${method}({ timeoutMs }), or pass nothing.`,
    });
  }
  return toDelay('timeoutMs', timeoutMs);
}

const namesOf = (services: readonly Source[]): string =>
  services.map(({ name }) => name).join(', ');

const pathTo = ({ engine }: Entries, service: Source | undefined): Service[] =>
  service === undefined ? [] : pathFromTop(engine.plan, service as Service);

export async function disposeWithin(
  entries: Entries,
  store: Store,
  options: unknown,
): Promise<void> {
  if (typeof options !== 'object')
    throw invalidArgument(`dispose() takes { timeoutMs }, but got ${show(options)}.`);
  const timeoutMs = readTimeout(entries, 'dispose', options);
  if (timeoutMs === undefined) return disposal.dispose(store);
  const tell = ({ disposers, atWork, blocked, holds }: GivenUp): void => {
    const creations = [...atWork, ...blocked];
    const parts = [
      disposers.length > 0 && `the disposal of ${namesOf(disposers)}`,
      creations.length > 0 && `the creation of ${namesOf(creations)}`,
      holds > 0 && `${holds} hold${holds === 1 ? '' : 's'}`,
    ].filter((part) => part !== false);
    warn(entries, {
      code: 'TIMED_OUT',
      cause: `dispose() stopped waiting after ${timeoutMs} ms, and gave up on ${parts.join('; ') || 'work that was just ending'}.`,
      path: pathTo(entries, creations[0] ?? disposers[0]),
      fix: 'give that work a time limit of its own, release each hold, or raise timeoutMs.',
    });
  };
  return disposal.disposeWithin(store, {
    timeoutMs,
    onTimeout: () => stores.cutShort(store, tell),
  });
}

/** Rejects if `start` has not settled in time. */
export function startWithin(
  entries: Entries,
  timeoutMs: number,
  start: () => Promise<void>,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const { atWork, blocked } = stores.unfinishedIn(entries.engine.container);
      const unfinished = atWork.length > 0 ? atWork : blocked;
      const waiting =
        unfinished !== blocked && blocked.length > 0
          ? ` Waiting for that: ${namesOf(blocked)}.`
          : '';
      const finding: Finding = {
        code: 'TIMED_OUT',
        cause: `start() gave up after ${timeoutMs} ms. Unfinished: ${namesOf(unfinished) || 'the clean-up after a failure'}.${waiting}`,
        path: pathTo(entries, unfinished[0]),
        fix: 'give that work a time limit of its own, or raise timeoutMs. `tenon profile` shows where the time goes.',
      };
      reject(toError(toProblem(finding)));
    }, timeoutMs);
    start()
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}
