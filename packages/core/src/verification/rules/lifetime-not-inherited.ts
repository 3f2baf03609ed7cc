import { transient } from '@tenon-di/lifetimes';
import { nameOf } from '../../keys/key.js';
import { injectableOf, nearestInjectable } from '../../metadata/injectable.js';
import type { Service } from '../../plan/plan.js';
import type { Registry } from '../../registration/registry.js';
import { nameOfDeclarer } from '../asks.js';
import type { Rule } from '../finding.js';

const mayBeUnstated = ({ lifetime, recipe, origin, target }: Service): boolean =>
  lifetime === transient &&
  recipe === 'class' &&
  origin !== 'decorator' &&
  injectableOf(target) === undefined;

/** A subclass that turns out transient, though its base is shared and nobody said so. */
export function lifetimeNotInherited(registry: Registry): Rule {
  /** A replacement takes the lifetime of what it replaces. */
  function isAddedWithNoLifetime({ key, target }: Service): boolean {
    const calls = registry.calls.get(key)!;
    return (
      calls.replacement === undefined &&
      registry.winners(calls).some((each) => each.target === target && !each.given.lifetime)
    );
  }

  return ({ batch, warn }) => {
    for (const service of batch.services.filter(mayBeUnstated)) {
      const base = nearestInjectable(service.target as object);
      const lifetime = injectableOf(base)?.lifetime ?? transient;
      if (lifetime.sharing === 'none' || !isAddedWithNoLifetime(service)) continue;
      warn({
        code: 'LIFETIME_NOT_INHERITED',
        cause: `${nameOfDeclarer(service.target as object)} is transient, as a subclass inherits no lifetime, though its base ${nameOf(base)} is ${lifetime.name}.`,
        path: [service],
        fix: `state its lifetime: ${lifetime.name}, or transient if that is meant. If a decorator made the subclass, put @Injectable above that decorator.`,
      });
    }
  };
}
