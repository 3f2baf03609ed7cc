// What only a constructor's source text tells. Reading it is slow, so the usual class never does.
import { isNative } from '../keys/functions.js';
import { flatten, inside, splitAtCommas, tokenize, type Token } from './tokens.js';

export interface Signature {
  /** For each parameter before the rest, whether it has a default value. */
  readonly defaults: readonly boolean[];
  readonly hasRest: boolean;
  /** If it spreads its further arguments into `super`: how many others it puts before them. */
  readonly spreadsAt: number | undefined;
  /** Whether its further arguments may reach the base in some way, as in `super(args[0])`. */
  readonly usesArguments: boolean;
}

const IMPLICIT: Signature = { defaults: [], hasRest: false, spreadsAt: 0, usesArguments: true };

const signatures = new WeakMap<object, Signature | undefined>();

/** `undefined` if the source is hidden, as that of a Proxy is, or cannot be followed. */
export function signatureOf(type: object): Signature | undefined {
  if (!signatures.has(type)) signatures.set(type, read(type));
  return signatures.get(type);
}

/** `new C(...args)`, as it is written or compiled. */
const CONSTRUCTION = /\bnew\s+[\w$.]+\(\s*\.\.\.|\.bind\.apply\(|\.construct\(/;

/** Whether this is a plain function that makes some class of its arguments, as decorators write. */
export function hidesClass(type: object): boolean {
  // That of a class cannot be written, which spares the usual one a look at its source.
  if (!Object.getOwnPropertyDescriptor(type, 'prototype')?.writable) return false;
  const constructs = CONSTRUCTION.test(Function.prototype.toString.call(type));
  return constructs && signatureOf(type)?.usesArguments === true;
}

function read(type: object): Signature | undefined {
  if (isNative(type)) return undefined;
  const source = Function.prototype.toString.call(type);
  const isClass = source.startsWith('class');
  if (isClass && !source.includes('constructor')) return IMPLICIT;
  const tokens = tokenize(source);
  const body = inside('{', tokens?.at(-1));
  if (body === undefined) return undefined;
  if (!isClass) return describe(inside('(', tokens!.at(-2))!, body);

  const at = body.findIndex(
    (token, i) =>
      typeof token === 'string' &&
      /^(['"]?)constructor\1$/.test(token) &&
      body[i - 1] !== 'static' &&
      inside('(', body[i + 1]) &&
      inside('{', body[i + 2]),
  );
  return at < 0 ? IMPLICIT : describe(inside('(', body[at + 1])!, inside('{', body[at + 2])!);
}

function describe(list: readonly Token[], body: readonly Token[]): Signature {
  const parameters = splitAtCommas(list);
  const rest = parameters.at(-1)?.[0] === '...' ? parameters.pop() : undefined;
  const further = rest?.[1] ?? (parameters.length === 0 ? 'arguments' : undefined);

  const code = flatten(body);
  const call = code.findIndex((token, i) => token === 'super' && inside('(', code[i + 1]));
  const inCall = call < 0 ? [] : inside('(', code[call + 1])!;
  const passed = splitAtCommas(inCall);
  const spread = passed.findIndex(([first]) => first === '...');
  const isSpread = passed[spread]?.length === 2 && passed[spread][1] === further;
  const isPassedWhole = passed.some((item) => item.length === 1 && item[0] === further);
  const upToCall = call < 0 ? code : [...code.slice(0, call), ...flatten(inCall)];
  return {
    defaults: parameters.map((parameter) => parameter.includes('=')),
    hasRest: rest !== undefined,
    spreadsAt: isSpread ? spread : undefined,
    usesArguments: !isPassedWhole && upToCall.some((token) => token === further),
  };
}
