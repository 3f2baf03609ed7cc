import type { TSType } from 'oxc-parser';
import { pathOf, type Alias, type Names } from '../syntax/names.js';
import { globalGenericOf, type Dependency } from './dependency.js';

/** A string, or a name with its dots. */
const WORD = /(["'`])(.*?)\1|[\p{ID_Continue}$.]+/gu;

/**
 * The type arguments of a dependency's key, spelled so that one type is likely to be one text in
 * every file. `undefined` if there are none, or if they could be any type
 * or have several spellings.
 */
export function spellTypeArguments({ key }: Dependency, code: string): string | undefined {
  const spelled = key.type.typeArguments?.params.map((type) => spell(type, key.names, code));
  return spelled?.includes(undefined) ? undefined : spelled?.join(', ');
}

/** `any` and `unknown` ask for nothing in particular. */
export const hasTypeArguments = ({ key }: Dependency): boolean =>
  key.type.typeArguments?.params.some(({ type }) => !/^TS(Any|Unknown)Keyword$/.test(type)) ===
  true;

function spell(type: TSType, names: Names, code: string, seen: Alias[] = []): string | undefined {
  if (type.type === 'TSUnionType') {
    const members = type.types.map((member) => spell(member, names, code, seen));
    return members.includes(undefined) ? undefined : members.sort().join(' | ');
  }
  const list = listOf(type, names);
  if (list !== undefined) {
    const item = spell(list, names, code, seen);
    return item && (item.includes(' ') ? `(${item})[]` : `${item}[]`);
  }
  const isName = type.type === 'TSTypeReference' && !type.typeArguments;
  const alias = isName ? names.aliasOf(pathOf(type.typeName)) : undefined;
  // Other files know an alias of a structure by its name, and one of a name may be private to this.
  if (alias?.type.type === 'TSTypeReference' && !alias.type.typeArguments && !seen.includes(alias))
    return spell(alias.type, alias.names, code, [...seen, alias]);

  let isOpen = false;
  const text = code.slice(type.start, type.end).replace(WORD, (word, quote, content: string) => {
    if (quote !== undefined) return `'${content}'`;
    const [first = '', ...members] = word.split('.');
    const binding = names.type(first);
    isOpen ||= binding?.kind === 'type-parameter' || word === 'any' || word === 'unknown';
    // Other files would know it by its name, and this one also by what it stands for.
    const aliased = names.aliasOf([first, ...members])?.type;
    isOpen ||= aliased !== undefined && aliased.type !== 'TSTypeLiteral';
    // Deeper inside, an array could be spelled either way.
    isOpen ||= binding === undefined && /^(Readonly)?Array$/.test(word);
    const exported = binding?.kind === 'import' ? binding.path[0] : undefined;
    return members.at(-1) ?? (exported === 'default' ? word : (exported ?? word));
  });
  return isOpen ? undefined : respace(text);
}

/** The type of the items, if this is an array in any spelling. */
function listOf(type: TSType, names: Names): TSType | undefined {
  if (type.type === 'TSArrayType') return type.elementType;
  if (type.type === 'TSTypeOperator')
    return type.operator === 'readonly' ? listOf(type.typeAnnotation, names) : undefined;
  const [generic, item] = globalGenericOf(type, names);
  return generic === 'Array' || generic === 'ReadonlyArray' ? item : undefined;
}

/** Only a space between two words means something; one after a comma is for the reader. */
const respace = (text: string): string =>
  text
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\p{ID_Continue}$ ]) ?/gu, '$1')
    .replaceAll(';}', '}')
    .replaceAll(',', ', ');
