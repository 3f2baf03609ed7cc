import { transient } from '@tenon-di/lifetimes';
import { nameOf } from '../../keys/key.js';
import { injectableOf, nearestInjectable } from '../../metadata/injectable.js';
import type { Service } from '../../plan/plan.js';
import type { Registry } from '../../registration/registry.js';
import { nameOfDeclarer } from '../asks.js';
import type { Rule } from '../finding.js';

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
