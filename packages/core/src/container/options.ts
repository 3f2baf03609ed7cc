// The options of a scope's methods. One that is misspelt is a hint, since refusing to start, to serve a
// request or to clean up would do more harm.
import {
  checkOptions,
  rejectFor,
  report,
  show,
  toDelay,
  type GraphNode,
  type OptionTypes,
  type Pending,
  type TimeLimit,
} from '@tenon-di/lifetimes/internal';
import { pathFromTop } from '../plan/paths.js';
import type { Service } from '../plan/plan.js';
import type { Entries } from '../resolution/entries.js';
import { toProblem, type Finding } from '../verification/finding.js';

/** Even if `onWarning` throws, the work goes on. */
function safely({ engine }: Entries, warn: () => void): void {
  try {
    warn();
  } catch (error) {
    report(engine.container, error);
  }
}

export function hintAtRunTime(entries: Entries, finding: Finding): void {
  safely(entries, () => entries.verifier.policy.hint(toProblem(finding)));
}

function ignoring(entries: Entries, method: string, option: string, stray: unknown): void {
  hintAtRunTime(entries, {
    code: 'INVALID_ARGUMENT',
    cause: `${method}() ignores ${show(stray)}: its only option is ${option}.`,
    path: [],
    fix: `write ${method}({ ${option} }), or pass nothing.`,
  });
}

const SCOPE_OPTIONS: OptionTypes = { name: 'string' };
const rejectScope = rejectFor('createScope()');

export function nameIn(
  entries: Entries,
  options: { name?: string } | undefined,
): string | undefined {
  checkOptions(options, SCOPE_OPTIONS, rejectScope, (stray) =>
    ignoring(entries, 'createScope', 'name', stray),
  );
  return options?.name;
}

export function timeoutIn(
  entries: Entries,
  method: 'start' | 'dispose',
  options: unknown,
): number | undefined {
  const ignore = (stray: unknown): void => ignoring(entries, method, 'timeoutMs', stray);
  // A test runner or a framework passes an argument of its own to a bound `start`.
  if (method === 'start' && options !== undefined && typeof options !== 'object') ignore(options);
  else checkOptions(options, { timeoutMs: 'other' }, rejectFor(`${method}()`), ignore);
  return toDelay('timeoutMs', (options as { timeoutMs?: unknown } | undefined)?.timeoutMs);
}

export const namesOf = (services: readonly GraphNode[]): string =>
  services.map(({ name }) => name).join(', ');

export const pathTo = ({ engine }: Entries, service: GraphNode | undefined): Service[] =>
  service === undefined ? [] : pathFromTop(engine.plan, service as Service);

/** For `dispose`, which warns of what it gives up on. */
export function timeLimitIn(entries: Entries, options: unknown): TimeLimit | undefined {
  const timeoutMs = timeoutIn(entries, 'dispose', options);
  if (timeoutMs === undefined) return undefined;
  const onTimeout = ({ disposers, atWork, blocked, holds }: Pending): void => {
    const creations = [...atWork, ...blocked];
    const parts = [
      disposers.length > 0 && `the disposal of ${namesOf(disposers)}`,
      creations.length > 0 && `the creation of ${namesOf(creations)}`,
      holds > 0 && `${holds} hold${holds === 1 ? '' : 's'}`,
    ].filter((part) => part !== false);
    const finding: Finding = {
      code: 'TIMED_OUT',
      cause: `dispose() stopped waiting after ${timeoutMs} ms, and gave up on ${parts.join('; ') || 'work that was just ending'}.`,
      path: pathTo(entries, creations[0] ?? disposers[0]),
      fix: 'give that work a time limit of its own, release each hold, or raise timeoutMs.',
    };
    safely(entries, () => entries.verifier.policy.warn(toProblem(finding)));
  };
  return { timeoutMs, onTimeout };
}
