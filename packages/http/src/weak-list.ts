import { registryFor } from '@tenon-di/core/internal';

/** A set that can be listed, and keeps nothing alive. On a runtime with no weak references it stays empty. */
export class WeakList<T extends object> {
  private readonly refs = new Set<WeakRef<T>>();
  private readonly refOf = new WeakMap<T, WeakRef<T>>();
  private readonly sweeper = registryFor<WeakRef<T>>((ref) => this.refs.delete(ref));

  add(item: T): void {
    if (this.sweeper === undefined || this.refOf.has(item)) return;
    const ref = new WeakRef(item);
    this.refs.add(ref);
    this.refOf.set(item, ref);
    this.sweeper.register(item, ref);
  }

  delete(item: T): void {
    this.refs.delete(this.refOf.get(item)!);
  }

  get items(): T[] {
    return [...this.refs].flatMap((ref) => ref.deref() ?? []);
  }
}
