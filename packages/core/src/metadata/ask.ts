import { compiledOf, type CompiledSlot } from '../keys/compiled.js';
import { form } from '../keys/forms.js';
import { isKey, nameOf } from '../keys/key.js';

/** Why a parameter or property has no usable dependency. */
export type Gap =
  | { readonly why: 'undescribed' | 'undefined-inject' | 'forward-ref' }
  | { readonly why: 'emitted'; readonly type: string }
  | { readonly why: 'compiled'; readonly type: string | undefined };

/** One thing that a constructor, property or factory asks for. */
export interface Ask {
  /** The class that declares it; `undefined` for a factory. */
  readonly declarer: object | undefined;
  /** A parameter's index, or a property's name. */
  readonly slot: number | string | symbol;
  /** `undefined` if there is a gap, or if the default value is to apply. */
  dependency: unknown;
  /** If nothing provides the key, pass `undefined`, so that the default value applies. */
  hasDefault: boolean;
  gap: Gap | undefined;
}

export function ask(declarer: object | undefined, slot: Ask['slot'], dependency?: unknown): Ask {
  return { declarer, slot, dependency, hasDefault: false, gap: undefined };
}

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

/** By name and source, since a class may come from another realm, as it does under Jest. */
function isErased(type: unknown): boolean {
  if (!isKey(type)) return true;
  if (typeof type !== 'function' || !ERASED.has(type.name)) return false;
  return Function.prototype.toString.call(type).includes('[native code]');
}

export function fromInject(target: Ask, dependency: unknown): void {
  target.dependency = dependency;
  if (dependency === undefined) target.gap = { why: 'undefined-inject' };
}

export function fromEmitted(target: Ask, type: unknown): void {
  // Besides a class, this can be a token: swc and Vite emit the constant named like an interface.
  if (!isErased(type)) target.dependency = type;
  else target.gap = { why: 'emitted', type: typeof type === 'function' ? type.name : 'undefined' };
}

export function fromCompiled(target: Ask, slot: CompiledSlot): void {
  let key: unknown;
  try {
    key = slot.key?.();
  } catch (error) {
    // A type with no value of its name. Anything else is a real failure.
    if (!/^(Reference|Type)Error$/.test((error as Error).name)) throw error;
  }
  if (isErased(key)) target.gap = { why: 'compiled', type: slot.type };
  else target.dependency = (slot.forms ?? []).reduceRight((inner, kind) => form(kind, inner), key);
}

/** As in `Signup(mailer) at src/signup.ts:6`, if the compiler package built the class. */
export function siteOf({ declarer, slot }: Ask): string | undefined {
  const compiled = declarer && compiledOf(declarer);
  const isParameter = typeof slot === 'number';
  const found = isParameter
    ? compiled?.parameters?.[slot]
    : compiled?.properties?.find(({ name }) => name === slot);
  if (found === undefined) return undefined;
  const label = nameOf(declarer) + (isParameter ? `(${found.name})` : `.${found.name}`);
  return compiled?.file === undefined ? label : `${label} at ${compiled.file}:${found.line}`;
}
