import { VerificationError } from '@tenon-di/core';
import { serviceCount, summaryOf, type Graph } from '../graph.js';
import { bold, green, printable, red, type Outcome } from '../terminal.js';

export function check(graph: Graph, asJson: boolean): Outcome {
  const problems = graph.problems.map(({ code, path, message }) => ({ code, path, message }));
  const ok = problems.length === 0;
  const exitCode = ok ? 0 : 1;
  if (asJson) {
    const services = serviceCount(graph);
    return { output: JSON.stringify({ ok, services, problems }, null, 2), exitCode };
  }
  if (ok) return { output: `${green('No problems')} in ${summaryOf(graph)}.`, exitCode };
  const output = printable(new VerificationError(problems).message)
    .replace(/(?<=^\d+\) )[A-Z_]+/gm, red)
    .replace(/(?<=^ +)Fix:/gm, bold);
  return { output, exitCode };
}
