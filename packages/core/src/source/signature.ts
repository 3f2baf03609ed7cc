// What only a constructor's source text tells. That is slow, so it is read only where types leave a
// question: which parameters have defaults, which arguments go on to a base, and whether a disposable
// class that is no singleton can return another object.
import { isClassSyntax, isNative, sourceOf } from '../keys/classes.js';
import { readPassing, type Binding, type Passing } from './passing.js';
import { flatten, inside, splitAtCommas, tokenize, type Token } from './tokens.js';

export interface Signature extends Passing {
  /** For each parameter before the rest, whether it has a default value. */
  readonly defaults: readonly boolean[];
  readonly hasRest: boolean;
  /** Whether there is a `return` anywhere in it. */
  readonly mayReturn: boolean;
}

const IMPLICIT: Signature = {
  defaults: [],
  hasRest: false,
  mayReturn: false,
  named: [],
  further: { at: 0, after: 0 },
};

const signatures = new WeakMap<object, Signature | undefined>();

/** `undefined` if the source is hidden, as that of a Proxy is, or cannot be followed. */
export function signatureOf(type: object): Signature | undefined {
  if (!signatures.has(type)) signatures.set(type, read(type));
  return signatures.get(type);
}

/** Whether `new` is sure to give a new object: neither the class nor a base can return another. */
export function alwaysMakesNew(type: object): boolean {
  if (!isClassSyntax(type) || signatureOf(type)?.mayReturn !== false) return false;
  const base = Object.getPrototypeOf(type) as object;
  return base === Function.prototype || alwaysMakesNew(base);
}

/** `new C(...args)`, as it is written or compiled. */
const CONSTRUCTION = /\bnew\s+[\w$.]+\(\s*\.\.\.|\.bind\.apply\(|construct\(/;

/** Whether this is a plain function that makes some class of its arguments, as decorators write. */
export function hidesClass(type: object): boolean {
  // That of a class cannot be written, which spares the usual one a look at its source.
  if (!Object.getOwnPropertyDescriptor(type, 'prototype')?.writable) return false;
  const source = sourceOf(type);
  // One that returns something and has no use for `this` makes no instance of its own.
  const constructs =
    CONSTRUCTION.test(source) || (/\breturn\b/.test(source) && !/\bthis\b/.test(source));
  return constructs && signatureOf(type)?.further !== 'kept';
}

function read(type: object): Signature | undefined {
  if (isNative(type)) return undefined;
  const source = sourceOf(type);
  const isClass = source.startsWith('class');
  if (isClass && !source.includes('constructor')) return IMPLICIT;
  const tokens = tokenize(source);
  const body = inside('{', tokens?.at(-1));
  if (body === undefined) return undefined;
  if (!isClass) return describe(inside('(', tokens!.at(-2))!, body, false);

  const at = body.findIndex(
    (token, i) =>
      typeof token === 'string' &&
      /^(['"]?)constructor\1$/.test(token) &&
      body[i - 1] !== 'static' &&
      inside('(', body[i + 1]) &&
      inside('{', body[i + 2]),
  );
  if (at < 0) return IMPLICIT;
  return describe(inside('(', body[at + 1])!, inside('{', body[at + 2])!, true);
}

function describe(list: readonly Token[], body: Token[], isClass: boolean): Signature {
  const parameters = splitAtCommas(list);
  const rest =
    parameters.at(-1)?.[0] === '...'
      ? parameters.pop()![1]
      : takeCompiledRest(body, parameters.length);
  const bindings = parameters.map(([target]) => bindingOf(target!));
  return {
    defaults: parameters.map((parameter) => parameter.includes('=')),
    hasRest: rest !== undefined,
    mayReturn: flatten(body).includes('return'),
    ...readPassing(bindings, rest === undefined ? rest : bindingOf(rest), body, isClass),
  };
}

const bindingOf = (target: Token): Binding => ({
  names: flatten([target]).filter(
    (token) => typeof token === 'string' && /^[\p{L}_$]/u.test(token),
  ),
  isPattern: typeof target !== 'string',
});

/** In ES5, a rest is a loop that does `rest[i - named] = arguments[i]`. Removes it, and gives the name. */
function takeCompiledRest(body: Token[], named: number): Token | undefined {
  const at = body.indexOf('for');
  const [name, index, , source] = (at >= 0 && inside('{', body[at + 2])) || [];
  const offset = inside('[', index)?.slice(1) ?? [];
  const isOffset =
    named === 0 ? offset.length === 0 : offset[0] === '-' && offset[1] === `${named}`;
  if (source !== 'arguments' || !isOffset) return undefined;
  // tsc declares it before the loop, as `var rest = [];`.
  const start = body[at - 4] === name ? at - 5 : at;
  body.splice(start, at + 3 - start);
  return name;
}
