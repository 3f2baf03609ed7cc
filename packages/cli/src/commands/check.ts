import type { Problem } from '@tenon-di/core';
import { listProblems } from '@tenon-di/core/internal';
import { serviceCount, summaryOf, type Graph } from '../graph.js';
import { bold, green, printable, red, yellow, type Outcome } from '../terminal.js';

interface Flags {
  readonly json?: boolean | undefined;
  readonly strict?: boolean | undefined;
}

const withoutIds = ({ code, path, message }: Problem): Problem => ({ code, path, message });

export function check(graph: Graph, { json, strict }: Flags): Outcome {
  const problems = graph.problems.map(withoutIds);
  const warnings = graph.warnings.map(withoutIds);
  const ok = problems.length === 0 && !(strict && warnings.length > 0);
  const exitCode = ok ? 0 : 1;
  if (json) {
    const services = serviceCount(graph);
    return { output: JSON.stringify({ ok, services, problems, warnings }, null, 2), exitCode };
  }
  const parts = [];
  if (problems.length > 0) parts.push(list(problems, 'problem', red));
  if (warnings.length > 0) parts.push(list(warnings, 'warning', yellow));
  if (ok) parts.push(`${green('No problems')} in ${summaryOf(graph)}.`);
  else if (problems.length === 0) parts.push('With --strict, warnings are problems.');
  return { output: parts.join('\n\n'), exitCode };
}

const list = (findings: Problem[], noun: string, colour: (text: string) => string): string =>
  printable(listProblems(findings, noun))
    .replace(/(?<=^\d+\) )[A-Z_]+/gm, colour)
    .replace(/(?<=^ +)Fix:/gm, bold);
