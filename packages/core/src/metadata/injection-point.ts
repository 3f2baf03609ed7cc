import { isNative } from '../keys/classes.js';
import { compiledOf, type CompiledSlot, type CompiledType } from '../keys/compiled.js';
import { callable, faultInList, form } from '../keys/forms.js';
import { isKey, nameOf } from '../keys/key.js';
import { namedKey } from '../keys/named.js';
import type { ForeignRequest } from './foreign.js';

/** Why a parameter or property has no usable dependency. */
export type Gap =
  | { readonly why: 'undescribed' | 'undefined-inject' | 'forward-ref' | 'abstract' }
  /** Arguments go on to a class inside a function, which may need none. */
  | { readonly why: 'hidden' }
  /** A base class may do without it. With no gap of its own, nothing provides its key. */
  | { readonly why: 'passed-on'; readonly gap?: Gap }
  /** The source does not show where arguments go; `isGiven` if it gets those of its base. */
  | { readonly why: 'unfollowed'; readonly isGiven: boolean }
  /** A mixer took these members over without their decorators. */
  | { readonly why: 'mixed'; readonly names: readonly string[] }
  | { readonly why: 'emitted'; readonly type: unknown }
  | { readonly why: 'compiled'; readonly type: string | undefined };

/** What else is known of a parameter or property, which may speak against its dependency. */
export interface Clues {
  /** Whether `@Inject` named the dependency, and not the type. */
  readonly isInjected?: boolean;
  /** Whether it is that of a base class, which may do without it. */
  readonly isPassedOn?: boolean;
  readonly emitted?: unknown;
  readonly slot?: CompiledSlot | undefined;
  /** For `Repository<User>`: the dependency with `named(Repository, User)`, if that is provided. */
  readonly specific?: unknown;
  readonly foreign?: readonly ForeignRequest[];
}

/** One thing that a constructor, property or factory asks for. */
export interface InjectionPoint {
  /** The class that declares it; `undefined` for a factory. */
  readonly declarer: object | undefined;
  /** A parameter's index, or a property's name. */
  readonly slot: number | string | symbol;
  /** `undefined` if there is a gap, or if the default value is to apply. */
  dependency: unknown;
  /** If nothing provides the key, pass `undefined`, so that the default value applies. */
  hasDefault: boolean;
  gap: Gap | undefined;
  clues: Clues | undefined;
}

export function newPoint(
  declarer: object | undefined,
  slot: InjectionPoint['slot'],
  dependency?: unknown,
): InjectionPoint {
  return { declarer, slot, dependency, hasDefault: false, gap: undefined, clues: undefined };
}

export const pointsOfDeps = (
  declarer: object | undefined,
  deps: readonly unknown[],
): InjectionPoint[] => deps.map((dependency, index) => newPoint(declarer, index, dependency));

/** Stands for all the parameters of a class whose constructor cannot be read, or cannot be used. */
export const gapIn = (type: object, gap: Gap): InjectionPoint => ({ ...newPoint(type, 0), gap });

const ERASED = new Set([
  'Object',
  'Function',
  'Array',
  'Promise',
  'String',
  'Number',
  'Boolean',
  'Symbol',
  'BigInt',
]);

/** The name of a built-in that compilers emit for a whole kind of types. */
export const erasedNameOf = (type: unknown): string | undefined =>
  typeof type === 'function' && ERASED.has(type.name) && isNative(type) ? type.name : undefined;

const isErased = (type: unknown): boolean => !isKey(type) || erasedNameOf(type) !== undefined;

export function fromInject(
  target: InjectionPoint,
  dependency: unknown,
  { emitted, slot }: Clues,
): void {
  target.dependency = dependency;
  if (dependency === undefined) target.gap = { why: 'undefined-inject' };
  else if (emitted ?? slot) target.clues = { isInjected: true, emitted, slot };
}

export function fromEmitted(target: InjectionPoint, type: unknown): void {
  // Besides a class, this can be a token: swc and Vite emit the constant named like an interface.
  if (!isErased(type)) target.dependency = type;
  else target.gap = { why: 'emitted', type };
}

export function fromCompiled(target: InjectionPoint, slot: CompiledSlot): void {
  const type: CompiledType = slot.call ?? slot;
  const key = readValue(type.key);
  target.dependency = isErased(key) ? undefined : withForms(key, type);
  if (target.dependency === undefined) {
    target.gap = { why: 'compiled', type: slot.type };
    return;
  }
  const name = readValue(type.typeArgument);
  if (typeof name === 'function')
    target.clues = { slot, specific: withForms(namedKey(key, name), type) };
  else if (slot.typeArguments !== undefined || slot.hasTypeArguments) target.clues = { slot };
}

function readValue(read: (() => unknown) | undefined): unknown {
  try {
    return read?.();
  } catch (error) {
    // A type with no value of its name. Anything else is a real failure.
    if (!/^(Reference|Type)Error$/.test((error as Error).name)) throw error;
    return undefined;
  }
}

/** `undefined` if a function type has a parameter that no factory could supply. */
function withForms(key: unknown, { forms = [], parameters = [] }: CompiledType): unknown {
  const lists = parameters.map((list) => list.map(readValue));
  let dependency = key;
  for (const kind of [...forms].reverse()) {
    const list = kind === 'factory' || kind === 'asyncFactory' ? lists.pop() : undefined;
    if (list && faultInList(dependency, list)) return undefined;
    dependency = list ? callable(kind, dependency, list) : form(kind, dependency);
  }
  return dependency;
}

/** As in `Signup(mailer) at src/signup.ts:6`, if the compiler package built the class. */
export function locationOf({ declarer, slot }: InjectionPoint): string | undefined {
  const compiled = declarer && compiledOf(declarer);
  const isParameter = typeof slot === 'number';
  const found = isParameter
    ? compiled?.parameters?.[slot]
    : compiled?.properties?.find(({ name }) => name === slot);
  if (found === undefined) return undefined;
  const label = nameOf(declarer) + (isParameter ? `(${found.name})` : `.${found.name}`);
  return compiled?.file === undefined ? label : `${label} at ${compiled.file}:${found.line}`;
}
