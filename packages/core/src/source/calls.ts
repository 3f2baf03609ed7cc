// The calls by which a constructor hands arguments to the class that it extends or wraps.
import { flatten, inside, splitAtCommas, type Token } from './tokens.js';

export interface Call {
  /** Its arguments. A list that is passed whole appears as a spread. */
  readonly items: readonly Token[][];
  /** The index after it in the flattened code. */
  readonly end: number;
}

/** The index after the group at `at`, in flattened code. */
export const endOf = (code: readonly Token[], at: number): number =>
  at + flatten([code[at]!]).length;

/** The index after the constructor that starts at `at`, if one does. */
function endOfConstructor(code: readonly Token[], at: number): number | undefined {
  if (code[at] !== 'constructor' || !inside('(', code[at + 1])) return undefined;
  const body = endOf(code, at + 1);
  return inside('{', code[body]) && endOf(code, body);
}

/** The calls of `super`, without those of a local class. */
export function superCalls(code: readonly Token[]): Call[] {
  const calls: Call[] = [];
  for (let at = 0; at < code.length; at = endOfConstructor(code, at) ?? at + 1) {
    const list = code[at] === 'super' ? inside('(', code[at + 1]) : undefined;
    if (list) calls.push({ items: splitAtCommas(list), end: endOf(code, at + 1) });
  }
  return calls;
}

/** The calls in a plain function that take one of `names` to a constructor. */
export function constructions(code: readonly Token[], names: readonly Token[]): Call[] {
  const calls: Call[] = [];
  for (let at = 1; at < code.length; at++) {
    const list = inside('(', code[at]);
    if (!list || !flatten(list).some((token) => names.includes(token))) continue;
    const items = constructedWith(code, at, splitAtCommas(list));
    if (items === undefined) continue;
    calls.push({ items, end: endOf(code, at) });
    at = endOf(code, at) - 1;
  }
  return calls;
}

/** `new C(a, b)`, or a helper that takes a list second or third, as `Reflect.construct` does. */
function constructedWith(
  code: readonly Token[],
  at: number,
  items: Token[][],
): Token[][] | undefined {
  const callee = code[at - 1];
  if (typeof callee !== 'string') return undefined;
  let start = at - 1;
  while (code[start - 1] === '.') start -= 2;
  if (code[start - 1] === 'new') return items;
  const isReturned = code[at - 2] === 'return' && /^[\w$]+$/.test(callee) && callee !== 'new';
  if (!isReturned && !/apply|construct|call_?super/i.test(callee)) return undefined;
  const list = itemsOf(items[/super/i.test(callee) ? 2 : 1] ?? []);
  // What is bound first is `this`.
  return code[at - 3] === 'bind' ? list.slice(1) : list;
}

const SOME_LIST: Token[] = ['...'];

/** The items of an array expression, as it is written or as a spread is compiled to ES5. */
function itemsOf(tokens: readonly Token[]): Token[][] {
  const [first, second, third, fourth] = tokens;
  const literal = inside('[', first);
  if (tokens.length === 1) return literal ? splitAtCommas(literal) : [['...', first!]];
  const parts = splitAtCommas(inside('(', tokens.length === 2 ? second : fourth) ?? []);
  if (tokens.length === 4 && third === 'concat') return [[first!], ...parts].flatMap(itemsOf);
  const isHelper =
    tokens.length === 2 &&
    typeof first === 'string' &&
    /^_+(spreadArray|read|to_?consumable_?array)$/i.test(first);
  return isHelper ? parts.slice(0, 2).flatMap(itemsOf) : [SOME_LIST];
}
