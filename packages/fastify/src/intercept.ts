type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Shows `observe` each call of a method, with the arguments as the caller wrote them. A plugin that
 * replaces the method later, on this object or on one that inherits from it, goes inside.
 */
export function intercept<T extends object>(
  target: T,
  name: string,
  observe: (receiver: T, args: unknown[]) => void,
): void {
  function install(owner: object, method: Method): void {
    function intercepted(this: T, ...args: unknown[]): unknown {
      observe(this, args);
      return method.apply(this, args);
    }
    Object.defineProperty(owner, name, {
      configurable: true,
      enumerable: true,
      get: () => intercepted,
      set(this: object, replacement: Method) {
        install(this, replacement);
      },
    });
  }
  install(target, (target as Record<string, Method>)[name]!);
}
