// The frontier of some services is the async ones at or below them that do not exist yet. Once those
// exist, the services resolve synchronously.
import { scoped, singleton, transient } from '@tenon-di/lifetimes';
import { passesThrough, type Edge, type Service } from '../plan/plan.js';
import type { Engine, ResolveAsync, Store } from './engine.js';
import { allOf, loseAll } from './failures.js';

/** A service, and the store to ask for it. */
type Asked = [Service, Store];

const asyncEdgesOf = ({ traits }: Engine, { edges }: Service): Edge[] =>
  edges.filter(({ immediate, to }) => immediate && traits.async.has(to));

/** Where the search starts in a scope. The way down to it is the same in every one. */
interface Start {
  readonly service: Service;
  /** Set if the service is awaited itself, so that there is nothing to search for. */
  readonly make: ResolveAsync | undefined;
}

export class Frontier {
  private readonly engine: Engine;
  private readonly services: readonly Service[];
  private readonly link: (service: Service) => ResolveAsync;
  private starts: Start[];
  /** Whether `starts` has lost all that only waited for singletons. */
  private isFinal = false;

  constructor(engine: Engine, services: Service[], link: (service: Service) => ResolveAsync) {
    const { async, awaited } = engine.traits;
    this.engine = engine;
    this.services = services.filter((service) => async.has(service));
    this.link = link;
    this.starts = descend(engine, this.services).map((service) => ({
      service,
      make: awaited.has(service) ? link(service) : undefined,
    }));
  }

  /** False once it is sure to be empty, as when `start()` has made the async singletons. */
  get mayWait(): boolean {
    if (!this.isFinal) this.dropSingletons();
    return this.starts.length > 0;
  }

  /** Has its services made, side by side. `undefined` if they all exist. */
  make(store: Store): Promise<unknown> | undefined {
    const { starts } = this;
    const waits: Promise<unknown>[] = [];
    try {
      // The container refuses a scoped service that is on the way.
      if (store.parent === undefined) this.makeBelow(this.services, store, waits);
      else
        for (let i = 0; i < starts.length; i++) {
          const { service, make } = starts[i]!;
          const made = make?.(store, undefined);
          if (made instanceof Promise && starts.length === 1) return made;
          if (made instanceof Promise) waits.push(made);
          else if (!made && !this.engine.stateOf(service).sharing.isCreatedFor(store))
            this.makeBelow([service], store, waits);
        }
    } catch (error) {
      loseAll(store, waits, error);
      throw error;
    }
    return waits.length === 0 ? undefined : allOf(store, waits);
  }

  private makeBelow(services: readonly Service[], store: Store, waits: Promise<unknown>[]): void {
    for (const [service, owner] of search(this.engine, services, store)) {
      const made = this.link(service)(owner, undefined);
      if (made instanceof Promise) waits.push(made);
    }
  }

  private dropSingletons(): void {
    const { engine } = this;
    const isAsyncAgain = ({ service }: Start): boolean => engine.traits.asyncAgain.has(service);
    this.starts = this.starts.filter(
      (start) => isAsyncAgain(start) || search(engine, [start.service], undefined).length > 0,
    );
    this.isFinal = this.starts.every(isAsyncAgain);
  }
}

/** Goes down through the synchronous services that are made in the asking scope itself. */
function descend(engine: Engine, services: readonly Service[]): Service[] {
  const [found, seen] = [[] as Service[], new Set<Service>()];
  const queue = [...services].reverse();
  for (let service = queue.pop(); service !== undefined; service = queue.pop()) {
    if (seen.size === seen.add(service).size) continue;
    const edges = asyncEdgesOf(engine, service);
    const staysInAsker =
      (service.lifetime === scoped || service.lifetime === transient) &&
      !edges.some((edge) => passesThrough(edge, 'owned'));
    if (!staysInAsker || engine.traits.awaited.has(service)) found.push(service);
    else for (const { to } of edges.reverse()) queue.push(to);
  }
  return found;
}

/** Without a store, only singletons are looked at. */
function search(engine: Engine, starts: readonly Service[], from: Store | undefined): Asked[] {
  const { traits, container } = engine;
  const found: Asked[] = [];
  const seen = new Map<Store | undefined, Set<Service>>();
  const queue = starts.map((start): [Service, Store | undefined] => [start, from]).reverse();
  for (let next = queue.pop(); next !== undefined; next = queue.pop()) {
    const [service, asker] = next;
    const { sharing } = engine.stateOf(service);
    const owner = service.lifetime === singleton ? container : asker && sharing.ownerFor(asker);
    const visited = seen.get(owner) ?? new Set();
    if (visited.has(service) || sharing.isCreatedIn(owner)) continue;
    seen.set(owner, visited.add(service));
    if (traits.awaited.has(service) && owner !== undefined) {
      found.push([service, owner]);
      continue;
    }
    for (const edge of asyncEdgesOf(engine, service).reverse())
      queue.push([edge.to, passesThrough(edge, 'owned') ? undefined : owner]);
  }
  return found;
}
