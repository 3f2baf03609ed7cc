import { TenonError } from '@tenon-di/lifetimes';
import type { GraphDescription } from '../plan/description.js';
import type { Problem } from './finding.js';

/** Thrown by `build()` and `verify()`, with every fault that they found. */
export class VerificationError extends TenonError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const count = problems.length === 1 ? '1 problem' : `${problems.length} problems`;
    const entries = problems.map(({ code, message }, i) => {
      const number = `${i + 1}) `;
      return `${number}${code}: ${message.replaceAll('\n', `\n${' '.repeat(number.length)}`)}`;
    });
    super('INVALID_GRAPH', [`${count} in the dependency graph`, ...entries].join('\n\n'));
    this.problems = problems;
    // The message has them all; Node would otherwise print each a second time.
    Object.defineProperty(this, 'problems', { enumerable: false });
  }

  static {
    this.prototype.name = 'VerificationError';
  }
}

/** A graph that was refused, for the `tenon` command to draw. */
export interface BrokenGraph extends GraphDescription {
  /** `ids` are those of the path, and `culprit` is the service to change. */
  problems: (Problem & { ids: string[]; culprit: string | undefined })[];
}

// Registered, because the command and the app that it loads may use different copies of Tenon.
const BROKEN_GRAPH = Symbol.for('tenon.brokenGraph.v1');

export function withBrokenGraph(
  error: VerificationError,
  draw: () => BrokenGraph,
): VerificationError {
  return Object.defineProperty(error, BROKEN_GRAPH, { value: draw });
}

export function brokenGraphOf(error: unknown): BrokenGraph | undefined {
  return (error as { [BROKEN_GRAPH]?: () => BrokenGraph } | null | undefined)?.[BROKEN_GRAPH]?.();
}
