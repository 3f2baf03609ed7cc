// What other libraries left on a class: the decorators of other containers, and mixers.
import { baseOf } from '../keys/classes.js';
import { hidesClass } from '../source/signature.js';
import { METADATA } from './annotations.js';
import { listedKeysOf, ownMetadata } from './reflect.js';

/** What such a decorator asks for. */
export interface ForeignRequest {
  readonly library: string;
  /** Absent if it names none. A deferred reference is an object that is no key. */
  readonly key?: unknown;
  readonly isCollection?: boolean;
  /** What else it picks or changes the service by. */
  readonly qualifier?: 'a name' | 'a tag' | 'a transform' | undefined;
}

type Stored<T> = Readonly<Record<number, T | undefined>>;
type Reader = (stored: never, index: number, type: object) => ForeignRequest;

/** Up to 4.8, a plain `@inject` stores the bare token. */
function tsyringe(stored: Stored<unknown>, index: number): ForeignRequest {
  const entry = stored[index];
  if (typeof entry !== 'object' || entry === null || !('token' in entry))
    return { library: 'tsyringe', key: entry };
  const { token, multiple, transform } = entry as Record<string, unknown>;
  const qualifier = transform === undefined ? undefined : 'a transform';
  return { library: 'tsyringe', key: token, isCollection: multiple === true, qualifier };
}

const NOT_TAGS: unknown[] = ['inject', 'multi_inject', 'optional', 'unmanaged', 'name'];

function inversify6(
  stored: Stored<{ key: unknown; value: unknown }[]>,
  index: number,
): ForeignRequest {
  const entries = new Map(stored[index]?.map(({ key, value }) => [key, value]));
  const isTagged = [...entries.keys()].some((key) => !NOT_TAGS.includes(key));
  return {
    library: 'Inversify',
    key: entries.get('inject') ?? entries.get('multi_inject'),
    isCollection: entries.has('multi_inject'),
    qualifier: entries.has('named') ? 'a name' : isTagged ? 'a tag' : undefined,
  };
}

interface InversifyArgument {
  kind?: number;
  value?: unknown;
  name?: unknown;
  tags?: Map<unknown, unknown>;
}
const MULTIPLE_INJECTION = 0;

function inversify(
  stored: { constructorArguments?: Stored<InversifyArgument> },
  index: number,
): ForeignRequest {
  const { kind, value, name, tags } = stored.constructorArguments?.[index] ?? {};
  return {
    library: 'Inversify',
    key: value,
    isCollection: kind === MULTIPLE_INJECTION,
    qualifier: name !== undefined ? 'a name' : tags?.size ? 'a tag' : undefined,
  };
}

const NEST = 'self:paramtypes';
type NestEntries = { index: number; param: unknown }[];

/** The list starts with the very entries of a base class, which are about another constructor. */
function nest(stored: NestEntries, index: number, type: object): ForeignRequest {
  let own = stored;
  for (let at = baseOf(type); at !== undefined; at = baseOf(at)) {
    const inherited = ownMetadata(NEST, at) as NestEntries | undefined;
    own = own.filter((entry) => !inherited?.includes(entry));
  }
  return { library: 'Nest', key: own.filter((entry) => entry.index === index).at(-1)?.param };
}

const READERS: Readonly<Record<string, Reader>> = {
  injectionTokens: tsyringe,
  'inversify:tagged': inversify6,
  '@inversifyjs/core/classMetadataReflectKey': inversify,
  [NEST]: nest,
};
const KEYS = Object.keys(READERS);

const isForeign = (key: unknown): key is string => KEYS.includes(key as string);

/** One list of keys costs half of four look-ups. */
const foreignKeysOf = (type: object): string[] =>
  listedKeysOf(type)?.filter(isForeign) ?? KEYS.filter((key) => ownMetadata(key, type));

/** For a class with emitted types. Start-up asks this of each, and most have no key but that one. */
export const hasForeignKeys = (type: object): boolean =>
  listedKeysOf(type)?.length !== 1 && foreignKeysOf(type).length > 0;

/** What each other container would pass for a parameter; `undefined` if none knows the class. */
export function foreignRequestsOf(type: object): ((index: number) => ForeignRequest[]) | undefined {
  const keys = foreignKeysOf(type);
  if (keys.length === 0) return undefined;
  return (index) => keys.map((key) => READERS[key]!(ownMetadata(key, type) as never, index, type));
}

/** By the value of Nest's `Scope`: its name there, and the lifetime that it is here. */
const NEST_SCOPES = [undefined, ['TRANSIENT', 'transient'], ['REQUEST', 'scoped']] as const;

/** The scope that Nest's `@Injectable` or `@Controller` gave a class, unless that is the singleton's. */
export const nestScopeOf = (type: object): readonly [name: string, lifetime: string] | undefined =>
  NEST_SCOPES[(ownMetadata('scope:options', type) as { scope?: number } | undefined)?.scope ?? 0];

// A mixer, such as ts-mixer, makes a function out of several classes and leaves no link to them. It
// does copy their static members, so a class with decorated members says so in one of those.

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
