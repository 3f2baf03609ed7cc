import { scoped, singleton } from '@tenon-di/lifetimes';
import { lifetimes } from '@tenon-di/lifetimes/internal';
import { isTransient, passesThrough, staysInScope, type Service } from '../../plan/plan.js';
import { Tracer, type Quality } from '../../plan/tracer.js';
import type { Rule } from '../finding.js';
import { NEEDS_NAMED_SCOPE } from './scopes.js';

/** An optional one counts too: in a scope of its own, the service would go without it in silence. */
const READS_VALUE: Quality = {
  isEnd: (service) => service.recipe === 'scopeValue',
  passes: (edge) => edge.from.lifetime !== singleton && !passesThrough(edge, 'current'),
};

const isShared = (service: Service): boolean => !isTransient(service);

/** A service that would keep one which is meant to end before it. */
export function captive(scopes: readonly string[] = []): Rule {
  /** Named scopes share a rank. Those that the builder lists are told apart by their place. */
  const depthOf = ({ lifetime }: Service): number =>
    lifetime.rank === scoped.rank ? -1 : scopes.indexOf(lifetimes.scopeNameOf(lifetime)!);
  const outlives = (keeper: Service, kept: Service): boolean =>
    keeper.lifetime.rank > kept.lifetime.rank ||
    (depthOf(keeper) >= 0 && depthOf(keeper) < depthOf(kept));
  const shortLived = new Tracer({
    isEnd: (service) => isShared(service) && service.lifetime.rank < singleton.rank,
    passes: (edge) => !isShared(edge.from) && staysInScope(edge),
    compare: (a, b) => a.lifetime.rank - b.lifetime.rank || depthOf(b) - depthOf(a),
  });
  const needy = [READS_VALUE, NEEDS_NAMED_SCOPE].map((quality) => new Tracer(quality));
  return ({ batch, report }) => {
    shortLived.extend(batch);
    if (!shortLived.any) return;
    for (const tracer of needy) tracer.extend(batch);
    for (const keeper of batch.services.filter(isShared)) {
      let reported: Set<Service> | undefined;
      for (const edge of keeper.edges) {
        const kept = shortLived.endOf(edge.to);
        if (!kept || !outlives(keeper, kept) || !staysInScope(edge)) continue;
        if ((reported ??= new Set()).has(kept)) continue;
        reported.add(kept);
        const span = keeper.lifetime === singleton ? 'for good' : 'for longer than it lives';
        report({
          code: 'CAPTIVE_DEPENDENCY',
          cause: `${keeper.lifetime.name} ${keeper.implementation} would keep one ${kept.lifetime.name} ${kept.name} ${span}.`,
          path: [keeper, ...shortLived.pathFrom(edge.to)],
          showLifetimes: true,
          culprit: keeper,
          fix: `make ${keeper.name} ${kept.lifetime.name}, or inject ${remedy(
            edge.to,
            needy.some((tracer) => tracer.has(edge.to)),
          )}.`,
        });
      }
    }
  };
}

/** A scope of the consumer's own would lack a scope value, and a named scope around it. */
function remedy({ name }: Service, needsOuterScope: boolean): string {
  const current = `current(${name}) from tenon-di/ambient, and give the adapter { ambient: true }`;
  return needsOuterScope
    ? current
    : `${current}. For a new ${name} outside the request and its transaction, inject factory(owned(${name}))`;
}
