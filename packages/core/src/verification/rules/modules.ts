import { nameOf } from '../../keys/key.js';
import { Boundaries, registeredKeyOf } from '../../plan/modules.js';
import type { Module } from '../../registration/registration.js';
import type { Registry } from '../../registration/registry.js';
import type { Rule } from '../finding.js';

const titleOf = ({ name }: Module): string =>
  name === undefined ? 'a module with no name' : `the module ${name}`;

/** A service that asks for one which another module keeps private. It also marks the private ones. */
export function notExported(registry: Registry): Rule {
  if (registry.closedModules.size === 0) return () => {};
  let boundaries: Boundaries | undefined;
  return ({ batch, pathTo, report }) => {
    if (boundaries === undefined) {
      boundaries = new Boundaries(registry, batch.plan);
      for (const module of registry.closedModules) {
        for (const key of module.exports!) {
          if (boundaries.registers(module, key)) continue;
          report({
            code: 'INVALID_REGISTRATION',
            cause: `${titleOf(module)} exports ${nameOf(key)}, but does not register it.`,
            path: [],
            fix: `add ${nameOf(key)} in that module, or take it out of exportOnly(). What it gets by use() is not its own, and a family is exported as anyNamed(key).`,
          });
        }
      }
    }
    for (const from of batch.services) {
      from.isPrivate = boundaries.ownerOf(from) !== undefined;
      for (const to of new Set(from.edges.map((edge) => edge.to))) {
        const owner = boundaries.ownerOf(to);
        if (owner === undefined || boundaries.mayAsk(from, to)) continue;
        report({
          code: 'NOT_EXPORTED',
          cause: `${from.implementation} asks for ${to.name}, which is private to ${titleOf(owner)}.`,
          path: [...pathTo(from), to],
          culprit: from,
          fix: `list ${nameOf(registeredKeyOf(to))} in that module's exportOnly(), or add ${from.name} in that module.`,
        });
      }
    }
  };
}
