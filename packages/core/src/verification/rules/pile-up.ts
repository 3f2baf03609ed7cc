import { isTransient, passesThrough, staysInScope } from '../../plan/plan.js';
import { isDisposable } from '../../plan/steps.js';
import { Tracer } from '../../plan/tracer.js';
import type { Rule } from '../finding.js';
import { singletonReach } from './singleton-reach.js';

/** A singleton's `factory` of disposable transients, which the container would keep for ever. */
export function pileUp(): Rule {
  const disposable = new Tracer({
    isEnd: (service) => isTransient(service) && isDisposable(service),
    passes: (edge) => isTransient(edge.from) && staysInScope(edge),
  });
  const find = singletonReach(
    (edge) =>
      disposable.has(edge.to) &&
      staysInScope(edge) &&
      passesThrough(edge, 'factory', 'asyncFactory'),
  );
  return ({ batch, report }) => {
    disposable.extend(batch);
    if (!disposable.any) return;
    for (const [path, { from, to, via }] of find(batch)) {
      const form = via.includes('factory') ? 'factory' : 'asyncFactory';
      report({
        code: 'SCOPE_REQUIRED',
        cause: `singleton ${path[0]!.implementation} would leave one disposable ${disposable.endOf(to)!.name} with the container at each call of ${form}(${to.name}).`,
        path: [...path, ...disposable.pathFrom(to)],
        showLifetimes: true,
        culprit: from,
        fix: `inject ${form}(owned(${to.name})) and dispose each result.`,
      });
    }
  };
}
