// A mixer, such as ts-mixer, makes a function out of several classes and leaves no link to them. It
// does copy their static members, so a class with decorated members says so in one of those.
import { baseOf } from '../keys/classes.js';
import { METADATA } from './annotations.js';
import { hidesClass } from './signature.js';

const HAS_MEMBERS = 'tenon.hasMembers';

/** Each class has a symbol of its own, so that no copy overwrites another. */
export function markMembers(type: object): void {
  Reflect.defineProperty(type, Symbol(HAS_MEMBERS), { value: { type } });
}

/** It inherits from a plain object, which holds the copied static members. */
export const isMixed = (type: object): boolean =>
  typeof (Object.getPrototypeOf(type) ?? undefined) === 'object' && hidesClass(type);

/** What holds the member annotations of the classes that were mixed into `type` or its bases. */
export function mixedInto(type: object): object[] {
  if (!isMixed(type)) {
    const base = baseOf(type);
    return base === undefined ? [] : mixedInto(base);
  }
  const statics = Object.getPrototypeOf(type) as Record<symbol, { type: object }>;
  return Object.getOwnPropertySymbols(statics).flatMap((symbol) => {
    if (symbol === METADATA) return statics[symbol] ?? [];
    return symbol.description === HAS_MEMBERS ? statics[symbol]!.type : [];
  });
}
