// What kind of function something is, and how one constructor leads to another.

/** A mixer may put a plain object in the place of a base class, which has none. */
export const sourceOf = (fn: object): string =>
  typeof fn === 'function' ? Function.prototype.toString.call(fn) : '';

/** Written with `class`: not native, and not a plain function. */
export const isClassSyntax = (fn: object): boolean => /^class\b/.test(sourceOf(fn));

export const isAsyncFunction = (fn: object): boolean =>
  Object.prototype.toString.call(fn) === '[object AsyncFunction]';

/** By its source, since it may come from another realm, as it does under Jest. A Proxy passes too. */
export const isNative = (fn: object): boolean => /\{\s*\[native code\]\s*\}$/.test(sourceOf(fn));

// How one constructor leads to another, as far as JavaScript itself shows it.

interface Constructor {
  readonly prototype?: { readonly constructor?: unknown } | null;
}

/** The class inside a Proxy, or inside a function that took over its prototype. */
export function wrappedBy<C extends object>(type: C): C | undefined {
  const { prototype } = type as Constructor;
  const owner = prototype?.constructor;
  // A wrapper may have made itself the prototype's constructor, and the class its base.
  const inner: unknown = owner === type ? Object.getPrototypeOf(type) : owner;
  if (typeof inner !== 'function' || inner.prototype !== prototype) return undefined;
  const isItselfInside = isClassSyntax(type) || Object.prototype.isPrototypeOf.call(type, inner);
  return isItselfInside ? undefined : (inner as C);
}

/** The class that `type` wraps or extends, if any. */
export function baseOf<C extends object>(type: C): C | undefined {
  return wrappedBy(type) ?? (extendedBy(type) as C | undefined);
}

function extendedBy(type: Constructor): unknown {
  const base = Object.getPrototypeOf(type) as Constructor | null;
  if (base?.prototype !== undefined) return base;
  // A function may link only the prototypes. The last of them is that of Object, of any realm.
  const above = type.prototype && (Object.getPrototypeOf(type.prototype) as object | null);
  const owner: unknown = above && Object.getPrototypeOf(above) && above.constructor;
  return typeof owner === 'function' && (owner as Constructor).prototype === above
    ? owner
    : undefined;
}

/** Jest and Vitest mark their mocks so. A mocked class has lost what decorators said of it. */
export const isMock = (type: unknown): boolean =>
  typeof type === 'function' && Object.hasOwn(type, '_isMockFunction');
