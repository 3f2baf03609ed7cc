import { baseOf, isClassSyntax, isMock, isNative, sourceOf, wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { kindOf } from '../keys/shared.js';
import type { AbstractClass } from '../keys/types.js';
import type { Fate, Spread } from '../source/passing.js';
import { hidesClass, signatureOf } from '../source/signature.js';
import { annotationsOf } from './annotations.js';
import { isMixed } from './foreign.js';
import { declaredAs, injectableOf } from './injectable.js';
import { gapIn, newPoint, pointsOfDeps, type InjectionPoint } from './injection-point.js';
import { readParameters, type Description } from './parameters.js';
import { emittedParametersOf } from './reflect.js';

export interface Reading {
  readonly points: InjectionPoint[];
  /** Gaps that stand for no argument, and are only warned of. */
  readonly warnings: readonly InjectionPoint[];
}

const certain = (points: InjectionPoint[]): Reading => ({ points, warnings: [] });
const unfollowed = (type: object, points: InjectionPoint[]): Reading => ({
  points,
  warnings: [
    gapIn(type, { why: 'unfollowed', isGiven: points.some((each) => each.declarer !== type) }),
  ],
});

/** How a class was reached: by itself, as the base of another, or through a Proxy. */
interface Way {
  readonly isBase?: boolean;
  readonly isProxied?: boolean;
}

/** What the constructor of `type` asks for, with what it passes on to the class that it extends. */
export function readConstructor(type: AbstractClass, way: Way = {}): Reading {
  const own = annotationsOf(type);
  const injected = own?.parameters;
  const inner = injected ? undefined : wrappedBy(type);
  const deps = (inner ? injectableOf(type) : own?.injectable)?.deps;
  if (deps !== undefined) return certain(pointsOfDeps(type, deps));
  if (inner && isNative(type)) return readConstructor(inner, { ...way, isProxied: true });

  const compiled = compiledOf(type)?.parameters;
  const emitted = emittedParametersOf(type);
  const base = inner ?? baseOf(type);
  // Some decorators copy the metadata of the class that they wrap.
  const isCopy = base && emitted && emitted === emittedParametersOf(base);
  if (compiled ?? injected ?? (isCopy ? undefined : emitted))
    return readDescribed(type, base, { injected, compiled, emitted }, way);

  // Vitest's mock of a class keeps the length of its constructor, and needs none of the arguments.
  if (isMock(type)) return certain([]);
  const passed = inner ? readFunction(type, inner, way) : base && readSubclass(type, base);
  if (passed && (type.length > 0 || !isEmpty(passed))) return passed;
  if (type.length === 0) {
    const isHiding = base ? isMixed(type) : hidesClass(type);
    return { points: [], warnings: isHiding ? [gapIn(type, { why: 'hidden' })] : [] };
  }
  // Native and function-style bases, such as Error and EventEmitter, take optional arguments.
  return certain(way.isBase && !isClassSyntax(type) ? [] : readParameters(type, {}));
}

/** Its own parameters, and then those of its base that it plainly passes on. */
function readDescribed(
  type: AbstractClass,
  base: AbstractClass | undefined,
  description: Description,
  { isProxied }: Way,
): Reading {
  const points = readParameters(type, description);
  const isClosed = type.length > 0 && points.length === type.length;
  if (!base || isNative(type) || (isClosed && !sourceOf(type).includes('arguments')))
    return certain(points);
  const inherited = readConstructor(base, { isBase: true });
  if (isEmpty(inherited)) return certain(points);

  const { defaults = [], hasRest, further = 'unknown' } = signatureOf(type) ?? {};
  const beyond = points[defaults.length];
  const describesRest = hasRest === false ? beyond : (beyond?.dependency ?? beyond?.gap);
  if (further === 'kept' || describesRest) return certain(points);
  const passed = sliceFor(further, inherited.points);
  // A Proxy that requires nothing looks like a subclass of the base, and is given what one would be.
  if (!passed) return unfollowed(type, isProxied && type.length === 0 ? inherited.points : points);
  const named = defaults.map((_, index) => points[index] ?? newPoint(type, index));
  return { points: [...named, ...passed.map(mayGoWithout)], warnings: inherited.warnings };
}

/** `undefined` if it requires arguments that nothing describes. */
function readSubclass(type: AbstractClass, base: AbstractClass): Reading | undefined {
  // A parameter that its author wrote may be of a narrower type than that of the base.
  if (type.length > 0 && !declaredAs(type)) return undefined;
  const inherited = readConstructor(base, { isBase: true });
  return (
    follow(type, inherited) ?? (type.length > 0 ? undefined : unfollowed(type, inherited.points))
  );
}

/** A function with the prototype of `inner`. Only one that also extends it is known to need its arguments. */
function readFunction(type: AbstractClass, inner: AbstractClass, way: Way): Reading | undefined {
  const inherited = readConstructor(inner, way);
  const isHeir = Object.getPrototypeOf(type) === inner;
  const followed = follow(type, inherited);
  if (type.length > 0) return followed;
  if (!followed) return unfollowed(type, isHeir ? inherited.points : []);
  return isHeir ? followed : { ...followed, points: followed.points.map(mayGoWithout) };
}

const isEmpty = ({ points, warnings }: Reading): boolean => points.length + warnings.length === 0;

/** Gives each argument what the base wants where it lands. `undefined` if the source is not plain. */
function follow(type: AbstractClass, inherited: Reading): Reading | undefined {
  if (type.length === 0 && (isEmpty(inherited) || isNative(type))) return inherited;
  const signature = signatureOf(type);
  const further = signature && sliceFor(signature.further, inherited.points);
  if (!further) return undefined;

  const points: InjectionPoint[] = [];
  for (const [index, fate] of signature.named.entries()) {
    const wanted = typeof fate === 'number' ? inherited.points[fate] : undefined;
    const isRequired = index < type.length;
    if (fate === 'unknown' || (isRequired && !wanted)) return undefined;
    // An empty collection is no absence, so it does not call for the default.
    if (isRequired || kindOf(wanted?.dependency) === 'all') points.push(wanted!);
    else points.push({ ...(wanted ?? newPoint(type, index)), hasDefault: true, gap: undefined });
  }
  const reachesBase = [signature.further, ...signature.named].some((fate) => fate !== 'kept');
  return { points: [...points, ...further], warnings: reachesBase ? inherited.warnings : [] };
}

/** The injection points of the base that a list of arguments fills. */
function sliceFor(
  fate: Fate<Spread>,
  points: readonly InjectionPoint[],
): InjectionPoint[] | undefined {
  if (typeof fate === 'string') return fate === 'kept' ? [] : undefined;
  const last = points.at(-1);
  if (fate.after === 0 || last === undefined) return points.slice(fate.at);
  // What follows the list is taken for the last arguments, unless those may be left out.
  const isRequired =
    (last.slot as number) < (last.declarer as AbstractClass).length &&
    kindOf(last.dependency) !== 'optional';
  return isRequired ? points.slice(fate.at, -fate.after) : undefined;
}

/** Emitted types do not tell whether the base needs it, and the class may well work with none. */
function mayGoWithout(passed: InjectionPoint): InjectionPoint {
  const { gap, clues } = passed;
  if (gap === undefined) return { ...passed, clues: { ...clues, isPassedOn: true } };
  return gap.why === 'passed-on' ? passed : { ...passed, gap: { why: 'passed-on', gap } };
}
