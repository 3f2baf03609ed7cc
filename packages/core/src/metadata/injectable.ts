// Which `@Injectable` speaks for a class. A decorator above it may have put a Proxy, a function or
// a subclass in the place of the class that it was written on.
import { baseOf, wrappedBy } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { annotationsOf } from './annotations.js';
import type { ServiceOptions } from './options.js';

/** The options of a class's `@Injectable`; `undefined` for a mere subclass, and for any other key. */
export const injectableOf = (key: unknown): ServiceOptions | undefined =>
  annotationsOf(key as object)?.injectable ??
  (typeof key === 'function' ? injectableInside(key) : undefined);

function injectableInside(type: object): ServiceOptions | undefined {
  const nearest = nearestInjectable(type);
  const declared = nearest && declaredAs(type);
  // What the declared class merely extends does not speak for it.
  if (declared && nearestInjectable(declared) !== nearest) return injectableOf(nearest);
  const inner = wrappedBy(type);
  return inner && (annotationsOf(inner)?.wrapperOptions ?? injectableOf(inner));
}

/** The class as it was written, if its compiler tells that decorators put `type` in its place. */
export function declaredAs(type: object): object | undefined {
  for (let at = baseOf(type); at !== undefined; at = baseOf(at)) {
    if ((annotationsOf(at)?.final ?? compiledOf(at)?.self?.()) === type) return at;
  }
  return undefined;
}

/** The nearest ancestor that has an `@Injectable` of its own. */
export function nearestInjectable(type: object): object | undefined {
  const base = baseOf(type);
  return base === undefined || annotationsOf(base)?.injectable ? base : nearestInjectable(base);
}

/** Only the compiler plugin can tell. What a decorator put in its place may implement it. */
export const isAbstract = (type: object): boolean =>
  compiledOf(type)?.isAbstract === true && wrappedBy(type) === undefined;

/** Whether Tenon makes a key's service with no registration. */
export const isSelfProviding = (key: unknown): boolean =>
  injectableOf(key) !== undefined && !isAbstract(key as object);
