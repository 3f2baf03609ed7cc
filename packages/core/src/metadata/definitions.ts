// Tells the `tenon` command what a module defines. With no listener, nothing is done or kept.
import { baseOf } from '../keys/classes.js';
import { compiledOf } from '../keys/compiled.js';
import { shared } from '../keys/shared.js';
import type { AbstractClass, Dependency } from '../keys/types.js';
import { annotate } from './annotations.js';
import { isSelfProviding } from './injectable.js';

export interface DefinitionListener {
  /** After `@Injectable` has annotated it. */
  onClass(type: AbstractClass): void;
  /** For a class with a marker or a hook, if the decorator is told its class. */
  onMarked?(type: AbstractClass): void;
  /** For each `inject` of an adapter. */
  onHandler(name: string, dependency: Dependency): void;
}

/** Shared, because the command and the app that it loads may use different copies of Tenon. */
export const definitions = shared<{ listener?: DefinitionListener }>('definitions.v1', () => ({}));

/**
 * Finds the `@Injectable` classes that no builder or container knows of. Any copy of Tenon reads a
 * class's options when it is registered in any role, is the base of one that is, or is depended on.
 * So the unknown classes are those whose options were never read.
 */
export class UnknownClasses {
  private readonly defined = new Set<AbstractClass>();
  private readonly known = new Set<AbstractClass>();

  watch(type: AbstractClass): void {
    if (this.defined.has(type)) return;
    const own = annotate(type);
    let options = own.injectable;
    this.defined.add(type);
    Object.defineProperty(own, 'injectable', {
      configurable: true,
      get: () => (this.known.add(type), options),
      set: (given: typeof options) => void (options = given),
    });
  }

  /** Each as its name stands for it. Bases of other classes are left out, and so are those that `counts` refuses. */
  list(counts = isSelfProviding): AbstractClass[] {
    const known = new Set(this.known);
    const bases = new Set<unknown>();
    const finals = new Map([...this.defined].map((type) => [type, finalOf(type)]));
    for (const type of finals.values())
      for (let at = baseOf(type); at; at = baseOf(at)) bases.add(at);
    const unknown = [...finals]
      .filter(([type, final]) => !known.has(type) && !bases.has(final) && counts(final))
      .map(([, final]) => final);
    // What was read just now is no sign of use.
    for (const type of this.known) if (!known.has(type)) this.known.delete(type);
    return [...new Set(unknown)];
  }
}

const finalOf = (type: AbstractClass): AbstractClass =>
  (annotate(type).final ?? compiledOf(type)?.self?.() ?? type) as AbstractClass;
