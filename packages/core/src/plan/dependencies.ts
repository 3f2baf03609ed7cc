// What can be told of a dependency from its forms alone.
import { entriesOf, type FormData } from '../keys/forms.js';
import { isKey } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { readForwardRefs } from '../registration/registry.js';
import { isDeferring } from './plan.js';

/** A dependency, and then what each of its forms is around. */
function layersOf(dependency: unknown): unknown[] {
  const read = readForwardRefs(dependency);
  const isLast = isKey(read) || kindOf(read) === 'record';
  const inner = isLast ? undefined : (read as FormData | undefined)?.inner;
  return inner === undefined ? [read] : [read, ...layersOf(inner)];
}

const hasForm = (dependency: unknown, ...kinds: unknown[]): boolean =>
  layersOf(dependency).some((layer) => kinds.includes(kindOf(layer)));

/** What is left inside all forms: a key, a record, or such as `CONSUMER`. */
export const coreOf = (dependency: unknown): unknown => layersOf(dependency).at(-1);

/** The key at the heart of a dependency; `undefined` for a record, which has several. */
export function keyIn(dependency: unknown): unknown {
  const core = coreOf(dependency);
  return kindOf(core) === 'record' ? undefined : core;
}

/** What is inside all forms and records; with `onlyImmediate`, as far as it is resolved at once. */
export function leavesOf(dependency: unknown, onlyImmediate: boolean): unknown[] {
  const layers = layersOf(dependency);
  if (onlyImmediate && layers.some((layer) => isDeferring(kindOf(layer) ?? ''))) return [];
  const core = layers.at(-1);
  return kindOf(core) === 'record'
    ? entriesOf(core).flatMap(([, item]) => leavesOf(item, onlyImmediate))
    : [core];
}

/** Whether a dependency fails if nothing provides its key. */
export const needsKey = (dependency: unknown): boolean => !hasForm(dependency, 'optional', 'all');

/** Whether a dependency goes through `all`, which is empty where another would be absent. */
export const isCollection = (dependency: unknown): boolean => hasForm(dependency, 'all');

/** The keys that are items of a record, or of one inside it, with no form around them. */
export function keysInRecord(dependency: unknown): unknown[] {
  const read = readForwardRefs(dependency);
  if (kindOf(read) === 'record') return entriesOf(read).flatMap(([, item]) => keysInRecord(item));
  return isKey(read) ? [read] : [];
}
