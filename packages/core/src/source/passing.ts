// Where a constructor's arguments go. A few plain shapes are understood, and all else is unknown.
import { constructions, endOf, superCalls, type Call } from './calls.js';
import { flatten, inside, type Token } from './tokens.js';

/** Where a list of arguments lands among those of the base, and how many others follow it. */
export interface Spread {
  readonly at: number;
  readonly after: number;
}

/** `kept` arguments play no part in the call of the base. */
export type Fate<Place> = Place | 'kept' | 'unknown';

export interface Passing {
  /** For each parameter before the rest, its index among the arguments of the base. */
  readonly named: readonly Fate<number>[];
  readonly further: Fate<Spread>;
}

/** The names that a parameter binds. Those of a pattern hold only parts of the argument. */
export interface Binding {
  readonly names: readonly Token[];
  readonly isPattern: boolean;
}

const ARGUMENTS: Binding = { names: ['arguments'], isPattern: false };

export function readPassing(
  parameters: readonly Binding[],
  rest: Binding | undefined,
  body: readonly Token[],
  isClass: boolean,
): Passing {
  const code = withoutLogging(flatten(body));
  const names = [...parameters, rest, ARGUMENTS].flatMap((binding) => binding?.names ?? []);
  const calls = isClass ? superCalls(code) : constructions(code, names);
  const upToCalls = code.slice(0, calls.at(-1)?.end);

  /** Plain only if each use, up to the last call, hands it over as it is and in the same place. */
  function fateOf(binding: Binding, isList: boolean): Fate<Spread> {
    const uses = upToCalls.filter(
      (token, at) => binding.names.includes(token) && isUse(upToCalls, at),
    );
    if (uses.length === 0) return 'kept';
    const places = calls.flatMap((call) => placeIn(call, binding.names[0]!, isList) ?? []);
    const isPlain =
      !binding.isPattern &&
      places.length === uses.length &&
      places.every(({ at, after }) => at === places[0]!.at && after === places[0]!.after);
    return isPlain ? places[0]! : 'unknown';
  }

  const whole = fateOf(ARGUMENTS, true);
  const further = rest ? fateOf(rest, true) : 'kept';
  const named = parameters.map((parameter) => fateOf(parameter, false));
  if (whole === 'kept')
    return { named: named.map((fate) => (typeof fate === 'object' ? fate.at : fate)), further };
  if (whole === 'unknown' || further !== 'kept')
    return { named: named.map(() => 'unknown'), further: 'unknown' };
  return {
    named: named.map((_, index) => whole.at + index),
    further: { at: whole.at + named.length, after: whole.after },
  };
}

/** Neither a property of that name, nor a mere look at the length of a list. */
function isUse(code: readonly Token[], at: number): boolean {
  if (code[at - 1] === '.') return false;
  const next = code
    .slice(at + 1, at + 6)
    .map((token) => (typeof token === 'string' ? token : '()'));
  return !/^\. length(?! (\+\+|--|([-+] )?= [^=]))( |$)/.test(next.join(' '));
}

/** Another spread leaves the place open. */
function placeIn({ items }: Call, name: Token, isList: boolean): Spread | undefined {
  const wanted = isList ? ['...', name] : [name];
  const at = items.findIndex(
    (item) => item.length === wanted.length && item.every((token, i) => token === wanted[i]),
  );
  const isOpen = items.some(([first], i) => first === '...' && (isList ? i !== at : i < at));
  return at < 0 || isOpen ? undefined : { at, after: isList ? items.length - at - 1 : 0 };
}

/** Many wrappers exist to print their arguments, which changes none. */
function withoutLogging(code: Token[]): Token[] {
  for (let at = 0; at + 3 < code.length; at++) {
    if (code[at] === 'console' && inside('(', code[at + 3]))
      code.splice(at, endOf(code, at + 3) - at);
  }
  return code;
}
