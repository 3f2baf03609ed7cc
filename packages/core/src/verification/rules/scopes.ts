// Scopes and scope values that a service needs, and can never have.
import { singleton } from '@tenon-di/lifetimes';
import { lifetimes } from '@tenon-di/lifetimes/internal';
import { isScopeValue } from '../../keys/key.js';
import type { Batch } from '../../plan/batch.js';
import { Paths } from '../../plan/paths.js';
import {
  isTransient,
  passesThrough,
  staysInScope,
  type Edge,
  type Service,
} from '../../plan/plan.js';
import { Tracer, type Quality } from '../../plan/tracer.js';
import type { Finding, Rule } from '../finding.js';

/** A `scopedTo` or `scopeValue` with a name that the builder's `scopes` does not list. */
export function unknownScope(scopes: readonly string[] | undefined): Rule {
  return ({ batch, pathTo, report }) => {
    if (scopes === undefined) return;
    for (const service of batch.services) {
      const name = lifetimes.scopeNameOf(service.lifetime);
      if (name === undefined || service.origin === 'decorator') continue;
      const unlisted = unlistedScope(scopes, name, `${service.name} belongs to`);
      if (unlisted) report({ ...unlisted, path: pathTo(service) });
    }
  };
}

/** `subject` is the start of a sentence that ends in the scope. */
export function unlistedScope(
  scopes: readonly string[] | undefined,
  name: string,
  subject: string,
): Omit<Finding, 'path'> | undefined {
  if (scopes === undefined || scopes.includes(name)) return undefined;
  const [nearest] = [...scopes].sort((a, b) => distance(name, a) - distance(name, b));
  return {
    code: 'UNKNOWN_SCOPE',
    cause: `${subject} the scope '${name}', which the builder's scopes do not list.`,
    fix: `if '${nearest}' is meant, write that; otherwise add '${name}' to scopes.`,
  };
}

/** How many letters have to be added, dropped or changed to turn one name into the other. */
function distance(from: string, to: string): number {
  const letters = [...to.toLowerCase()];
  let row = Array.from({ length: letters.length + 1 }, (_, i) => i);
  for (const letter of from.toLowerCase()) {
    const next = [row[0]! + 1];
    letters.forEach((other, i) =>
      next.push(Math.min(next[i]! + 1, row[i + 1]! + 1, row[i]! + (letter === other ? 0 : 1))),
    );
    row = next;
  }
  return row.at(-1)!;
}

/** The way from a long-lived service to an edge, and that edge. */
export type Reach = [path: Service[], edge: Edge];

/**
 * Finds the edges of a kind that are resolved from the container, on behalf of a singleton; or from
 * the scope of whichever services `isKeeper` picks. An edge is found once for each lifetime.
 */
export function singletonReach(
  matches: (edge: Edge) => boolean,
  isKeeper = ({ lifetime }: Service): boolean => lifetime === singleton,
): (batch: Batch) => Reach[] {
  const holders = new Tracer({
    isEnd: (service) => isTransient(service) && service.edges.some(matches),
    passes: (edge) => isTransient(edge.from) && staysInScope(edge),
  });
  return (batch) => {
    holders.extend(batch);
    const byLifetime = new Map<string, Map<Edge, Reach>>();
    for (const service of batch.services.filter(isKeeper)) {
      const found = byLifetime.get(service.lifetime.name) ?? new Map<Edge, Reach>();
      byLifetime.set(service.lifetime.name, found);
      for (const edge of service.edges) {
        if (matches(edge)) found.set(edge, [[service], edge]);
        const holder = staysInScope(edge) ? holders.endOf(edge.to) : undefined;
        for (const held of holder?.edges.filter(matches) ?? []) {
          if (!found.has(held)) found.set(held, [[service, ...holders.pathFrom(edge.to)], held]);
        }
      }
    }
    return [...byLifetime.values()].flatMap((found) => [...found.values()]);
  };
}

// A singleton's `owned` graph has no scope around it but the container, so it can get nothing that
// such a scope would have to supply.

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
    fix: `make the consumer ${lifetime.name}, or inject current(owned(...)) from tenon-di/ambient, which opens the scope in the caller's if the adapter has { ambient: true }.`,
  }));
