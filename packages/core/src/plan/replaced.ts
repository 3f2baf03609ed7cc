// What a replaced registration would have asked for. That is not in the graph to be traced, and
// neither is what only it asks for.
import { isArgument } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { isSelfProviding } from '../metadata/injectable.js';
import { ofClass } from '../registration/registration.js';
import type { Registry } from '../registration/registry.js';
import { leavesOf } from './dependencies.js';
import type { Blueprint, Plan } from './plan.js';
import type { Tracer } from './tracer.js';
import { readBlueprint } from './wiring.js';

const leavesIn = (blueprint: Blueprint, onlyImmediate: boolean): unknown[] =>
  readBlueprint(blueprint, false).points.flatMap((point) =>
    leavesOf(point.dependency, onlyImmediate),
  );

/** The keys that some blueprints ask for, down to those that are in the plan. */
function keysBelow(blueprints: Blueprint[], plan: Plan, onlyInCall: boolean): Set<unknown> {
  const keys = new Set(blueprints.flatMap((blueprint) => leavesIn(blueprint, onlyInCall)));
  for (const key of keys) {
    if (plan.byKey.has(key)) continue;
    const unplanned = plan.familyOf(key)?.registration ?? (isSelfProviding(key) && ofClass(key));
    if (unplanned && !(onlyInCall && unplanned.lifetime?.sharing === 'owner'))
      for (const leaf of leavesIn(unplanned, onlyInCall)) keys.add(leaf);
  }
  return keys;
}

/** Whether the builder's default would have left it transient, which its replacement then is too. */
export function wouldStayTransient(replaced: Blueprint, plan: Plan, withArgument: Tracer): boolean {
  if (leavesIn(replaced, false).some((leaf) => kindOf(leaf) === 'consumer')) return true;
  return [...keysBelow([replaced], plan, true)].some(
    (key) =>
      isArgument(key) || [plan.byKey.get(key) ?? []].flat().some((each) => withArgument.has(each)),
  );
}

/** The keys that something would depend on, were it not replaced. */
export const neededByReplaced = (registry: Registry, plan: Plan): Set<unknown> =>
  keysBelow(registry.overridden(), plan, false);
