// Lifetimes that are sound, but seldom meant.
import { singleton, transient } from '@tenon-di/lifetimes';
import { lifetimes } from '@tenon-di/lifetimes/internal';
import { nameOf } from '../../keys/key.js';
import { injectableOf, nearestInjectable } from '../../metadata/injectable.js';
import { isTransient, passesThrough, staysInScope, type Service } from '../../plan/plan.js';
import { isDisposable } from '../../plan/steps.js';
import { Tracer } from '../../plan/tracer.js';
import type { Registry } from '../../registration/registry.js';
import type { Rule } from '../finding.js';
import { nameOfDeclarer } from '../wording.js';
import { singletonReach } from './scopes.js';

const isUnstated = ({ blueprint, recipe, origin, target }: Service): boolean =>
  blueprint.lifetime === undefined &&
  // A replacement takes the lifetime of what it replaces.
  blueprint.replaces === undefined &&
  recipe === 'class' &&
  origin !== 'decorator' &&
  injectableOf(target) === undefined;

/** A subclass that turns out to have another lifetime than its shared base, though nobody said so. */
export function lifetimeNotInherited(registry: Registry): Rule {
  return ({ batch, report }) => {
    for (const service of batch.services.filter(isUnstated)) {
      const base = nearestInjectable(service.target as object);
      const lifetime = injectableOf(base)?.lifetime ?? transient;
      const { name } = service.lifetime;
      if (lifetime.sharing === 'none' || lifetime.name === name) continue;
      if (registry.calls.get(service.key)?.replacement !== undefined) continue;
      report({
        severity: 'warning',
        code: 'LIFETIME_NOT_INHERITED',
        cause: `${nameOfDeclarer(service.target as object)} is ${name}, as a subclass inherits no lifetime, though its base ${nameOf(base)} is ${lifetime.name}.`,
        path: [service],
        fix: `state its lifetime: ${lifetime.name}, or ${name} if that is meant. If a decorator made the subclass, put @Injectable above that decorator.`,
      });
    }
  };
}

/**
 * A singleton's `factory` of disposable transients, which the container would keep for ever. A named
 * scope would keep them too, which is a warning only once `keyedScopes` makes it long-lived.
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
