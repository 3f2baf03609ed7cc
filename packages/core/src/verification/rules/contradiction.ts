import type { FormData } from '../../keys/forms.js';
import { nameOf } from '../../keys/key.js';
import { kindOf } from '../../keys/shared.js';
import { erasedNameOf, type Ask, type Clues } from '../../metadata/ask.js';
import type { Service } from '../../plan/plan.js';
import { keyIn } from '../../plan/wiring.js';
import { readForwardRefs } from '../../registration/registry.js';
import { distinctAsks, nounOf, subjectOf } from '../asks.js';
import type { Rule } from '../finding.js';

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
export const contradiction: Rule = ({ batch, pathTo, report, warn }) => {
  const injected = (ask: Ask): unknown => (ask.clues?.isInjected ? ask.slot : undefined);
  for (const [service, ask] of distinctAsks(batch.withClues, injected)) {
    const key = keyIn(ask.dependency);
    const type = declaredType(ask.clues!, key);
    if (type === undefined) continue;
    const shape = shapeOf(ask.dependency);
    const found = shape ? judgeForm(shape, type, key) : judgeInstance(service, ask, type);
    if (found === undefined) continue;
    (found.isCertain ? report : warn)({
      code: 'INVALID_REGISTRATION',
      cause: `@Inject gives ${subjectOf(service, ask)} ${found.given}, but its type is ${ask.clues!.slot?.type ?? nameOf(type)}.`,
      path: pathTo(service),
      fix: `change the dependency, or give the ${nounOf(ask)} the type of ${found.given}.`,
    });
  }
};

/** The plugin gives a type that is not the dependency only as text. */
function declaredType({ emitted, slot }: Clues, key: unknown): Type | undefined {
  if (typeof emitted === 'function')
    return erasedNameOf(emitted) === 'Object' ? undefined : emitted;
  const text = slot?.type ?? '';
  if (/^[\w$.]+\[\]$/.test(text)) return Array;
  return typeof key === 'function' && nameOf(key) === text ? key : PRIMITIVES.get(text);
}

function shapeOf(dependency: unknown): Shape | undefined {
  const read = readForwardRefs(dependency);
  const kind = kindOf(read);
  return kind === 'optional' ? shapeOf((read as FormData).inner) : SHAPES[kind!];
}

function judgeForm(shape: Shape, type: Type, key: unknown): Contradiction | undefined {
  const { prototype = {} } = type;
  const given = shape.noun;
  const name = erasedNameOf(type);
  if (name === 'Function' && shape === FUNCTION) return undefined;
  if (name === 'Array' && Array.isArray(shape.sample)) return undefined;
  const isOfKey =
    type === key ||
    Object.prototype.isPrototypeOf.call(prototype, (key as Type | undefined)?.prototype as object);
  if (isOfKey || isPrimitive(type)) return { given, isCertain: true };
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
function judgeInstance({ edges }: Service, ask: Ask, type: Type): Contradiction | undefined {
  const to = edges.find((edge) => edge.ask === ask)?.to;
  if (to?.recipe !== 'class') return undefined;
  const isList = Symbol.iterator in Object((to.target as Type).prototype);
  return isPrimitive(type) || (erasedNameOf(type) === 'Array' && !isList)
    ? { given: `one ${to.implementation}`, isCertain: true }
    : undefined;
}
