import type { CompiledSlot } from '../keys/compiled.js';
import type { AbstractClass } from '../keys/types.js';
import { signatureOf } from '../source/signature.js';
import { foreignRequestsOf } from './foreign.js';
import {
  fromCompiled,
  fromEmitted,
  fromInject,
  newPoint,
  type InjectionPoint,
} from './injection-point.js';

/** What describes the parameters of one constructor. */
export interface Description {
  readonly injected?: Map<number, unknown> | undefined;
  readonly compiled?: readonly CompiledSlot[] | undefined;
  readonly emitted?: unknown[] | undefined;
}

/** What the parameters that a class itself declares ask for. */
export function readParameters(
  type: AbstractClass,
  { injected, compiled, emitted }: Description,
): InjectionPoint[] {
  // `length` counts the parameters before the first that has a default value or is a rest.
  const required = type.length;
  let count = Math.max(required, (compiled ?? emitted)?.length ?? 0);
  if (injected !== undefined) count = Math.max(count, Math.max(...injected.keys()) + 1);
  const foreignAt = count > 0 ? foreignRequestsOf(type) : undefined;

  const points = new Array<InjectionPoint>(count);
  for (let index = 0; index < count; index++) {
    const parameter = (points[index] = newPoint(type, index));
    const slot = compiled?.[index];
    if (injected?.has(index)) {
      // Compilers differ on a rest parameter: one emits the array, another its items.
      const isRest = index === count - 1 && index >= required && signatureOf(type)?.hasRest;
      fromInject(parameter, injected.get(index), isRest ? {} : { emitted: emitted?.[index], slot });
    } else {
      if (slot !== undefined) fromCompiled(parameter, slot);
      else if (emitted !== undefined && index < emitted.length)
        fromEmitted(parameter, emitted[index]);
      else parameter.gap = { why: 'undescribed' };
      if (foreignAt) {
        const foreign = foreignAt(index);
        parameter.clues = { ...parameter.clues, foreign, emitted: emitted?.[index] };
      }
      // After a default, only the plugin can tell a required parameter from an optional one.
      if (index >= required && parameter.gap !== undefined && !slot?.isRequired) {
        parameter.gap = undefined;
        parameter.hasDefault = true;
      }
    }
    parameter.hasDefault ||= slot ? slot.hasDefault === true : hasDefault(type, index);
  }
  return points;
}

/** A rest parameter counts as having one. */
function hasDefault(type: AbstractClass, index: number): boolean {
  if (index <= type.length) return index === type.length;
  const signature = signatureOf(type);
  return signature !== undefined && (signature.defaults[index] ?? signature.hasRest);
}
