import { TenonError } from '@tenon-di/lifetimes';
import type { GraphDescription } from '../plan/description.js';
import type { Problem } from './finding.js';

/** Numbered, under a line that counts them. */
export function listProblems(problems: readonly Problem[], noun: string): string {
  const count = `${problems.length} ${noun}${problems.length === 1 ? '' : 's'}`;
  const entries = problems.map(({ code, message }, i) => {
    const number = `${i + 1}) `;
    return `${number}${code}: ${message.replaceAll('\n', `\n${' '.repeat(number.length)}`)}`;
  });
  return [`${count} in the dependency graph`, ...entries].join('\n\n');
}

/** Thrown by `build()` and `verify()`, with every fault that they found. */
export class VerificationError extends TenonError {
  /** One for each cause. The message lists them too. */
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super('INVALID_GRAPH', listProblems(problems, 'problem'));
    this.problems = problems;
    // The message has them all; Node would otherwise print each a second time.
    Object.defineProperty(this, 'problems', { enumerable: false });
  }

  static {
    this.prototype.name = 'VerificationError';
  }
}

/** `ids` are those of the path, and `culprit` is the service to change. */
export type PlacedProblem = Problem & { ids: string[]; culprit: string | undefined; hint?: true };

/** A graph with its findings, for the `tenon` command to draw. A container's has no problems. */
export interface BrokenGraph extends GraphDescription {
  problems: PlacedProblem[];
  /** An older copy of Tenon leaves them out. */
  warnings?: PlacedProblem[];
}

// Registered, because the command and the app that it loads may use different copies of Tenon.
const BROKEN_GRAPH = Symbol.for('tenon.brokenGraph.v1');

const DRY_RUN = Symbol.for('tenon.dryRun.v1');

/** What `verify` would find, with only the new findings. The container stays as it is. */
export type DryRun = (dependencies: readonly unknown[]) => Required<BrokenGraph>;

export const withDryRun = <T extends object>(container: T, dryRun: DryRun): T =>
  Object.defineProperty(container, DRY_RUN, { value: dryRun });

/** `undefined` for a container of an older copy of Tenon. */
export const dryRunOf = (container: object): DryRun | undefined =>
  (container as { [DRY_RUN]?: DryRun })[DRY_RUN];

export function withBrokenGraph<T extends object>(holder: T, draw: () => BrokenGraph): T {
  return Object.defineProperty(holder, BROKEN_GRAPH, { value: draw });
}

/** Of a `VerificationError` or a container. */
export function brokenGraphOf(holder: unknown): BrokenGraph | undefined {
  return (holder as { [BROKEN_GRAPH]?: () => BrokenGraph } | null | undefined)?.[BROKEN_GRAPH]?.();
}
