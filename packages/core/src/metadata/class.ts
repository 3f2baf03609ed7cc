import { compiledOf } from '../keys/compiled.js';
import type { AbstractClass } from '../keys/types.js';
import { annotationsOf } from './annotations.js';
import { readConstructor, type Reading } from './constructor.js';
import { hasForeignKeys } from './foreign.js';
import { injectableOf, isAbstract } from './injectable.js';
import { gapIn, pointsOfDeps, type InjectionPoint } from './injection-point.js';
import { lostMembers, NO_MEMBERS, readMembers, type Members } from './members.js';
import { emittedParametersOf } from './reflect.js';

/** Its injection points are the arguments, and after them the properties. */
export interface ClassReading extends Reading {
  readonly members: Members;
}

const NO_WARNINGS: readonly InjectionPoint[] = [];

/** All that a class asks for. `deps` are those of its registration. */
export function readClass(type: AbstractClass, deps: readonly unknown[] | undefined): ClassReading {
  if (isAbstract(type))
    return {
      points: [gapIn(type, { why: 'abstract' })],
      warnings: NO_WARNINGS,
      members: NO_MEMBERS,
    };
  const { points, warnings } =
    deps === undefined
      ? readConstructor(type)
      : { points: pointsOfDeps(type, deps), warnings: NO_WARNINGS };
  const members = readMembers(type);
  for (const property of members.properties) points.push(property.point);
  return { points, warnings: [...warnings, ...lostMembers(type, members)], members };
}

/**
 * A shortcut past `readClass`, which makes a cold start a quarter faster. The usual class wraps and
 * extends nothing, has no decorator but `@Injectable`, and asks only for classes that have it too.
 */
export function typesOfUsualClass(type: AbstractClass): unknown[] | undefined {
  const own = annotationsOf(type);
  if (own === undefined || own.injectable?.deps) return undefined;
  // Any other annotation, of today's decorators or of later ones, takes the long way.
  for (const name in own) if (name !== 'injectable' && name !== 'isAsWritten') return undefined;
  const emitted = emittedParametersOf(type);
  const isUsual =
    emitted?.length === type.length &&
    Object.getPrototypeOf(type) === Function.prototype &&
    (own.isAsWritten || (type.prototype as object).constructor === type) &&
    compiledOf(type) === undefined &&
    emitted.every(injectableOf) &&
    (emitted.length === 0 || !hasForeignKeys(type));
  return isUsual ? emitted : undefined;
}
