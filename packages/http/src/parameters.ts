// What a function does with an argument, as far as its source shows. Its length counts neither a
// rest parameter nor one with a default.
import {
  flatten,
  inside,
  isNative,
  sourceOf,
  splitAtCommas,
  tokenize,
  type Token,
} from '@tenon-di/core/internal';

export interface Callable {
  readonly name: string;
  readonly length: number;
}

export type Use =
  /** The function has no way to get it. */
  | 'none'
  /** It is bound, a proxy or native, and shows only its length. */
  | 'hidden'
  /** It comes by a rest parameter or `arguments`, as it does to a wrapper. */
  | 'any'
  /** It is destructured, or its default is a literal: so it is not meant to be a function. */
  | 'data'
  | 'unused'
  | 'read'
  | 'passed'
  | 'called';

/** By source, since each instance has its own copy of an arrow function in a field. */
const known = new Map<string, Use[]>();

export function useOf(fn: Callable, index: number): Use {
  // A test's mock takes any arguments, but only to record them.
  if ('mock' in fn) return index < fn.length ? 'passed' : 'none';
  if (isNative(fn)) return 'hidden';
  const source = sourceOf(fn);
  if (!known.has(source)) known.set(source, []);
  return (known.get(source)![index] ??= readUse(tokenize(source) ?? [], index));
}

export const takesNoArguments = (fn: Callable): boolean =>
  fn.length === 0 && useOf(fn, 0) === 'none';

/** Whether a callback is seen to pass an error on, as a `done` is. One that only tests it may go on all the same. */
export const takesError = (callback: Callable): boolean =>
  callback.length > 0 && ['passed', 'any'].includes(useOf(callback, 0));

function readUse(tokens: readonly Token[], index: number): Use {
  const at = tokens.findIndex((token, i) => inside('(', token) || tokens[i + 1] === '=');
  if (at < 0) return 'hidden';
  const parameters = splitAtCommas(inside('(', tokens[at]) ?? [tokens[at]!]);
  const body = tokens.slice(at + 1);
  const isArrow = body[0] === '=';
  if (!isArrow && flatten(body).includes('arguments')) return 'any';

  const last = parameters.length - 1;
  if (parameters[last]?.[0] === '...' && index >= last) {
    const pattern = inside('[', parameters[last][1]) ?? ['...'];
    const commas = pattern.filter((token) => token === ',').length;
    return pattern.includes('...') || index <= last + commas ? 'any' : 'none';
  }
  if (index > last) return 'none';
  const [name, , ...initializer] = parameters[index]!;
  if (typeof name !== 'string' || isLiteral(initializer)) return 'data';
  // The default of a later parameter may use it too.
  const uses = usesOf(name, {
    bracket: '{',
    tokens: [...parameters.slice(index + 1).flat(), ...body],
  });
  return (['called', 'passed', 'read'] as const).find((use) => uses.includes(use)) ?? 'unused';
}

function isLiteral([first, ...rest]: readonly Token[]): boolean {
  if (first === undefined || rest.length > 0) return false;
  return typeof first === 'string' ? /^(['"`\d]|(true|false)$)/.test(first) : first.bracket !== '(';
}

function usesOf(name: string, group: Token, isCondition = false): Use[] {
  if (typeof group === 'string') return [];
  const { tokens } = group;
  return tokens.flatMap((token, i): Use[] => {
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (token !== name || before === '.') return usesOf(name, token, before === 'if');
    if (inside('(', after === '?' && tokens[i + 2] === '.' ? tokens[i + 3] : after))
      return ['called'];
    const isItem = (before ?? ',') === ',' && (after ?? ',') === ',';
    return [isItem && group.bracket === '(' && !isCondition ? 'passed' : 'read'];
  });
}
