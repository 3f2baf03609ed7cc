import { baseOf, wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { isClassSyntax } from '../keys/functions.js';
import type { AbstractClass } from '../keys/types.js';
import { annotationsOf } from './annotations.js';
import { injectableOf } from './injectable.js';
import { ask, asksOfDeps, gapIn, type Ask } from './ask.js';
import { readParameters, type Description } from './parameters.js';
import { emittedParametersOf } from './reflect.js';
import { hidesClass, signatureOf } from './signature.js';

/** What the constructor of `type` asks for, with what it passes on to the class that it extends. */
export function readConstructor(type: AbstractClass, isBase = false): Ask[] {
  const own = annotationsOf(type);
  const injected = own?.parameters;
  const inner = injected ? undefined : wrappedBy(type);
  const deps = (inner ? injectableOf(type) : own?.injectable)?.deps;
  if (deps !== undefined) return asksOfDeps(type, deps);
  if (inner && handsOver(type, inner)) return readConstructor(inner, isBase);

  const compiled = compiledOf(type)?.parameters;
  const emitted = emittedParametersOf(type);
  const { length } = type;
  const base = inner ? undefined : baseOf(type);
  // Some decorators copy the metadata of the class that they wrap in a subclass.
  const isCopy = base && emitted && emitted === emittedParametersOf(base);
  if (compiled ?? injected ?? (isCopy ? undefined : emitted))
    return readDescribed(type, base, { injected, compiled, emitted });
  if (length === 0 && base) return readUndescribed(type, base);
  if (length === 0) return hidesClass(type) ? [gapIn(type, 'hidden')] : [];
  // Native and function-style bases, such as Error and EventEmitter, take optional arguments.
  return isBase && !isClassSyntax(type) ? [] : readParameters(type, {});
}

/** Whether a Proxy or a function takes the arguments of the class inside it. */
const handsOver = (wrapper: AbstractClass, inner: AbstractClass): boolean =>
  wrapper.length === 0
    ? (signatureOf(wrapper)?.usesArguments ?? true)
    : wrapper.length === inner.length;

function readDescribed(
  type: AbstractClass,
  base: AbstractClass | undefined,
  description: Description,
): Ask[] {
  const asks = readParameters(type, description);
  // If it has required parameters and no others, it has no further arguments to pass on.
  const isClosed =
    type.length > 0 && (description.compiled ?? description.emitted)?.length === type.length;
  const inherited = base && !isClosed ? readConstructor(base, true) : [];
  const signature = inherited.length > 0 ? signatureOf(type) : undefined;
  if (signature?.spreadsAt === undefined) return asks;
  const { defaults, hasRest, spreadsAt } = signature;
  const named = defaults.length;
  const describesRest = hasRest ? description.injected?.has(named) : asks.length > named;
  if (describesRest) return asks;

  const passed = inherited.slice(spreadsAt);
  // All of those may be optional, as the options of a library's class often are.
  if (passed.every(({ gap }) => gap?.why === 'undescribed'))
    for (const each of passed) each.gap = { why: 'passed-on' };
  return [...defaults.map((_, index) => asks[index] ?? ask(type, index)), ...passed];
}

/** A subclass with no required parameter may have no constructor, pass its arguments on, or do neither. */
function readUndescribed(type: AbstractClass, base: AbstractClass): Ask[] {
  const inherited = readConstructor(base, true);
  const signature = inherited.length > 0 ? signatureOf(type) : undefined;
  if (signature === undefined) return inherited;
  if (!signature.usesArguments) return [];
  const left = signature.defaults.map((_, index) => ask(type, index));
  return [...left, ...inherited.slice(signature.spreadsAt)];
}
