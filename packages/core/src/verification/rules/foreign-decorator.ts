import { isKey, nameOf } from '../../keys/key.js';
import { nestScopeOf, type ForeignRequest } from '../../metadata/foreign.js';
import { injectableOf } from '../../metadata/injectable.js';
import type { InjectionPoint } from '../../metadata/injection-point.js';
import { isCollection, keyIn } from '../../plan/dependencies.js';
import type { Rule } from '../finding.js';
import { distinctPoints, subjectOf } from '../wording.js';

/** A parameter that goes by its type, while another container's decorator on it says otherwise. */
export const foreignDecorator: Rule = ({ batch, pathTo, report }) => {
  const decorated = ({ clues, gap, slot }: InjectionPoint): unknown =>
    clues?.foreign && !gap ? slot : undefined;
  for (const [service, point] of distinctPoints(batch.withClues, decorated)) {
    const other = point.clues!.foreign!.find((each) => differenceOf(point, each));
    if (other === undefined) continue;
    report({
      severity: 'warning',
      code: 'FOREIGN_DECORATOR',
      cause: `${subjectOf(service, point)} has a decorator of ${other.library} that names ${differenceOf(point, other)}. Tenon does not read it, and goes by the type.`,
      path: pathTo(service),
      fix: 'say what is wanted with the @Inject of tenon-di, or with deps. If the type is meant, name that.',
    });
  }
};

/** A class that Nest made for each request or consumer, and that the builder's default would share. */
export const foreignLifetime: Rule = ({ batch, report }) => {
  for (const service of batch.services.filter(({ hasDefaultLifetime }) => hasDefaultLifetime)) {
    const { recipe, target, lifetime } = service;
    if (recipe !== 'class' || injectableOf(target)) continue;
    const [scope, meant] = nestScopeOf(target as object) ?? [];
    if (meant === undefined || meant === lifetime.name) continue;
    report({
      severity: 'warning',
      code: 'FOREIGN_DECORATOR',
      cause: `${service.implementation} has Nest's Scope.${scope}, which Tenon does not read. It is ${lifetime.name} by the builder's defaultLifetime.`,
      path: [service],
      fix: `state its lifetime: ${meant}, or ${lifetime.name} if that is meant.`,
    });
  }
};

function differenceOf(
  { dependency, clues }: InjectionPoint,
  { key, isCollection: wantsAll, qualifier }: ForeignRequest,
): string | undefined {
  // Given no key, some of these decorators store the emitted type.
  if (isKey(key) && key !== keyIn(dependency) && key !== clues!.emitted)
    return `the key ${nameOf(key)}`;
  if (wantsAll && !(dependency && isCollection(dependency))) return 'a collection';
  return qualifier;
}
