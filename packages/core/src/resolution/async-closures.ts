// Turns needs into functions that resolve them, waiting for the async services in them.
import { singleton } from '@tenon-di/lifetimes';
import { Fault, isDisposed, ownership, type MakeAsync } from '@tenon-di/lifetimes/internal';
import { involves, passesThrough, toRecord, type Need, type Service } from '../plan/plan.js';
import { stepsOf } from '../plan/steps.js';
import { link } from './closures.js';
import type { Box, Engine, Resolve, Store } from './engine.js';
import { allOf, loseAll } from './failures.js';
import { createAsync } from './makers.js';
import { linkOwnedAsync } from './owned.js';
import { consumerOf, siteOfInputs, type Site } from './site.js';
import { areSupplied } from './supplied.js';

type ResolveAsync = Resolve<Promise<Box>>;
type Gather = Resolve<unknown[] | Promise<unknown[]>>;

export function linkAsync(engine: Engine, need: Need, site: Site): ResolveAsync {
  if (need.kind === 'owned') {
    const inner = linkAsync(engine, need.inner, { ...site, isCall: false });
    return linkOwnedAsync(engine, need, site, inner);
  }
  if (need.kind === 'ifSupplied') {
    const inner = linkAsync(engine, need.inner, site);
    return async (store, context) =>
      areSupplied(need.services, store, context) ? inner(store, context) : { value: undefined };
  }
  if (need.kind === 'all' || need.kind === 'record') {
    const items = gather(engine, need.items, site);
    return async (store, context) => {
      const values = await items(store, context);
      return { value: need.kind === 'all' ? values : toRecord(need.names, values) };
    };
  }
  const service = need as Service;
  const consumer = consumerOf(service, site);
  return (
    engine.asyncClosures.get(service, consumer) ??
    engine.asyncClosures.set(
      service,
      consumer,
      engine.traits.awaited.has(service)
        ? awaited(engine, service, consumer)
        : afterFrontier(engine, service, site),
    )
  );
}

/** Awaits the async services below it, and then makes it synchronously, so that it is never half made. */
function afterFrontier(engine: Engine, service: Service, site: Site): ResolveAsync {
  const resolve = link(engine, service, site);
  return async (store, context) => {
    const waits = frontier(engine, service, store).map(([below, owner]) =>
      linkAsync(engine, below, site)(owner, undefined),
    );
    if (waits.length > 0) await allOf(store, waits);
    if (isDisposed(store)) throw new Fault('disposed', service);
    return { value: resolve(store, context) };
  };
}

const MAX_NESTING = 100;
let nesting = 0;

function awaited(engine: Engine, service: Service, consumer: Service | undefined): ResolveAsync {
  const { sharing } = engine.stateOf(service);
  const steps = stepsOf(service, engine.traits);
  let inputs: Gather | undefined;
  const make: MakeAsync = async (store, creation) => {
    if (steps.needsOwner) ownership.requireOwner(store, creation, service);
    // Going on from a fresh stack now and then lets a long chain fit.
    if (nesting >= MAX_NESTING) await Promise.resolve();
    inputs ??= gather(engine, service.inputs, siteOfInputs(service, consumer));
    let values: ReturnType<Gather>;
    nesting++;
    try {
      values = creation.run(() => inputs!(store, creation));
    } finally {
      nesting--;
    }
    return createAsync(
      engine,
      service,
      steps,
      Array.isArray(values) ? values : await values,
      creation,
    );
  };
  return async (store, context) => sharing.getAsync(store, context, make);
}

/** Resolves needs in order, and lets the async ones run side by side. */
function gather(engine: Engine, needs: readonly Need[], site: Site): Gather {
  const isAsync = needs.map((need) => involves(need, engine.traits.async));
  const parts = needs.map((need, i) => (isAsync[i] ? linkAsync : link)(engine, need, site));
  return (store, context) => {
    const values: unknown[] = [];
    const waits: Promise<unknown>[] = [];
    try {
      for (let i = 0; i < parts.length; i++) {
        const part = parts[i]!(store, context);
        values.push(part);
        if (isAsync[i])
          waits.push((part as Promise<Box>).then(({ value }) => void (values[i] = value)));
      }
    } catch (error) {
      loseAll(store, waits, error);
      throw error;
    }
    return waits.length === 0 ? values : allOf(store, waits).then(() => values);
  };
}

/**
 * The awaited services at or below `start` that do not exist yet, each with the store to ask.
 * Once they exist, `start` resolves synchronously. Without a store, only singletons are looked at.
 */
export function frontier(
  engine: Engine,
  start: Service,
  from: Store | undefined,
): [Service, Store][] {
  const { traits, container } = engine;
  const found: [Service, Store][] = [];
  const seen = new Map<Store | undefined, Set<Service>>();
  const queue: [Service, Store | undefined][] = [[start, from]];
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
    for (const edge of [...service.edges].reverse()) {
      if (edge.immediate && traits.async.has(edge.to)) {
        queue.push([edge.to, passesThrough(edge, 'owned') ? undefined : owner]);
      }
    }
  }
  return found;
}
