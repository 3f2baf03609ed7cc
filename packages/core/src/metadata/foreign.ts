// What the parameter decorators of other containers left on a class.
import { baseOf } from '../keys/classes.js';
import { listedKeysOf, ownMetadata } from './reflect.js';

/** What such a decorator asks for. */
export interface ForeignAsk {
  readonly library: string;
  /** Absent if it names none. A deferred reference is an object that is no key. */
  readonly key?: unknown;
  readonly isCollection?: boolean;
  /** What else it picks or changes the service by. */
  readonly qualifier?: 'a name' | 'a tag' | 'a transform' | undefined;
}

type Stored<T> = Readonly<Record<number, T | undefined>>;
type Reader = (stored: never, index: number, type: object) => ForeignAsk;

/** Up to 4.8, a plain `@inject` stores the bare token. */
function tsyringe(stored: Stored<unknown>, index: number): ForeignAsk {
  const entry = stored[index];
  if (typeof entry !== 'object' || entry === null || !('token' in entry))
    return { library: 'tsyringe', key: entry };
  const { token, multiple, transform } = entry as Record<string, unknown>;
  const qualifier = transform === undefined ? undefined : 'a transform';
  return { library: 'tsyringe', key: token, isCollection: multiple === true, qualifier };
}

const NOT_TAGS: unknown[] = ['inject', 'multi_inject', 'optional', 'unmanaged', 'name'];

function inversify6(stored: Stored<{ key: unknown; value: unknown }[]>, index: number): ForeignAsk {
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
): ForeignAsk {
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
function nest(stored: NestEntries, index: number, type: object): ForeignAsk {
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
export function foreignAsksOf(type: object): ((index: number) => ForeignAsk[]) | undefined {
  const keys = foreignKeysOf(type);
  if (keys.length === 0) return undefined;
  return (index) => keys.map((key) => READERS[key]!(ownMetadata(key, type) as never, index, type));
}

/** By the value of Nest's `Scope`: its name there, and the lifetime that it is here. */
const NEST_SCOPES = [undefined, ['TRANSIENT', 'transient'], ['REQUEST', 'scoped']] as const;

/** The scope that Nest's `@Injectable` or `@Controller` gave a class, unless that is the singleton's. */
export const nestScopeOf = (type: object): readonly [name: string, lifetime: string] | undefined =>
  NEST_SCOPES[(ownMetadata('scope:options', type) as { scope?: number } | undefined)?.scope ?? 0];
