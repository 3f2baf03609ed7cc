import type { AbstractClass } from '../keys/types.js';
import { asksOfDeps, gapIn, type Ask } from './ask.js';
import { readConstructor, type Reading } from './constructor.js';
import { isAbstract } from './injectable.js';
import { lostMembers, NO_MEMBERS, readMembers, type Members } from './members.js';

/** Its asks are the arguments, and after them the properties. */
export interface ClassReading extends Reading {
  readonly members: Members;
}

const NO_DOUBTS: readonly Ask[] = [];

/** All that a class asks for. `deps` are those of its registration. */
export function readClass(type: AbstractClass, deps: readonly unknown[] | undefined): ClassReading {
  if (isAbstract(type))
    return { asks: [gapIn(type, { why: 'abstract' })], doubts: NO_DOUBTS, members: NO_MEMBERS };
  const { asks, doubts } =
    deps === undefined
      ? readConstructor(type)
      : { asks: asksOfDeps(type, deps), doubts: NO_DOUBTS };
  const members = readMembers(type);
  for (const property of members.properties) asks.push(property.ask);
  return { asks, doubts: [...doubts, ...lostMembers(type, members)], members };
}
