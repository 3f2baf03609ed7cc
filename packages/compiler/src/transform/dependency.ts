import type { TSType, TSTypeReference } from 'oxc-parser';
import { pathOf, tenonExport, type Alias, type Binding, type Names } from './names.js';

type Form = 'optional' | 'all' | 'lazy' | 'owned' | 'factory' | 'asyncFactory';

/** What a type asks for: forms, outermost first, around the value that has the type's name. */
export interface Dependency {
  readonly forms: readonly Form[];
  readonly path: readonly string[];
  /** Where the first name of the path is declared; `undefined` for a global. */
  readonly binding: Binding | undefined;
  /** The type that names the key, with the names that are in force there. */
  readonly reference: { readonly type: TSTypeReference; readonly names: Names };
}

export const wrap = (form: Form, inner: Dependency | undefined): Dependency | undefined =>
  inner &&
  (form === 'optional' && inner.forms[0] === form
    ? inner
    : { ...inner, forms: [form, ...inner.forms] });

/** `undefined` if the type can stand for no dependency. */
export function dependencyOf(type: TSType, names: Names): Dependency | undefined {
  switch (type.type) {
    case 'TSArrayType':
      return wrap('all', dependencyOf(type.elementType, names));
    case 'TSTypeOperator':
      return type.operator === 'readonly' ? dependencyOf(type.typeAnnotation, names) : undefined;
    case 'TSUnionType': {
      const [only, ...others] = type.types.filter((member) => member.type !== 'TSUndefinedKeyword');
      const inner = only && others.length === 0 ? dependencyOf(only, names) : undefined;
      return type.types.length === 1 ? inner : wrap('optional', inner);
    }
    case 'TSFunctionType': {
      if (type.params.length > 0 || type.typeParameters) return undefined;
      const result = type.returnType.typeAnnotation;
      const [generic, argument] = genericOf(result, names);
      return generic === 'Promise'
        ? wrap('asyncFactory', dependencyOf(argument!, names))
        : wrap('factory', dependencyOf(result, names));
    }
    case 'TSTypeReference': {
      const [generic, argument] = genericOf(type, names);
      const form = FORMS.get(generic);
      return form ? wrap(form, dependencyOf(argument!, names)) : named(type, names);
    }
    default:
      return undefined;
  }
}

const FORMS = new Map<string | undefined, Form>([
  ['Array', 'all'],
  ['ReadonlyArray', 'all'],
  ['tenon.Lazy', 'lazy'],
  ['tenon.Owned', 'owned'],
]);

/** The name of a global or Tenon type that has one argument, and that argument. */
export function genericOf(type: TSType, names: Names): [string, TSType] | [] {
  if (type.type !== 'TSTypeReference' || type.typeArguments?.params.length !== 1) return [];
  const [first = '', ...members] = pathOf(type.typeName);
  const binding = names.type(first);
  const name =
    binding === undefined
      ? [first, ...members].join('.')
      : `tenon.${tenonExport(binding, members)}`;
  return [name, type.typeArguments.params[0]!];
}

function named(reference: TSTypeReference, names: Names): Dependency | undefined {
  const path = pathOf(reference.typeName);
  const [first] = path;
  if (first === undefined) return undefined;
  const type = names.type(first);
  if (type?.kind === 'type-parameter') return undefined;
  // The nearest value of that name: the class itself, or a token beside an interface.
  const binding = names.value(first);
  return type !== undefined && binding === undefined
    ? undefined
    : { forms: [], path, binding, reference: { type: reference, names } };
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
