import { compiledOf } from '../keys/compiled.js';
import type { AbstractClass } from '../keys/types.js';
import { annotationsOf } from './annotations.js';
import { injectableOf, isAbstract } from './injectable.js';
import { asksOfDeps, gapIn, type Ask } from './ask.js';
import { readConstructor } from './constructor.js';
import { foreignKeysOf } from './foreign.js';
import { NO_MEMBERS, readMembers, type Members } from './members.js';
import { emittedParametersOf } from './reflect.js';

export interface ClassReading {
  /** The arguments, and after them the properties. */
  readonly asks: Ask[];
  readonly members: Members;
}

/** All that a class asks for. `deps` are those of its registration. */
export function readClass(type: AbstractClass, deps: readonly unknown[] | undefined): ClassReading {
  const usual = deps === undefined ? typesOfUsualClass(type) : undefined;
  if (usual !== undefined) return { asks: asksOfDeps(type, usual), members: NO_MEMBERS };
  if (isAbstract(type)) return { asks: [gapIn(type, 'abstract')], members: NO_MEMBERS };

  const asks = deps === undefined ? readConstructor(type) : asksOfDeps(type, deps);
  const members = readMembers(type);
  for (const property of members.properties) asks.push(property.ask);
  return { asks, members };
}

/**
 * The usual class wraps and extends nothing, has no decorator but `@Injectable`, and asks only for
 * classes that have it too. Start-up time is mostly these, and they need no further question.
 */
function typesOfUsualClass(type: AbstractClass): unknown[] | undefined {
  const own = annotationsOf(type);
  if (own === undefined || own.parameters || own.properties || own.inits || own.injectable?.deps)
    return undefined;
  const emitted = emittedParametersOf(type);
  const isUsual =
    emitted?.length === type.length &&
    Object.getPrototypeOf(type) === Function.prototype &&
    (type.prototype as object).constructor === type &&
    compiledOf(type) === undefined &&
    emitted.every(injectableOf) &&
    foreignKeysOf(type).length === 0;
  return isUsual ? emitted : undefined;
}
