import { singleton } from '@tenon-di/lifetimes';
import { lifetimes } from '@tenon-di/lifetimes/internal';
import { isTransient, passesThrough, staysInScope } from '../../plan/plan.js';
import { isDisposable } from '../../plan/steps.js';
import { Tracer } from '../../plan/tracer.js';
import type { Rule } from '../finding.js';
import { singletonReach } from './singleton-reach.js';

/**
 * A singleton's `factory` of disposable transients, which the container would keep for ever. A named
 * scope would keep them too, which is a doubt only once `keyedScopes` makes it long-lived.
 */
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
    ({ lifetime }) => lifetime === singleton || lifetimes.scopeNameOf(lifetime) !== undefined,
  );
  return ({ batch, report }) => {
    disposable.extend(batch);
    if (!disposable.any) return;
    for (const [path, { from, to, via }] of find(batch)) {
      const form = via.includes('factory') ? 'factory' : 'asyncFactory';
      const { lifetime, implementation } = path[0]!;
      const scope = lifetimes.scopeNameOf(lifetime);
      const keeper = scope === undefined ? 'the container' : `its '${scope}' scope`;
      report({
        severity: scope === undefined ? 'problem' : 'warning',
        code: scope === undefined ? 'SCOPE_REQUIRED' : 'TRANSIENT_PILE_UP',
        ifKeyed: scope,
        cause: `${lifetime.name} ${implementation} would leave one disposable ${disposable.endOf(to)!.name} with ${keeper} at each call of ${form}(${to.name}).`,
        path: [...path, ...disposable.pathFrom(to)],
        showLifetimes: true,
        culprit: from,
        fix: `inject ${form}(owned(${to.name})) and dispose each result${scope === undefined ? '' : ', or leave it undisposed if it is meant to last as long as the scope'}.`,
      });
    }
  };
}
