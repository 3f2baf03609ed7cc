import type {
  AccessorProperty,
  Class,
  ClassElement,
  Decorator,
  MethodDefinition,
  Node,
  ParamPattern,
  PropertyDefinition,
  TSType,
} from 'oxc-parser';
import type { Follower } from '../project/follow.js';
import { pathOf, typeOf, type Names } from '../syntax/names.js';
import { admitsUndefined, dependencyOf, wrap, type Dependency } from './dependency.js';

/** A constructor parameter or an injected property. */
export interface Slot {
  readonly name: string;
  /** Where its name is written. */
  readonly offset: number;
  readonly type: TSType | undefined;
  /** Absent if the type gives none, or if `@Inject` or `deps` says what is wanted. */
  readonly dependency: Dependency | undefined;
  readonly hasDefault: boolean;
  /** Whether a caller has to pass something other than `undefined`. */
  readonly isRequired: boolean;
}

export interface FoundClass {
  readonly node: Class;
  readonly isInjectable: boolean;
  /** Absent if the class declares no constructor. */
  readonly parameters: Slot[] | undefined;
  readonly properties: Slot[];
  /** Whether it has a decorator that is not Tenon's, which may put another class in its place. */
  readonly mayBeWrapped: boolean;
}

/** The arguments of Tenon's decorator `name`, if it is among `decorators`. */
function argumentsOf(
  name: string,
  decorators: Decorator[] | undefined,
  names: Names,
  follower: Follower,
): Node[] | undefined {
  for (const { expression } of decorators ?? []) {
    if (expression.type !== 'CallExpression') continue;
    if (follower.tenonExport(names, pathOf(expression.callee)) === name)
      return expression.arguments;
  }
  return undefined;
}

const keyText = (key: Node): string | undefined =>
  key.type === 'Identifier'
    ? key.name
    : key.type === 'PrivateIdentifier'
      ? `#${key.name}`
      : key.type === 'Literal'
        ? String(key.value)
        : undefined;

/** `undefined` if none of Tenon's decorators is on the class or in it. */
export function readClass(node: Class, names: Names, follower: Follower): FoundClass | undefined {
  const injectable = argumentsOf('Injectable', node.decorators, names, follower);
  const [options] = injectable ?? [];
  const hasDeps =
    options?.type === 'ObjectExpression' &&
    options.properties.some((each) => each.type === 'Property' && keyText(each.key) === 'deps');
  let isOurs = injectable !== undefined;
  let parameters: Slot[] | undefined;
  const properties: Slot[] = [];

  for (const member of node.body.body) {
    if (member.type === 'MethodDefinition' && member.kind === 'constructor' && member.value.body) {
      parameters = member.value.params.map((parameter) => {
        const injected = argumentsOf('Inject', parameter.decorators, names, follower);
        isOurs ||= injected !== undefined;
        return readParameter(parameter, names, follower, !hasDeps && !injected?.length);
      });
    } else if (canBeInjected(member)) {
      const injected = argumentsOf('Inject', member.decorators, names, follower);
      if (injected === undefined) continue;
      isOurs = true;
      const name = keyText(member.key);
      if (member.computed || name === undefined) continue;
      const holder = member.type === 'MethodDefinition' ? member.value.params.at(-1) : member;
      const type = holder && typeOf(holder);
      properties.push({
        name,
        offset: member.key.start,
        type,
        dependency: injected.length > 0 ? undefined : read(type, member.optional, names, follower),
        hasDefault: false,
        isRequired: false,
      });
    }
  }
  const mayBeWrapped = node.decorators.length > (injectable ? 1 : 0);
  return isOurs
    ? { node, isInjectable: injectable !== undefined, parameters, properties, mayBeWrapped }
    : undefined;
}

const canBeInjected = (
  member: ClassElement,
): member is PropertyDefinition | AccessorProperty | MethodDefinition =>
  member.type === 'PropertyDefinition' ||
  member.type === 'AccessorProperty' ||
  (member.type === 'MethodDefinition' && member.kind === 'set');

function read(
  type: TSType | undefined,
  isOptional: boolean | undefined,
  names: Names,
  follower: Follower,
): Dependency | undefined {
  const dependency = type && dependencyOf(type, names, follower);
  return isOptional ? wrap('optional', dependency) : dependency;
}

function readParameter(
  parameter: ParamPattern,
  names: Names,
  follower: Follower,
  goesByType: boolean,
): Slot {
  const outer = parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  const typed = outer.type === 'AssignmentPattern' ? outer.left : outer;
  const target = typed.type === 'RestElement' ? typed.argument : typed;
  const type = typeOf(typed);
  const hasDefault = outer.type === 'AssignmentPattern' || outer.type === 'RestElement';
  // A rest parameter takes one item at most, as it does with emitted metadata.
  const asked =
    typed.type !== 'RestElement'
      ? type
      : type?.type === 'TSArrayType'
        ? type.elementType
        : undefined;
  return {
    name: keyText(target) ?? '{...}',
    offset: target.start,
    type,
    dependency: goesByType ? read(asked, typed.optional, names, follower) : undefined,
    hasDefault,
    isRequired: !hasDefault && !typed.optional && !admitsUndefined(type, names),
  };
}
