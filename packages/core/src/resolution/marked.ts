// Resolves the `marked` form. It makes nothing: each mark can resolve its service later.
import { TenonError } from '@tenon-di/lifetimes';
import { invalidArgument } from '@tenon-di/lifetimes/internal';
import { invalidRegistration } from '../keys/key.js';
import type { Scope } from '../keys/scope.js';
import { markedIn, type MarkedService } from '../plan/marks.js';
import type { Engine, EntryPoint } from './engine.js';

export function markedList(engine: Engine, marker: unknown): readonly object[] {
  let list = engine.marked.get(marker);
  if (list === undefined) {
    list = Object.freeze(
      markedIn(engine.plan.services, marker).map((each) => toMarked(engine, each)),
    );
    engine.marked.set(marker, list);
  }
  return list;
}

function toMarked({ gates, traits }: Engine, { service, type, mark }: MarkedService): object {
  const { value, method } = mark;
  const { name } = service;
  let entry: EntryPoint | undefined;
  async function resolve(scope: Scope): Promise<unknown> {
    const store = gates.storeOf(scope);
    if (store === undefined)
      throw invalidArgument('resolve() needs a scope of the container that has the mark.');
    if (traits.argument.has(service))
      throw new TenonError(
        'ARGUMENT_MISSING',
        `${name} needs an argument, which resolve() cannot give.`,
        [name],
      );
    // As a collection of one, so that a promise does not adopt a service that has a `then`.
    entry ??= gates.entryFor({ kind: 'all', items: [service] });
    const [instance] = (await entry.enterAsync(store, store.fetches && entry.noteFetch(store))) as [
      unknown,
    ];
    if (method === undefined) return instance;
    let found: unknown;
    try {
      found = mark.get(instance);
    } catch {
      // It is no object, or lacks a `#private` method.
    }
    if (typeof found === 'function') return found.bind(instance) as unknown;
    throw invalidRegistration(
      `${name} has a mark on its method ${String(method)}, but its instance has no such method.`,
      [name],
    );
  }
  return Object.freeze({ value, class: type, method, resolve });
}
