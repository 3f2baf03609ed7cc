import { baseOf } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { isKey } from '../keys/key.js';
import type { AbstractClass } from '../keys/types.js';
import {
  annotationsOf,
  memberAnnotationsOf,
  OWN_TYPE,
  type Annotations,
  type InitAnnotation,
  type Mark,
  type PropertyAnnotation,
} from './annotations.js';
import { mixedInto } from './foreign.js';
import { declaredAs } from './injectable.js';
import {
  fromCompiled,
  fromEmitted,
  fromInject,
  gapIn,
  newPoint,
  type InjectionPoint,
} from './injection-point.js';
import { emittedParametersOf, hasOwnMetadata, ownMetadata } from './reflect.js';

interface Property {
  readonly point: InjectionPoint;
  readonly set: PropertyAnnotation['set'];
  /** Its name, if all that `set` does is to assign to that. */
  readonly assigns: PropertyKey | undefined;
  readonly isInterceptor?: boolean | undefined;
}

export interface Members {
  readonly properties: readonly Property[];
  readonly inits: readonly InitAnnotation[];
  readonly marks: readonly Mark[];
}

export const NO_MEMBERS: Members = { properties: [], inits: [], marks: [] };

/** The injected properties, `@Init()` methods and marks of a class and its ancestors, base first. */
export function readMembers(type: AbstractClass): Members {
  const base = baseOf(type);
  const inherited = base === undefined ? NO_MEMBERS : readMembers(base);
  const own = memberAnnotationsOf(type);
  if (!own?.properties && !own?.inits && !own?.marks) return inherited;
  // A Proxy shows the standard metadata of the class inside it as its own.
  return base && own === memberAnnotationsOf(base)
    ? inherited
    : extend(inherited, declarerOf(type), own);
}

/** The decorated members of classes that a mixer hid in a base of `type`, unless it declares them again. */
export function lostMembers(
  type: AbstractClass,
  { properties, inits, marks }: Members,
): InjectionPoint[] {
  const mixed = mixedInto(type);
  if (mixed.length === 0) return [];
  const known = [
    ...properties.map(({ point }) => point.slot),
    ...inits.map(({ name }) => name),
    ...marks.map(({ method }) => method),
  ];
  const names = mixed
    .map(annotationsOf)
    .flatMap((own) => [...(own?.properties ?? []), ...(own?.inits ?? []), ...(own?.marks ?? [])])
    .map((member) => ('name' in member ? member.name : member.method))
    .filter((name) => name !== undefined && !known.includes(name))
    .map(String);
  return names.length > 0 ? [gapIn(type, { why: 'mixed', names })] : [];
}

/** Standard decorators leave their metadata on what they put in the class's place. */
const declarerOf = (type: AbstractClass): AbstractClass =>
  (declaredAs(type) as AbstractClass | undefined) ?? type;

function extend(
  inherited: Members,
  type: AbstractClass,
  { properties = [], inits = [], marks = [] }: Annotations,
): Members {
  const redeclares = (
    list: readonly (PropertyAnnotation | InitAnnotation)[],
    name: unknown,
  ): boolean =>
    list.some((member) => member.name === name && (!member.isPrivate || 'isInterceptor' in member));
  const isReplaced = ({ marker, method, isPrivate }: Mark): boolean =>
    !isPrivate && marks.some((mark) => mark.marker === marker && mark.method === method);
  return {
    properties: [
      ...inherited.properties.filter(({ point }) => !redeclares(properties, point.slot)),
      ...properties.map((property): Property => {
        const point = readProperty(type, property);
        if (property.isInterceptor)
          return { point, set: property.set, assigns: undefined, isInterceptor: true };
        const mayKeep = !isKey(point.dependency) && isField(type, property);
        if (mayKeep) return { point, set: keepingInitialValue(property), assigns: undefined };
        return {
          point,
          set: property.set,
          assigns: property.isPrivate ? undefined : property.name,
        };
      }),
    ].sort((a, b) => Number(b.isInterceptor ?? 0) - Number(a.isInterceptor ?? 0)),
    marks: [...inherited.marks.filter((mark) => !isReplaced(mark)), ...marks],
    inits: [...inherited.inits.filter(({ name }) => !redeclares(inits, name)), ...inits],
  };
}

/** A setter has no initial value to keep, and its getter may not be safe to call yet. */
const isField = (type: AbstractClass, { name, isField }: PropertyAnnotation): boolean =>
  isField ?? Object.getOwnPropertyDescriptor(type.prototype, name)?.set === undefined;

/** A form may give `undefined`, which replaces no value. A private field cannot be read from here. */
function keepingInitialValue({
  name,
  isPrivate,
  set,
}: PropertyAnnotation): PropertyAnnotation['set'] {
  return (instance, value) => {
    const isKept =
      value === undefined &&
      (isPrivate || (instance as Record<string | symbol, unknown>)[name] !== undefined);
    if (!isKept) set(instance, value);
  };
}

function readProperty(
  type: AbstractClass,
  { name, dependency }: PropertyAnnotation,
): InjectionPoint {
  const property = newPoint(type, name);
  const slot = compiledOf(type)?.properties?.find((compiled) => compiled.name === name);
  const prototype = type.prototype as object;
  // Babel gives the type of a setter only as that of its parameter.
  const emitted =
    emittedParametersOf(prototype, name)?.[0] ?? ownMetadata('design:type', prototype, name);
  if (dependency !== OWN_TYPE) fromInject(property, dependency, { emitted, slot });
  else if (slot !== undefined) fromCompiled(property, slot);
  else if (emitted !== undefined || hasOwnMetadata('design:type', prototype, name))
    fromEmitted(property, emitted);
  else property.gap = { why: 'undescribed' };
  return property;
}
