import { compiledOf, type CompiledSlot } from '../keys/compiled.js';
import { isClassSyntax } from '../keys/functions.js';
import type { AbstractClass } from '../keys/types.js';
import { annotationsOf, baseOf, injectableOf } from './annotations.js';
import { ask, fromCompiled, fromEmitted, fromInject, type Ask } from './ask.js';

export const asksOfDeps = (declarer: object | undefined, deps: readonly unknown[]): Ask[] =>
  deps.map((dependency, index) => ask(declarer, index, dependency));

/** What the constructor of `type` asks for. All of it comes from one class of the chain. */
export function readConstructor(type: AbstractClass): Ask[] {
  for (let at: AbstractClass | undefined = type; at !== undefined; at = baseOf(at)) {
    const own = annotationsOf(at);
    const deps = own?.injectable?.deps;
    if (deps !== undefined) return asksOfDeps(at, deps);

    const compiled = compiledOf(at)?.parameters;
    const emitted = Reflect.getOwnMetadata('design:paramtypes', at) as unknown[] | undefined;
    if (
      emitted?.length === at.length &&
      !compiled &&
      !own?.parameters &&
      emitted.every(injectableOf)
    ) {
      // The usual case, which needs none of the questions below.
      return asksOfDeps(at, emitted);
    }
    if (compiled ?? emitted ?? own?.parameters) {
      return readParameters(at, own?.parameters, compiled, emitted);
    }
    if (at.length > 0) {
      // Native and function-style bases, such as Error and EventEmitter, take optional arguments.
      if (at !== type && !isClassSyntax(at)) return [];
      return readParameters(at, undefined, undefined, undefined);
    }
  }
  return [];
}

function readParameters(
  type: AbstractClass,
  injected: Map<number, unknown> | undefined,
  compiled: readonly CompiledSlot[] | undefined,
  emitted: unknown[] | undefined,
): Ask[] {
  // `length` counts the parameters before the first that has a default value or is a rest.
  const required = type.length;
  let count = Math.max(required, (compiled ?? emitted)?.length ?? 0);
  if (injected !== undefined) count = Math.max(count, Math.max(...injected.keys()) + 1);

  const asks = new Array<Ask>(count);
  for (let index = 0; index < count; index++) {
    const parameter = (asks[index] = ask(type, index));
    parameter.hasDefault = index === required;
    if (injected?.has(index)) {
      fromInject(parameter, injected.get(index));
      continue;
    }
    const slot = compiled?.[index];
    if (slot !== undefined) {
      parameter.hasDefault = slot.hasDefault === true;
      fromCompiled(parameter, slot);
    } else if (emitted !== undefined && index < emitted.length) {
      fromEmitted(parameter, emitted[index]);
    } else {
      parameter.gap = { why: 'undescribed' };
    }
    if (index >= required) parameter.gap = undefined;
  }
  // A rest parameter would collect a trailing `undefined`.
  while (asks.length > required && asks.at(-1)!.dependency === undefined && !asks.at(-1)!.gap) {
    asks.pop();
  }
  return asks;
}
