import { shared } from '../keys/shared.js';
import type { ServiceOptions } from './options.js';

/** The argument of an `@Inject` that was given none. */
export const OWN_TYPE = Symbol.for('tenon.ownType');

export interface PropertyAnnotation {
  readonly name: string | symbol;
  readonly isPrivate: boolean;
  readonly dependency: unknown;
  /** Whether it is no setter, which only standard decorators are told. */
  readonly isField?: boolean | undefined;
  /** An interceptor is in place before any other property is set. */
  readonly isInterceptor?: boolean;
  readonly set: (instance: unknown, value: unknown) => void;
}

export interface InitAnnotation {
  readonly name: string | symbol;
  readonly isPrivate: boolean;
  run(instance: unknown): unknown;
}

/** What a marker, a hook or an interceptor leaves on a class or a method. */
export interface Mark {
  /** A marker's decorator, `'OnStart'`, `'OnStop'`, or an interceptor's symbol. */
  readonly marker: unknown;
  readonly value: unknown;
  /** `undefined` for a mark on the class. */
  readonly method: string | symbol | undefined;
  readonly isPrivate: boolean;
  /** Reads the method from an instance. */
  readonly get: (instance: unknown) => unknown;
}

/** What decorators said of one class, without its ancestors. */
export interface Annotations {
  injectable?: ServiceOptions;
  /** From an `@Injectable` on a Proxy or function around the class, for those further out. */
  wrapperOptions?: ServiceOptions;
  /** What stood in its place after all its decorators, where that is known. */
  final?: unknown;
  /** It is known to be no Proxy or function around a class, which is slow to find out. */
  isAsWritten?: boolean;
  parameters?: Map<number, unknown>;
  properties?: PropertyAnnotation[];
  inits?: InitAnnotation[];
  /** As they are written. */
  marks?: Mark[];
}

// Standard member decorators are not told their class. They meet it through `context.metadata`,
// which compilers provide only if this symbol exists.
export const METADATA = ((Symbol as { metadata?: symbol }).metadata ??=
  Symbol.for('Symbol.metadata'));

/** By class, or by the class's standard metadata object. */
const annotations = shared('annotations.v1', () => new WeakMap<object, Annotations>());

export function annotate(holder: object): Annotations {
  let own = annotations.get(holder);
  if (own === undefined) annotations.set(holder, (own = {}));
  return own;
}

export const annotationsOf = (type: object): Annotations | undefined => annotations.get(type);

export function memberAnnotationsOf(type: object): Annotations | undefined {
  const metadata = Object.hasOwn(type, METADATA) && (type as Record<symbol, object>)[METADATA];
  return (metadata ? annotations.get(metadata) : undefined) ?? annotations.get(type);
}
