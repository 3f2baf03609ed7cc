import {
  visitorKeys,
  type AccessorProperty,
  type Class,
  type ClassElement,
  type Decorator,
  type MethodDefinition,
  type Node,
  type ParamPattern,
  type PropertyDefinition,
  type TSType,
} from 'oxc-parser';
import { admitsUndefined, dependencyOf, wrap, type Dependency } from './dependency.js';
import { Names, pathOf, tenonExport } from './names.js';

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
  /** Absent if the class declares no constructor. */
  readonly parameters: Slot[] | undefined;
  readonly properties: Slot[];
  /** Whether it has a decorator that is not Tenon's, which may put another class in its place. */
  readonly mayBeWrapped: boolean;
}

/** The classes that Tenon's decorators are on, at any depth. */
export function findClasses(program: Node, code: string): FoundClass[] {
  const found: FoundClass[] = [];
  const marks = Array.from(code.matchAll(/@/g), ({ index }) => index);
  // Most of a file has no decorator in it. One may stand before the `export` of its class.
  const mayBeDecorated = ({ type, start, end }: Node): boolean =>
    type === 'ClassDeclaration' ||
    type.startsWith('Export') ||
    marks.some((mark) => mark >= start && mark < end);

  const visit = (node: Node, outer: Names): void => {
    const names = outer.inside(node);
    const ours =
      (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') &&
      readClass(node, names);
    if (ours) found.push(ours);
    for (const key of visitorKeys[node.type] ?? []) {
      const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[
        key
      ];
      for (const each of Array.isArray(child) ? child : [child])
        if (each && mayBeDecorated(each)) visit(each, names);
    }
  };
  visit(program, new Names());
  return found;
}

/** The arguments of Tenon's decorator `name`, if it is among `decorators`. */
function argumentsOf(
  name: string,
  decorators: Decorator[] | undefined,
  names: Names,
): Node[] | undefined {
  for (const { expression } of decorators ?? []) {
    if (expression.type !== 'CallExpression') continue;
    const [first = '', ...members] = pathOf(expression.callee);
    if (tenonExport(names.value(first), members) === name) return expression.arguments;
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

function readClass(node: Class, names: Names): FoundClass | undefined {
  const injectable = argumentsOf('Injectable', node.decorators, names);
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
        const injected = argumentsOf('Inject', parameter.decorators, names);
        isOurs ||= injected !== undefined;
        return readParameter(parameter, names, !hasDeps && !injected?.length);
      });
    } else if (isInjectable(member)) {
      const injected = argumentsOf('Inject', member.decorators, names);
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
        dependency: injected.length > 0 ? undefined : read(type, member.optional, names),
        hasDefault: false,
        isRequired: false,
      });
    }
  }
  const mayBeWrapped = node.decorators.length > (injectable ? 1 : 0);
  return isOurs && !node.declare ? { node, parameters, properties, mayBeWrapped } : undefined;
}

const isInjectable = (
  member: ClassElement,
): member is PropertyDefinition | AccessorProperty | MethodDefinition =>
  member.type === 'PropertyDefinition' ||
  member.type === 'AccessorProperty' ||
  (member.type === 'MethodDefinition' && member.kind === 'set');

const typeOf = (node: Node): TSType | undefined =>
  (node as { typeAnnotation?: { typeAnnotation: TSType } | null }).typeAnnotation?.typeAnnotation;

function read(
  type: TSType | undefined,
  isOptional: boolean | undefined,
  names: Names,
): Dependency | undefined {
  const dependency = type && dependencyOf(type, names);
  return isOptional ? wrap('optional', dependency) : dependency;
}

function readParameter(parameter: ParamPattern, names: Names, goesByType: boolean): Slot {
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
    dependency: goesByType ? read(asked, typed.optional, names) : undefined,
    hasDefault,
    isRequired: !hasDefault && !typed.optional && !admitsUndefined(type, names),
  };
}
