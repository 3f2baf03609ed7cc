// A singleton's `owned` graph has no scope around it but the container, so it can get nothing that
// such a scope would have to supply.
import { singleton } from '@tenon-di/lifetimes';
import { lifetimes } from '@tenon-di/lifetimes/internal';
import { isScopeValue } from '../../keys/key.js';
import { Paths } from '../../plan/paths.js';
import { passesThrough, type Edge, type Service } from '../../plan/plan.js';
import { Tracer, type Quality } from '../../plan/tracer.js';
import type { Finding, Rule } from '../finding.js';
import { singletonReach } from './singleton-reach.js';

const insists = (edge: Edge): boolean =>
  !passesThrough(edge, 'current') &&
  !(edge.to.recipe === 'scopeValue' && passesThrough(edge, 'optional'));

export const NEEDS_VALUE: Quality = {
  isEnd: (service) => service.recipe === 'scopeValue',
  passes: (edge) => edge.from.lifetime !== singleton && insists(edge),
};

/** Only what is made at once counts: a job may leave its `lazy` unused where there is no tenant. */
export const NEEDS_NAMED_SCOPE: Quality = {
  isEnd: ({ recipe, lifetime }) =>
    recipe !== 'scopeValue' && lifetimes.scopeNameOf(lifetime) !== undefined,
  passes: (edge) => edge.from.lifetime !== singleton && edge.immediate,
};

type Explain = (
  end: Service,
  target: Service,
) => Pick<Finding, 'code' | 'fix'> & { readonly lack: string };

/** The way from an edge to something that it needs, and that no factory on the way supplies. */
function unsupplied(start: Edge, quality: Quality, needy: Tracer): Service[] | undefined {
  const without = (key: unknown): Paths =>
    new Paths(
      (edge) => needy.has(edge.to) && quality.passes(edge) && !edge.supplies.includes(key),
    ).explore([start.to]);
  const end = without(undefined).reached.find(
    (at) => quality.isEnd(at) && !start.supplies.includes(at.key) && without(at.key).reaches(at),
  );
  return end && without(end.key).to(end);
}

function outOfReach(quality: Quality, explain: Explain): Rule {
  const needy = new Tracer(quality);
  /** While no factory lists a scope value, whatever is needed is lacking, and no search has to say so. */
  let maySupply = false;
  const find = singletonReach(
    (edge) =>
      needy.has(edge.to) &&
      passesThrough(edge, 'owned') &&
      insists(edge) &&
      (!maySupply || unsupplied(edge, quality, needy) !== undefined),
  );
  return ({ batch, report }) => {
    needy.extend(batch);
    if (!needy.any) return;
    maySupply ||= batch.services.some(({ edges }) =>
      edges.some(({ supplies }) => supplies.some(isScopeValue)),
    );
    for (const [path, edge] of find(batch)) {
      const { from, to } = edge;
      const rest = unsupplied(edge, quality, needy)!;
      const { code, lack, fix } = explain(rest.at(-1)!, to);
      report({
        code,
        cause: `singleton ${path[0]!.implementation} makes owned(${to.name}) in a scope of its own, where ${lack}.`,
        path: [...path, ...rest],
        culprit: from,
        fix,
      });
    }
  };
}

export const unsuppliedValue = (): Rule =>
  outOfReach(NEEDS_VALUE, ({ name }, target) => ({
    code: 'SCOPE_VALUE_MISSING',
    lack: `nothing sets ${name}`,
    fix: `pass it to factory(owned(${target.name}), [${name}]), inject Scope and set ${name} inside withScope(), or ask for optional(${name}).`,
  }));

export const absentScope = (): Rule =>
  outOfReach(NEEDS_NAMED_SCOPE, ({ name, lifetime }) => ({
    code: 'SCOPE_REQUIRED',
    lack: `${name} finds no '${lifetimes.scopeNameOf(lifetime)}' scope`,
    fix: `make the consumer ${lifetime.name}, or inject current(owned(...)) from tenon-di/ambient, which opens the scope in the caller's.`,
  }));
