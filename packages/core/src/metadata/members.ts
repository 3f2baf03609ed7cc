import { compiledOf } from '../keys/compiled.js';
import type { AbstractClass } from '../keys/types.js';
import {
  baseOf,
  memberAnnotationsOf,
  OWN_TYPE,
  type Annotations,
  type InitAnnotation,
  type PropertyAnnotation,
} from './annotations.js';
import { ask, fromCompiled, fromEmitted, fromInject, type Ask } from './ask.js';

export interface Members {
  readonly properties: readonly { readonly ask: Ask; readonly set: PropertyAnnotation['set'] }[];
  readonly inits: readonly InitAnnotation[];
}

export const NO_MEMBERS: Members = { properties: [], inits: [] };

/** The injected properties and `@Init()` methods of a class and its ancestors, base first. */
export function readMembers(type: AbstractClass): Members {
  const base = baseOf(type);
  const inherited = base === undefined ? NO_MEMBERS : readMembers(base);
  const own = memberAnnotationsOf(type);
  return own?.properties || own?.inits ? extend(inherited, type, own) : inherited;
}

function extend(
  inherited: Members,
  type: AbstractClass,
  { properties = [], inits = [] }: Annotations,
): Members {
  const redeclares = (
    list: readonly (PropertyAnnotation | InitAnnotation)[],
    name: unknown,
  ): boolean => list.some((member) => member.name === name && !member.isPrivate);
  return {
    properties: [
      ...inherited.properties.filter(({ ask }) => !redeclares(properties, ask.slot)),
      ...properties.map((property) => ({ ask: readProperty(type, property), set: property.set })),
    ],
    inits: [...inherited.inits.filter(({ name }) => !redeclares(inits, name)), ...inits],
  };
}

function readProperty(type: AbstractClass, { name, dependency }: PropertyAnnotation): Ask {
  const property = ask(type, name);
  const slot = compiledOf(type)?.properties?.find((compiled) => compiled.name === name);
  const prototype = type.prototype as object;
  if (dependency !== OWN_TYPE) fromInject(property, dependency);
  else if (slot !== undefined) fromCompiled(property, slot);
  else if (Reflect.hasOwnMetadata('design:type', prototype, name)) {
    fromEmitted(property, Reflect.getOwnMetadata('design:type', prototype, name));
  } else property.gap = { why: 'undescribed' };
  return property;
}
