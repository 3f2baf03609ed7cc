import { shared } from './shared.js';

/** The named keys of one key. Other copies of Tenon use these three methods, and may make a Map. */
interface Names {
  has(name: unknown): boolean;
  get(name: unknown): object | undefined;
  set(name: unknown, key: object): unknown;
}

// Read once: Jest empties what is on the global object while a key may still await collection.
const { objects, primitives } = shared('named.v1', () => ({
  objects: new WeakMap<object, Names>(),
  primitives: new Map<unknown, Names>(),
}));

/** `undefined` on a runtime with no weak references, such as older Cloudflare Workers. */
export const registryFor = <T>(
  onCollected: (held: T) => void,
): FinalizationRegistry<T> | undefined =>
  typeof FinalizationRegistry === 'function' && typeof WeakRef === 'function'
    ? new FinalizationRegistry(onCollected)
    : undefined;

/** Without it, names are kept for good. */
const collected = registryFor<[WeakNames, unknown]>(([names, name]) => names.forget(name));

/** A name may come from users' input. A key that nothing holds any more can be made anew unnoticed. */
class WeakNames implements Names {
  private readonly keys = new Map<unknown, WeakRef<object>>();
  /** The key that they are names of, if that is a string or a symbol. */
  private readonly primitive: unknown;

  constructor(primitive: unknown) {
    this.primitive = primitive;
  }

  has(name: unknown): boolean {
    return this.get(name) !== undefined;
  }

  get(name: unknown): object | undefined {
    return this.keys.get(name)?.deref();
  }

  set(name: unknown, key: object): void {
    this.keys.set(name, new WeakRef(key));
    collected!.register(key, [this, name]);
  }

  forget(name: unknown): void {
    if (this.has(name) || !this.keys.delete(name)) return;
    if (this.keys.size === 0) primitives.delete(this.primitive);
  }
}

export function namesOf(key: unknown): Names {
  const isObject = Object(key) === key;
  const table = isObject ? objects : primitives;
  let names = table.get(key as object);
  if (names === undefined) {
    names = collected ? new WeakNames(isObject ? undefined : key) : new Map<unknown, object>();
    table.set(key as object, names);
  }
  return names;
}
