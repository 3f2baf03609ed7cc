import { baseOf, wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { shared } from '../keys/shared.js';
import type { ServiceOptions } from './options.js';

/** The argument of an `@Inject` that was given none. */
export const OWN_TYPE = Symbol.for('tenon.ownType');

export interface PropertyAnnotation {
  readonly name: string | symbol;
  readonly isPrivate: boolean;
  readonly dependency: unknown;
  readonly set: (instance: unknown, value: unknown) => void;
}

export interface InitAnnotation {
  readonly name: string | symbol;
  readonly isPrivate: boolean;
  run(instance: unknown): unknown;
}

/** What decorators said of one class, without its ancestors. */
export interface Annotations {
  injectable?: ServiceOptions;
  /** From an `@Injectable` on a Proxy or function around the class, for those further out. */
  wrapperOptions?: ServiceOptions;
  /** What stood in its place after all its decorators, which only standard ones are told. */
  final?: unknown;
  parameters?: Map<number, unknown>;
  properties?: PropertyAnnotation[];
  inits?: InitAnnotation[];
}

// Standard member decorators are not told their class. They meet it through `context.metadata`,
// which compilers provide only if this symbol exists.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** By class, or by the class's standard metadata object. */
const annotations = shared('annotations.v1', () => new WeakMap<object, Annotations>());

export function annotate(holder: object): Annotations {
  let own = annotations.get(holder);
  if (own === undefined) annotations.set(holder, (own = {}));
  return own;
}

export const annotationsOf = (type: object): Annotations | undefined => annotations.get(type);

/** The options of the `@Injectable` that was written on a class; `undefined` for any other key. */
export const injectableOf = (key: unknown): ServiceOptions | undefined =>
  annotations.get(key as object)?.injectable ??
  (typeof key === 'function' ? injectableInside(key) : undefined);

/** A decorator above `@Injectable` may have put a Proxy, a function or a subclass in its place. */
function injectableInside(type: object): ServiceOptions | undefined {
  const inner = wrappedBy(type);
  if (inner !== undefined) return annotations.get(inner)?.wrapperOptions ?? injectableOf(inner);
  const base = baseOf(type);
  if (base === undefined) return undefined;
  if (lacksOwnName(type, base)) return injectableOf(base);
  return declaredAs(type) && injectableOf(nearestInjectable(type));
}

/** Experimental decorators leave no other sign that a subclass was made by one of them. */
function lacksOwnName(type: object, base: object): boolean {
  const [{ name }, { name: inherited }] = [type, base] as [{ name: unknown }, { name: unknown }];
  if (name !== inherited) return name === '';
  return /^class\s+([^\s{]+)/.exec(Function.prototype.toString.call(type))?.[1] !== name;
}

/** The class as it was written, if its compiler tells that decorators put `type` in its place. */
export function declaredAs(type: object): object | undefined {
  for (let at = baseOf(type); at !== undefined; at = baseOf(at)) {
    if ((annotations.get(at)?.final ?? compiledOf(at)?.self?.()) === type) return at;
  }
  return undefined;
}

/** The nearest ancestor that has an `@Injectable` of its own. */
export function nearestInjectable(type: object): object | undefined {
  const base = baseOf(type);
  return base === undefined || annotations.get(base)?.injectable ? base : nearestInjectable(base);
}

/** Only the compiler plugin can tell. */
export const isAbstract = (type: object): boolean =>
  (compiledOf(type) ?? compiledOf(declaredAs(type) ?? type))?.isAbstract === true;

/** Whether Tenon makes a key's service with no registration. */
export const isSelfProviding = (key: unknown): boolean =>
  injectableOf(key) !== undefined && !isAbstract(key as object);

export function memberAnnotationsOf(type: object): Annotations | undefined {
  const metadata = Object.hasOwn(type, METADATA) && (type as Record<symbol, object>)[METADATA];
  return (metadata ? annotations.get(metadata) : undefined) ?? annotations.get(type);
}
