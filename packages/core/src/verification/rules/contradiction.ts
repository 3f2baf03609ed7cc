import { baseOf } from '../../keys/classes.js';
import type { FormData } from '../../keys/forms.js';
import { nameOf } from '../../keys/key.js';
import { kindOf } from '../../keys/shared.js';
import { erasedNameOf, type Clues, type InjectionPoint } from '../../metadata/injection-point.js';
import { keyIn } from '../../plan/dependencies.js';
import { behindAliases, type Service } from '../../plan/plan.js';
import { readForwardRefs } from '../../registration/registry.js';
import type { Rule } from '../finding.js';
import { distinctPoints, nounOf, subjectOf } from '../wording.js';

interface Shape {
  readonly noun: string;
  /** Has the members that the form gives. */
  readonly sample: object;
  /** A type with one of these members may be used in just the way that the form allows. */
  readonly uses: readonly PropertyKey[];
}

interface Type {
  readonly prototype?: object;
}

const FUNCTION: Shape = { noun: 'a function', sample: Function.prototype, uses: [] };
const SHAPES: Readonly<Record<string, Shape | undefined>> = {
  all: { noun: 'an array', sample: [], uses: [Symbol.iterator, 'then'] },
  lazy: { noun: 'a Lazy', sample: { value: 0, isCreated: 0 }, uses: ['value'] },
  owned: { noun: 'an Owned', sample: { value: 0, dispose: 0 }, uses: ['value'] },
  factory: FUNCTION,
  asyncFactory: FUNCTION,
  current: FUNCTION,
};

const PRIMITIVES = new Map<string | undefined, Type>(
  [String, Number, Boolean, Symbol, BigInt].map((type) => [type.name.toLowerCase(), type]),
);
const isPrimitive = (type: Type): boolean => PRIMITIVES.has(erasedNameOf(type)?.toLowerCase());

interface Contradiction {
  readonly given: string;
  readonly isCertain: boolean;
}

/** An `@Inject` that gives something else than the type of its parameter or property says. */
export const contradiction: Rule = ({ batch, pathTo, report }) => {
  const injected = (point: InjectionPoint): unknown =>
    point.clues?.isInjected ? point.slot : undefined;
  for (const [service, point] of distinctPoints(batch.withClues, injected)) {
    const key = keyIn(point.dependency);
    // A record has no one key to judge by.
    if (key === undefined) continue;
    const to = service.edges.find((edge) => edge.point === point)?.to;
    const sample = to && sampleOf(behindAliases(to));
    const type = declaredType(point.clues!, key, sample);
    if (type === undefined) continue;
    const shape = shapeOf(point.dependency);
    const found = shape ? judgeForm(shape, type, key, sample) : judgeInstance(to, point, type);
    if (found === undefined) continue;
    report({
      severity: found.isCertain ? 'problem' : 'warning',
      code: 'INVALID_REGISTRATION',
      cause: `@Inject gives ${subjectOf(service, point)} ${found.given}, but its type is ${point.clues!.slot?.type ?? nameOf(type)}.`,
      path: pathTo(service),
      fix: `change the dependency, or give the ${nounOf(point)} the type of ${found.given}.${found.isCertain ? '' : ' If it is meant, list it in deps.'}`,
    });
  }
};

/** An object that inherits as the service does, where that is known. A factory could give anything. */
function sampleOf({ recipe, target }: Service): object | undefined {
  if (recipe === 'class') return Object.create((target as Type).prototype ?? null) as object;
  return recipe === 'value' && typeof target === 'object' ? (target ?? undefined) : undefined;
}

const FUNCTION_TYPE = /^\([^()]*\) ?=>/;

/** The plugin gives a type that is not the dependency only as text. */
function declaredType(
  { emitted, slot }: Clues,
  key: unknown,
  sample: object | undefined,
): Type | undefined {
  if (typeof emitted === 'function')
    return erasedNameOf(emitted) === 'Object' ? undefined : emitted;
  const text = slot?.type ?? '';
  if (/^[\w$.]+\[\]$/.test(text)) return Array;
  if (FUNCTION_TYPE.test(text)) return Function;
  if (typeof key === 'function' && nameOf(key) === text) return key;
  let type: object | undefined = sample?.constructor;
  while (typeof type === 'function' && nameOf(type) !== text) type = baseOf(type);
  return typeof type === 'function' && !erasedNameOf(type) ? type : PRIMITIVES.get(text);
}

function shapeOf(dependency: unknown): Shape | undefined {
  const read = readForwardRefs(dependency);
  const kind = kindOf(read);
  return kind === 'optional' ? shapeOf((read as FormData).inner) : SHAPES[kind!];
}

function judgeForm(
  shape: Shape,
  type: Type,
  key: unknown,
  sample: object | undefined,
): Contradiction | undefined {
  const { prototype = {} } = type;
  const given = shape.noun;
  const name = erasedNameOf(type);
  if (name === 'Function' && shape === FUNCTION) return undefined;
  if (name === 'Array' && Array.isArray(shape.sample)) return undefined;
  const isOfKey =
    type === key ||
    Object.prototype.isPrototypeOf.call(prototype, (key as Type | undefined)?.prototype as object);
  if (isOfKey || isPrimitive(type)) return { given, isCertain: true };
  // Fields do not show on a class, but what the form wraps may be just what the type names.
  if (Object.prototype.isPrototypeOf.call(prototype, sample!))
    return { given, isCertain: !shape.uses.some((member) => member in sample!) };
  if (membersOf(prototype).every((member) => member in shape.sample)) return undefined;
  // `Function` is also emitted for a class from `import type`, which could be of any shape.
  const mayWork = name === 'Function' || shape.uses.some((member) => member in prototype);
  return { given, isCertain: !mayWork };
}

function membersOf(prototype: object): string[] {
  const above = Object.getPrototypeOf(prototype) as object | null;
  return above === null ? [] : [...Object.getOwnPropertyNames(prototype), ...membersOf(above)];
}

/** A value or a factory could give anything; only what a class gives is known. */
function judgeInstance(
  to: Service | undefined,
  point: InjectionPoint,
  type: Type,
): Contradiction | undefined {
  if (to?.recipe !== 'class') return undefined;
  const prototype = Object((to.target as Type).prototype) as object;
  if (erasedNameOf(type) === 'Function') {
    // It is also emitted for a class from `import type`, which goes with a token far more often.
    const text = point.clues!.slot?.type;
    const isFunction = text === undefined ? to.key === to.target : FUNCTION_TYPE.test(text);
    return isFunction && !('apply' in prototype)
      ? { given: `one ${to.implementation}`, isCertain: false }
      : undefined;
  }
  const isList = Symbol.iterator in prototype;
  return isPrimitive(type) || (erasedNameOf(type) === 'Array' && !isList)
    ? { given: `one ${to.implementation}`, isCertain: true }
    : undefined;
}
