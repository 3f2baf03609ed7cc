// Reads what a class asks for. Beside the cases in docs/class-rules.md, these rare ones are misread in
// silence. `deps` mends the first four.
// - `super(...args, x)` with emitted metadata or `deps`, where the base has optional parameters after that of `x`.
// - In swc's ES5 output, a decorated constructor with a default and a rest: its base gets nothing.
// - A function wrapper that hands its arguments whole to a helper, which reorders them.
// - A function wrapper without the class's `prototype` that uses `this`, and constructs through a helper.
// - An abstract `@Injectable` class that another decorator replaces: the replacement is taken to implement it.
// - A transient's subclass from a decorator above `@Injectable`, where nothing tells: it lacks the `dispose` option.
// - Decorated members behind a mixer that copies no static members, or with standard decorators those of
//   all but the last mixed class: they are dropped.
// - An `@Inject` against a class with no methods, if a factory provides the key or the plugin's output is minified.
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
