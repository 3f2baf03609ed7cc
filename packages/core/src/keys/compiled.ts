// What @tenon-di/compiler attaches to a class. Compiled code is stored, so this shape may
// only gain optional fields.

const COMPILED = Symbol.for('tenon.compiled.v1');

export type CompiledForm = 'optional' | 'all' | 'lazy' | 'owned' | 'factory' | 'asyncFactory';

/** What a type asks for. */
export interface CompiledType {
  /** Reads the value that has the type's name. It may throw, or give something that is no key. */
  readonly key?: () => unknown;
  /** Outermost first. */
  readonly forms?: readonly CompiledForm[];
  /** Reads the class that is the one type argument of the key's type. */
  readonly typeArgument?: () => unknown;
  /** For each factory among the forms: reads the values that have the names of its parameters' types. */
  readonly parameters?: readonly (readonly (() => unknown)[])[];
}

/** A constructor parameter or a property. */
export interface CompiledSlot extends Omit<CompiledType, 'parameters'> {
  readonly name: string;
  readonly line?: number;
  /** The type as it was written. */
  readonly type?: string;
  /** In place of `key`, for a function type with parameters: a core that knows none must not call it. */
  readonly call?: CompiledType;
  /** Whether the key is an abstract class. */
  readonly isAbstract?: boolean;
  readonly hasDefault?: boolean;
  /** Set on a parameter after a default one, if its type rules out `undefined`. */
  readonly isRequired?: boolean;
  /** Those of the key's type, spelled so that equal types are likely to be equal text. */
  readonly typeArguments?: string;
  /** Set in their place if there is no such spelling, as for a type parameter. */
  readonly hasTypeArguments?: boolean;
}

export interface CompiledClass {
  readonly name: string;
  readonly file?: string;
  readonly isAbstract?: boolean;
  /** If a decorator could put another class in its place: reads what its name stands for in the end. */
  readonly self?: () => unknown;
  /** Absent if the class declares no constructor. */
  readonly parameters?: readonly CompiledSlot[];
  readonly properties?: readonly CompiledSlot[];
}

export function compiledOf(type: object): CompiledClass | undefined {
  if (!Object.hasOwn(type, COMPILED)) return undefined;
  return (type as Record<symbol, () => CompiledClass>)[COMPILED]!();
}
