import { singleton } from '@tenon-di/lifetimes';
import { passesThrough, type Edge } from '../../plan/plan.js';
import { Tracer } from '../../plan/tracer.js';
import type { Rule } from '../finding.js';
import { singletonReach } from './singleton-reach.js';

const insists = (edge: Edge): boolean =>
  !passesThrough(edge, 'current') &&
  !(edge.to.recipe === 'scopeValue' && passesThrough(edge, 'optional'));

/** A singleton's `owned` graph that needs a scope value: no scope around it could supply one. */
export function unsuppliedValue(): Rule {
  const values = new Tracer({
    isEnd: (service) => service.recipe === 'scopeValue',
    passes: (edge) => edge.from.lifetime !== singleton && insists(edge),
  });
  const find = singletonReach(
    (edge) => values.has(edge.to) && passesThrough(edge, 'owned') && insists(edge),
  );
  return ({ batch, report }) => {
    values.extend(batch);
    if (!values.any) return;
    for (const [path, { from, to }] of find(batch)) {
      const { name } = values.endOf(to)!;
      report({
        code: 'SCOPE_VALUE_MISSING',
        cause: `singleton ${path[0]!.implementation} makes owned(${to.name}) in a scope of its own, where nothing sets ${name}.`,
        path: [...path, ...values.pathFrom(to)],
        culprit: from,
        fix: `inject Scope and set ${name} inside withScope(), or ask for optional(${name}).`,
      });
    }
  };
}
