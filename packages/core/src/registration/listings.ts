// What `addAll` was given. Which of it counts is decided at `build()`.
import { show } from '@tenon-di/lifetimes/internal';
import { baseOf } from '../keys/classes.js';
import { invalidRegistration } from '../keys/key.js';
import { isSelfProviding } from '../metadata/injectable.js';
import type { Module } from './registration.js';
import type { Registry } from './registry.js';

/** A set, or any other collection, counts as an array of its values. */
function itemsOf(source: unknown): unknown[] {
  if (typeof source !== 'object' || source === null || !(Symbol.iterator in source))
    return [source];
  const collection = source as Iterable<unknown> & { values?(): Iterable<unknown> };
  return [...(collection.values?.() ?? collection)].flatMap(itemsOf);
}

export function readSources(sources: readonly unknown[]): unknown[] {
  const flat = sources.flatMap(itemsOf);
  if (flat.some((source) => source instanceof Promise))
    throw invalidRegistration('addAll() got a promise. Await the import() first.');
  for (const source of sources) {
    if (Object(source) === source) continue;
    const hint = source === undefined ? ' A circular import is the usual cause.' : '';
    throw invalidRegistration(
      `addAll() takes modules, arrays and classes, but got ${show(source)}.${hint}`,
    );
  }
  return flat;
}

/** A module is read late, when even one in an import cycle has all its exports. */
export const functionsIn = (sources: readonly unknown[]): object[] =>
  sources
    .flatMap((source): unknown[] =>
      source && typeof source === 'object' ? Object.values(source) : [source],
    )
    .filter((value) => typeof value === 'function');

/** The classes that have no other part to play, each with the module of its first call. */
export function classesToAdd(registry: Registry): Map<unknown, Module | undefined> {
  const { listings } = registry;
  const found = new Map<unknown, Module | undefined>();
  if (listings.length === 0) return found;
  const used = new Set<unknown>();
  for (const { added, fallback, replacement, decorators = [] } of registry.calls.values()) {
    for (const each of [...added, fallback, replacement, ...decorators])
      if (each?.recipe === 'class') used.add(each.target);
  }
  for (const { sources, module } of listings) {
    const types = functionsIn(sources);
    const bases = new Set<object>();
    for (const type of types) for (let at = baseOf(type); at; at = baseOf(at)) bases.add(at);
    for (const type of types)
      if (isSelfProviding(type) && !used.has(type) && !bases.has(type) && !found.has(type))
        found.set(type, module);
  }
  return found;
}
