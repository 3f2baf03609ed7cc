import type { TSFunctionType, TSType, TSTypeReference } from 'oxc-parser';
import type { Follower } from '../project/follow.js';
import { pathOf, typeOf, type Alias, type Names } from '../syntax/names.js';

type Form = 'optional' | 'all' | 'lazy' | 'owned' | 'factory' | 'asyncFactory';

/** The name of a type, with the names that are in force where it is written. */
export interface Reference {
  readonly type: TSTypeReference;
  readonly names: Names;
}

/** What a type asks for: forms, outermost first, around the value that has the type's name. */
export interface Dependency {
  readonly forms: readonly Form[];
  readonly key: Reference;
  /** For each factory among the forms, the types of its parameters. */
  readonly parameters: readonly (readonly Reference[])[];
}

export const wrap = (form: Form, inner: Dependency | undefined): Dependency | undefined =>
  inner &&
  (form === 'optional' && inner.forms[0] === form
    ? inner
    : { ...inner, forms: [form, ...inner.forms] });

/** `undefined` if the type can stand for no dependency. */
export function dependencyOf(
  type: TSType,
  names: Names,
  follower: Follower,
): Dependency | undefined {
  const of = (inner: TSType): Dependency | undefined => dependencyOf(inner, names, follower);
  switch (type.type) {
    case 'TSArrayType':
      return wrap('all', of(type.elementType));
    case 'TSTypeOperator':
      return type.operator === 'readonly' ? of(type.typeAnnotation) : undefined;
    case 'TSUnionType': {
      const [only, ...others] = type.types.filter((member) => member.type !== 'TSUndefinedKeyword');
      const inner = only && others.length === 0 ? of(only) : undefined;
      return type.types.length === 1 ? inner : wrap('optional', inner);
    }
    case 'TSFunctionType': {
      const parameters = parametersOf(type, names);
      if (parameters === undefined || type.typeParameters) return undefined;
      const result = type.returnType.typeAnnotation;
      const [generic, argument] = globalGenericOf(result, names);
      const made =
        generic === 'Promise' ? wrap('asyncFactory', of(argument!)) : wrap('factory', of(result));
      return made && { ...made, parameters: [parameters, ...made.parameters] };
    }
    case 'TSTypeReference': {
      const argument = onlyArgumentOf(type);
      const form =
        argument &&
        (GLOBAL_FORMS.get(globalGenericOf(type, names)[0]) ??
          TENON_FORMS.get(follower.tenonExport(names, pathOf(type.typeName))));
      return form ? wrap(form, of(argument)) : { forms: [], key: { type, names }, parameters: [] };
    }
    case 'TSImportType': {
      const { qualifier, source, typeArguments, start, end } = type;
      if (!qualifier) return undefined;
      return dependencyOf(
        { type: 'TSTypeReference', typeName: qualifier, typeArguments, start, end },
        names.withImport(pathOf(qualifier)[0]!, source.value),
        follower,
      );
    }
    default:
      return undefined;
  }
}

const GLOBAL_FORMS = new Map<string | undefined, Form>([
  ['Array', 'all'],
  ['ReadonlyArray', 'all'],
]);
const TENON_FORMS = new Map<string | undefined, Form>([
  ['Lazy', 'lazy'],
  ['Owned', 'owned'],
]);

/** `undefined` unless each is required, and its type is a plain name. */
function parametersOf({ params }: TSFunctionType, names: Names): Reference[] | undefined {
  const references: Reference[] = [];
  for (const parameter of params) {
    const type = typeOf(parameter);
    const isThis = parameter.type === 'Identifier' && parameter.name === 'this';
    const isRequired =
      parameter.type !== 'RestElement' && !(parameter as { optional?: boolean }).optional;
    if (isThis || !isRequired || type?.type !== 'TSTypeReference' || type.typeArguments)
      return undefined;
    references.push({ type, names });
  }
  return references;
}

export const onlyArgumentOf = ({ typeArguments }: TSTypeReference): TSType | undefined =>
  typeArguments?.params.length === 1 ? typeArguments.params[0] : undefined;

/** The name of a global type that has one argument, and that argument. */
export function globalGenericOf(type: TSType, names: Names): [string, TSType] | [] {
  if (type.type !== 'TSTypeReference') return [];
  const path = pathOf(type.typeName);
  const argument = onlyArgumentOf(type);
  return argument && names.type(path[0] ?? '') === undefined ? [path.join('.'), argument] : [];
}

/** Whether `undefined` may be of this type, as far as its syntax tells. */
export function admitsUndefined(
  type: TSType | undefined,
  names: Names,
  seen: Alias[] = [],
): boolean {
  if (type === undefined) return true;
  if (type.type === 'TSUnionType')
    return type.types.some((each) => admitsUndefined(each, names, seen));
  if (type.type !== 'TSTypeReference')
    return /^TS(Undefined|Void|Any|Unknown)Keyword$/.test(type.type);
  const alias = names.aliasOf(pathOf(type.typeName));
  return (
    alias !== undefined &&
    !seen.includes(alias) &&
    admitsUndefined(alias.type, alias.names, [...seen, alias])
  );
}
