// Turns needs into functions that resolve them, waiting for the async services in them.
import {
  Fault,
  isDisposed,
  lifetimes,
  ownership,
  type AsyncCreation,
  type MakeAsync,
} from '@tenon-di/lifetimes/internal';
import { involves, servicesIn, toRecord, type Need, type Service } from '../plan/plan.js';
import { stepsOf } from '../plan/steps.js';
import { link } from './closures.js';
import type { Engine, Resolve, ResolveAsync } from './engine.js';
import { allOf, loseAll } from './failures.js';
import { Frontier } from './frontier.js';
import { linkUntilHot } from './hot.js';
import { createAsync } from './makers.js';
import { linkOwnedAsync } from './owned.js';
import { consumerOf, siteOfInputs, type Site } from './site.js';
import { areSupplied } from './supplied.js';

type Gather = Resolve<unknown[] | Promise<unknown[]>>;

/** Whether all that is awaited in it is shared, so that it can be made first and then be found. */
export function isReadyAfterFrontier(engine: Engine, need: Need): boolean {
  if (need.kind === 'all' || need.kind === 'record')
    return need.items.every((item) => isReadyAfterFrontier(engine, item));
  if (need.kind !== 'service') return !involves(need, engine.traits.async);
  return !engine.traits.awaited.has(need) || lifetimes.isSteady(need.lifetime);
}

export function linkAsync(engine: Engine, need: Need, site: Site): ResolveAsync {
  if (need.kind === 'service') return linkService(engine, need, site);
  if (isReadyAfterFrontier(engine, need)) return afterFrontier(engine, need, site);
  if (need.kind === 'owned') {
    const inner = linkAsync(engine, need.inner, { ...site, isCall: false });
    return linkOwnedAsync(engine, need, site, inner);
  }
  if (need.kind === 'ifSupplied') {
    const inner = linkAsync(engine, need.inner, site);
    return (store, context) =>
      areSupplied(need.services, store, context) ? inner(store, context) : { value: undefined };
  }
  const group = need as Extract<Need, { items: unknown }>;
  const items = gather(engine, group.items, site);
  return async (store, context) => {
    const values = await items(store, context);
    return { value: group.kind === 'all' ? values : toRecord(group.names, values) };
  };
}

function linkService(engine: Engine, service: Service, site: Site): ResolveAsync {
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

export const frontierOf = (engine: Engine, need: Need, site: Site): Frontier =>
  new Frontier(engine, servicesIn(need), (service) => linkService(engine, service, site));

/** Awaits the async services in it, and then makes it synchronously, so that it is never half made. */
function afterFrontier(engine: Engine, need: Need, site: Site): ResolveAsync {
  const frontier = frontierOf(engine, need, site);
  let resolve = linkUntilHot(engine, need, site, (hot) => (resolve = hot));
  return (store, context) => {
    const wait = frontier.mayWait ? frontier.make(store) : undefined;
    if (wait === undefined) return { value: resolve(store, context) };
    return wait.then(() => {
      if (isDisposed(store)) throw new Fault('disposed', servicesIn(need)[0]!);
      return { value: resolve(store, context) };
    });
  };
}

const MAX_NESTING = 100;
let nesting = 0;

function awaited(engine: Engine, service: Service, consumer: Service | undefined): ResolveAsync {
  const { sharing } = engine.stateOf(service);
  const steps = stepsOf(service, engine.traits);
  let inputs: Gather | undefined;
  const inputsFor = (creation: AsyncCreation): ReturnType<Gather> => {
    const { store } = creation;
    if (steps.needsOwner) ownership.requireOwner(store, creation, service);
    // Going on from a fresh stack now and then lets a long chain fit.
    if (nesting >= MAX_NESTING) return Promise.resolve(creation).then(inputsFor);
    inputs ??= gather(engine, service.inputs, siteOfInputs(service, consumer));
    nesting++;
    creation.enter();
    try {
      return inputs(store, creation);
    } finally {
      creation.leave();
      nesting--;
    }
  };
  const make: MakeAsync = (creation) => createAsync(engine, service, steps, inputsFor, creation);
  return (store, context) => sharing.getAsync(store, context, make);
}

/** Resolves needs in order, and lets the async ones run side by side. */
function gather(engine: Engine, needs: readonly Need[], site: Site): Gather {
  const isAsync = needs.map((need) => involves(need, engine.traits.async));
  if (!isAsync.includes(true)) {
    const all: Need = { kind: 'all', items: needs };
    let resolve = linkUntilHot(engine, all, site, (hot) => (resolve = hot));
    return (store, context) => resolve(store, context) as unknown[];
  }
  const parts = needs.map((need, i) => (isAsync[i] ? linkAsync : link)(engine, need, site));
  return (store, context) => {
    const values = new Array<unknown>(parts.length);
    let waits: Promise<unknown>[] | undefined;
    try {
      for (let i = 0; i < parts.length; i++) {
        if (!isAsync[i]) {
          values[i] = parts[i]!(store, context);
          continue;
        }
        const part = (parts[i] as ResolveAsync)(store, context);
        if (part instanceof Promise)
          (waits ??= []).push(part.then(({ value }) => void (values[i] = value)));
        else values[i] = part.value;
      }
    } catch (error) {
      loseAll(store, waits ?? [], error);
      throw error;
    }
    return waits === undefined ? values : allOf(store, waits).then(() => values);
  };
}
