// What @tenon-di/compiler attaches to a class. Compiled code is stored, so this shape may
// only gain optional fields.

const COMPILED = Symbol.for('tenon.compiled.v1');

export type CompiledForm = 'optional' | 'all' | 'lazy' | 'owned' | 'factory' | 'asyncFactory';

/** A constructor parameter or a property. */
export interface CompiledSlot {
  readonly name: string;
  readonly line?: number;
  /** The type as it was written. */
  readonly type?: string;
  /** Reads the value that has the type's name. It may throw, or give something that is no key. */
  readonly key?: () => unknown;
  /** Outermost first. */
  readonly forms?: readonly CompiledForm[];
  readonly hasDefault?: boolean;
  /** Set on a parameter after a default one, if its type rules out `undefined`. */
  readonly isRequired?: boolean;
  /** Those of the key's type, spelled so that equal types are likely to be equal text. */
  readonly typeArguments?: string;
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
