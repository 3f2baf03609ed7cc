type Method = (this: unknown, ...args: unknown[]) => unknown;

/** It shows through the proxy of another copy of Tenon, or the two would wrap each other without end. */
const INTERCEPTED = Symbol('tenon.intercepted');

/**
 * Has each call of an object's own method go through `around`, unless it does already. The method
 * stays a plain property and keeps its members, both of which a test's spy depends on.
 */
export function intercept<T extends object>(
  target: T,
  name: string,
  around: (receiver: T, args: unknown[], proceed: () => unknown) => unknown,
): void {
  const methods = target as Record<string, Method>;
  if (!Object.hasOwn(target, name) || INTERCEPTED in methods[name]!) return;
  methods[name] = new Proxy(methods[name]!, {
    has: (method, key) => key === INTERCEPTED || key in method,
    apply: (method, receiver: T | undefined, args: unknown[]) =>
      around(receiver ?? target, args, () => method.apply(receiver, args)),
  });
}
