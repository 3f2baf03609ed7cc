// Just enough of JavaScript's syntax to tell code from text, and to match brackets.

export interface Group {
  readonly bracket: string;
  readonly tokens: Token[];
}
export type Token = string | Group;

const SKIPPED = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
const WORD = /'(?:\\[^]|[^\\'])*'|"(?:\\[^]|[^\\"])*"|\.\.\.|\+\+|--|[\w$#\P{ASCII}]+|[^]/uy;
const REGEXP = /\/(?:\\.|\[(?:\\.|[^\\\]\n])*\]|[^\\/[\n])+\//y;
/** A template's text, up to its end or its next placeholder. */
const TEMPLATE = /(?:\\[^]|\$(?!\{)|[^\\`$])*(?:`|\$\{)/y;
const BEFORE_OPERAND =
  /^(?:[^\w$'"`\P{ASCII}]|return|typeof|case|else|do|in|instanceof|void|delete|throw|await|yield)$/u;
const STATEMENTS: unknown[] = ['if', 'for', 'while'];
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '${': '}' };

/** Whether a slash after these tokens starts a regular expression, and is no division. */
function expectsOperand(tokens: readonly Token[], end = tokens.length): boolean {
  const last = tokens[end - 1] ?? ';';
  if (typeof last !== 'string') {
    const head = tokens[end - 2] === 'await' ? end - 3 : end - 2;
    const isCondition = STATEMENTS.includes(tokens[head]) && tokens[head - 1] !== '.';
    return last.bracket === '{' || isCondition;
  }
  if (tokens[end - 2] === '.' && /^\w/.test(last)) return false;
  // Where an operand is due, `of` is a variable.
  return last === 'of' ? !expectsOperand(tokens, end - 1) : BEFORE_OPERAND.test(last);
}

/** Nested by brackets, without comments. `undefined` if the brackets do not match. */
export function tokenize(source: string): Token[] | undefined {
  const open: Group[] = [{ bracket: '', tokens: [] }];
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0] ?? '';
    at += text.length;
    return text;
  };

  for (take(SKIPPED); at < source.length; take(SKIPPED)) {
    const { bracket, tokens } = open.at(-1)!;
    let token = (source[at] === '/' && expectsOperand(tokens) && take(REGEXP)) || take(WORD);
    if (token === CLOSERS[bracket]) {
      open.pop();
      if (bracket !== '${') continue;
      token = '`';
    }
    if (token === '`' && take(TEMPLATE).endsWith('${')) token = '${';
    if (/^[)\]}]/.test(token)) return undefined;
    const group = Object.hasOwn(CLOSERS, token) && { bracket: token, tokens: [] };
    open.at(-1)!.tokens.push(group || token);
    if (group) open.push(group);
  }
  return open.length === 1 ? open[0]!.tokens : undefined;
}

/** What is inside a token, if it is a group with this bracket. */
export const inside = (bracket: string, token: Token | undefined): Token[] | undefined =>
  typeof token === 'object' && token.bracket === bracket ? token.tokens : undefined;

/** The items of a list. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  for (const token of tokens) {
    if (token === ',') items.push([]);
    else items.at(-1)!.push(token);
  }
  return items.filter((item) => item.length > 0);
}

/** Every token in the order of the source: a group, and then what is inside it. */
export const flatten = (tokens: readonly Token[]): Token[] =>
  tokens.flatMap((token) =>
    typeof token === 'string' ? token : [token, ...flatten(token.tokens)],
  );
