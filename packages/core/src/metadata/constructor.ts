import { baseOf, wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { isClassSyntax, isNative, sourceOf } from '../keys/functions.js';
import { kindOf } from '../keys/shared.js';
import type { AbstractClass } from '../keys/types.js';
import { annotationsOf } from './annotations.js';
import { ask, asksOfDeps, gapIn, type Ask } from './ask.js';
import { declaredAs, injectableOf } from './injectable.js';
import { isMixed } from './mixers.js';
import { readParameters, type Description } from './parameters.js';
import type { Fate, Spread } from './passing.js';
import { emittedParametersOf } from './reflect.js';
import { hidesClass, signatureOf } from './signature.js';

export interface Reading {
  readonly asks: Ask[];
  /** Gaps that stand for no argument, and are only warned of. */
  readonly doubts: readonly Ask[];
}

const certain = (asks: Ask[]): Reading => ({ asks, doubts: [] });
const unfollowed = (type: object, asks: Ask[]): Reading => ({
  asks,
  doubts: [
    gapIn(type, { why: 'unfollowed', isGiven: asks.some((each) => each.declarer !== type) }),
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
  if (deps !== undefined) return certain(asksOfDeps(type, deps));
  if (inner && isNative(type)) return readConstructor(inner, { ...way, isProxied: true });

  const compiled = compiledOf(type)?.parameters;
  const emitted = emittedParametersOf(type);
  const base = inner ?? baseOf(type);
  // Some decorators copy the metadata of the class that they wrap.
  const isCopy = base && emitted && emitted === emittedParametersOf(base);
  if (compiled ?? injected ?? (isCopy ? undefined : emitted))
    return readDescribed(type, base, { injected, compiled, emitted }, way);

  const passed = inner ? readFunction(type, inner, way) : base && readSubclass(type, base);
  if (passed && (type.length > 0 || !isEmpty(passed))) return passed;
  if (type.length === 0) {
    const isHiding = base ? isMixed(type) : hidesClass(type);
    return { asks: [], doubts: isHiding ? [gapIn(type, { why: 'hidden' })] : [] };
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
  const asks = readParameters(type, description);
  const isClosed = type.length > 0 && asks.length === type.length;
  if (!base || isNative(type) || (isClosed && !sourceOf(type).includes('arguments')))
    return certain(asks);
  const inherited = readConstructor(base, { isBase: true });
  if (isEmpty(inherited)) return certain(asks);

  const { defaults = [], hasRest, further = 'unknown' } = signatureOf(type) ?? {};
  const beyond = asks[defaults.length];
  const describesRest = hasRest === false ? beyond : (beyond?.dependency ?? beyond?.gap);
  if (further === 'kept' || describesRest) return certain(asks);
  const passed = sliceFor(further, inherited.asks);
  // A Proxy that requires nothing looks like a subclass of the base, and is given what one would be.
  if (!passed) return unfollowed(type, isProxied && type.length === 0 ? inherited.asks : asks);
  const named = defaults.map((_, index) => asks[index] ?? ask(type, index));
  return { asks: [...named, ...passed.map(mayGoWithout)], doubts: inherited.doubts };
}

/** `undefined` if it requires arguments that nothing describes. */
function readSubclass(type: AbstractClass, base: AbstractClass): Reading | undefined {
  // A parameter that its author wrote may be of a narrower type than that of the base.
  if (type.length > 0 && !declaredAs(type)) return undefined;
  const inherited = readConstructor(base, { isBase: true });
  return (
    follow(type, inherited) ?? (type.length > 0 ? undefined : unfollowed(type, inherited.asks))
  );
}

/** A function with the prototype of `inner`. Only one that also extends it is known to need its arguments. */
function readFunction(type: AbstractClass, inner: AbstractClass, way: Way): Reading | undefined {
  const inherited = readConstructor(inner, way);
  const isHeir = Object.getPrototypeOf(type) === inner;
  const followed = follow(type, inherited);
  if (type.length > 0) return followed;
  if (!followed) return unfollowed(type, isHeir ? inherited.asks : []);
  return isHeir ? followed : { ...followed, asks: followed.asks.map(mayGoWithout) };
}

const isEmpty = ({ asks, doubts }: Reading): boolean => asks.length + doubts.length === 0;

/** Gives each argument what the base wants where it lands. `undefined` if the source is not plain. */
function follow(type: AbstractClass, inherited: Reading): Reading | undefined {
  if (type.length === 0 && (isEmpty(inherited) || isNative(type))) return inherited;
  const signature = signatureOf(type);
  const further = signature && sliceFor(signature.further, inherited.asks);
  if (!further) return undefined;

  const asks: Ask[] = [];
  for (const [index, fate] of signature.named.entries()) {
    const wanted = typeof fate === 'number' ? inherited.asks[fate] : undefined;
    const isRequired = index < type.length;
    if (fate === 'unknown' || (isRequired && !wanted)) return undefined;
    // An empty collection is no absence, so it does not call for the default.
    if (isRequired || kindOf(wanted?.dependency) === 'all') asks.push(wanted!);
    else asks.push({ ...(wanted ?? ask(type, index)), hasDefault: true, gap: undefined });
  }
  const reachesBase = [signature.further, ...signature.named].some((fate) => fate !== 'kept');
  return { asks: [...asks, ...further], doubts: reachesBase ? inherited.doubts : [] };
}

/** The asks of the base that a list of arguments fills. */
function sliceFor(fate: Fate<Spread>, asks: readonly Ask[]): Ask[] | undefined {
  if (typeof fate === 'string') return fate === 'kept' ? [] : undefined;
  const last = asks.at(-1);
  if (fate.after === 0 || last === undefined) return asks.slice(fate.at);
  // What follows the list is taken for the last arguments, unless those may be left out.
  const isRequired =
    (last.slot as number) < (last.declarer as AbstractClass).length &&
    kindOf(last.dependency) !== 'optional';
  return isRequired ? asks.slice(fate.at, -fate.after) : undefined;
}

/** Emitted types do not tell whether the base needs it, and the class may well work with none. */
function mayGoWithout(passed: Ask): Ask {
  const { gap, clues } = passed;
  if (gap === undefined) return { ...passed, clues: { ...clues, isPassedOn: true } };
  return gap.why === 'passed-on' ? passed : { ...passed, gap: { why: 'passed-on', gap } };
}
