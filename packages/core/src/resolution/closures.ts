// Turns needs into functions that resolve them synchronously.
import { singleton } from '@tenon-di/lifetimes';
import { cells, Fault, shutdown } from '@tenon-di/lifetimes/internal';
import { toRecord } from '../plan/needs.js';
import type { Need, Service } from '../plan/plan.js';
import { stepsOf } from '../plan/steps.js';
import { linkDeferred } from './deferred.js';
import type { Engine, Resolve } from './engine.js';
import { create, maker } from './makers.js';
import { linkOwned } from './owned.js';
import { consumerOf, siteOf, type Site } from './site.js';
import { areSupplied, linkScopeValue, readSupplied } from './supplied.js';

export function link(engine: Engine, need: Need, site: Site): Resolve {
  if (need.kind !== 'service') return linkForm(engine, need, site);
  if (need.recipe === 'scopeValue') return linkScopeValue(need, false);
  if (need.recipe === 'argument') return (_, resolution) => readSupplied(resolution, need.key);
  const consumer = consumerOf(need, site);
  return (
    engine.closures.get(need, consumer) ??
    engine.closures.set(need, consumer, linkInTurn(engine, need, consumer))
  );
}

const MAX_NESTING = 50;
let nesting = 0;

/** Linking takes more stack than resolving, so the rest of a long chain is linked when it is reached. */
function linkInTurn(engine: Engine, service: Service, consumer: Service | undefined): Resolve {
  if (nesting >= MAX_NESTING) {
    let linked: Resolve | undefined;
    return (store, resolution) =>
      (linked ??= linkService(engine, service, consumer))(store, resolution);
  }
  nesting++;
  try {
    return linkService(engine, service, consumer);
  } finally {
    nesting--;
  }
}

function linkForm(engine: Engine, need: Exclude<Need, Service>, site: Site): Resolve {
  switch (need.kind) {
    case 'absent':
      return () => undefined;
    case 'constant':
      return () => need.value;
    case 'scope':
      return (store) => engine.gates.scopeOf(store);
    case 'consumer': {
      const consumer = site.consumer && Object.freeze({ name: site.consumer.implementation });
      return () => consumer;
    }
    case 'shutdown':
      return shutdown.signalOf;
    case 'optionalValue':
      return linkScopeValue(need.service, true);
    case 'ifSupplied': {
      const inner = link(engine, need.inner, site);
      return (store, resolution) =>
        areSupplied(need.services, store, resolution) ? inner(store, resolution) : undefined;
    }
    case 'all':
      return resolveEach(linkEach(engine, need.items, site));
    case 'record': {
      const items = resolveEach(linkEach(engine, need.items, site));
      return (store, resolution) => toRecord(need.names, items(store, resolution));
    }
    case 'owned':
      return linkOwned(engine, need, site, link(engine, need.inner, { ...site, isCall: false }));
    default:
      return linkDeferred(engine, need, site);
  }
}

function linkEach(engine: Engine, needs: readonly Need[], site: Site): Resolve[] {
  const linked: Resolve[] = [];
  for (let i = 0; i < needs.length; i++) linked.push(link(engine, needs[i]!, site));
  return linked;
}

function resolveEach(items: Resolve[]): Resolve<unknown[]> {
  return (store, resolution) => {
    const values: unknown[] = [];
    for (let i = 0; i < items.length; i++) values.push(items[i]!(store, resolution));
    return values;
  };
}

function linkService(engine: Engine, service: Service, consumer: Service | undefined): Resolve {
  if (service.recipe === 'value') return () => service.target;
  if (service.lifetime === singleton) {
    const state = engine.stateOf(service);
    return () => (state.constant === true ? state.value : singletonOf(engine, service));
  }
  const steps = stepsOf(service);
  const make = service.isAsync
    ? () => refuseAsync(service)
    : maker(engine, service, steps, linkEach(engine, service.inputs, siteOf(service, consumer)));
  if (steps.share === 'none') return make;
  if (steps.share === 'scope') return sharedInScope(service, make);
  const { sharing } = engine.stateOf(service);
  return (store, resolution) => sharing.get(store, resolution, make);
}

const { claim, isReady, read, fill, vacate } = cells;

function sharedInScope(service: Service, make: Resolve): Resolve {
  return (store) => {
    const cell = claim(store, service);
    if (isReady(cell)) return read(cell);
    try {
      return fill(store, cell, make(store, undefined));
    } catch (error) {
      vacate(cell);
      throw error;
    }
  };
}

function refuseAsync(service: Service): never {
  throw new Fault('async', service);
}

/** A singleton is made once, so it is made straight from the plan: closures would not pay. */
export function singletonOf(engine: Engine, service: Service): unknown {
  const state = engine.stateOf(service);
  if (state.constant) return state.value;
  state.value = state.sharing.get(engine.container, undefined, (container, resolution) => {
    if (service.isAsync) refuseAsync(service);
    const { inputs } = service;
    const values = new Array<unknown>(inputs.length);
    for (let i = 0; i < inputs.length; i++) {
      const need = inputs[i]!;
      values[i] = isMadeOnce(need)
        ? singletonOf(engine, need)
        : link(engine, need, siteOf(service, undefined))(container, resolution);
    }
    return create(engine, service, stepsOf(service), values, container, resolution);
  });
  state.constant = true;
  return state.value;
}

export const isMadeOnce = (
  need: Need,
): need is Service & { lifetime: typeof singleton; recipe: 'class' | 'factory' | 'asyncFactory' } =>
  need.kind === 'service' && need.lifetime === singleton && need.recipe !== 'value';
