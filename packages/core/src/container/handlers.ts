// How an adapter verifies an app's handlers against a container.
import type { Scope } from '../keys/scope.js';
import type { Dependency } from '../keys/types.js';
import { Paths } from '../plan/paths.js';
import { passesThrough } from '../plan/plan.js';
import { planRequest } from '../plan/planner.js';
import { toProblem, type Problem, type Severity } from '../verification/finding.js';
import { Policy } from '../verification/policy.js';
import { dryRunOf } from '../verification/verification-error.js';
import type { Verifier } from '../verification/verifier.js';
import { ScopeHandle } from './scope-handle.js';

/** `undefined` for a container of another copy of Tenon. */
const verifierOf = (container: Scope): Verifier | undefined =>
  container instanceof ScopeHandle ? ScopeHandle.entriesOf(container).verifier : undefined;

/** Treats an adapter's findings as the container treats its own. */
export function reportTo(container: Scope, severity: Severity, findings: readonly Problem[]): void {
  (verifierOf(container)?.policy ?? new Policy()).apply(severity, findings);
}

/** What `verify` would throw. The container stays as it is, so it will start nothing more. */
export function problemsOf(container: Scope, dependencies: readonly Dependency[]): Problem[] {
  const graph = dryRunOf(container)?.(dependencies);
  return graph?.problems.map(({ code, path, message }) => ({ code, path, message })) ?? [];
}

/** For verified dependencies of handlers whose adapter was given no `ambient` option. */
export function hintAtAmbient(container: Scope, dependencies: readonly Dependency[]): void {
  const verifier = verifierOf(container);
  if (verifier === undefined) return;
  const paths = new Paths().explore([verifier.admit((batch) => planRequest(batch, dependencies))]);
  const edge = paths.reached
    .flatMap(({ edges }) => edges)
    .find((each) => passesThrough(each, 'current'));
  if (edge === undefined) return;
  const hint = toProblem({
    code: 'SCOPE_REQUIRED',
    cause: `a handler leads to current(${edge.to.name}), but its adapter does not make the request's scope the current one.`,
    path: [...paths.to(edge.from), edge.to],
    fix: 'give the adapter { ambient: true }. If the app calls runInScope() itself, say so with { ambient: false }.',
  });
  verifier.policy.apply('hint', [hint]);
}
