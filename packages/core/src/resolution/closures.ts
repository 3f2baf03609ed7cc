// Turns needs into functions that resolve them synchronously.
import { singleton } from '@tenon-di/lifetimes';
import { Fault } from '@tenon-di/lifetimes/internal';
import { toRecord, type Need, type Service } from '../plan/plan.js';
import { stepsOf } from '../plan/steps.js';
import { linkDeferred } from './deferred.js';
import type { Engine, Resolve } from './engine.js';
import { create, maker } from './makers.js';
import { markedList } from './marked.js';
import { linkOwned } from './owned.js';
import { consumerOf, siteOfInputs, type Site } from './site.js';
import { areSupplied, linkScopeValue, readSupplied } from './supplied.js';

export function link(engine: Engine, need: Need, site: Site): Resolve {
  if (need.kind !== 'service') return linkForm(engine, need, site);
  if (need.recipe === 'scopeValue') return linkScopeValue(need, false);
  if (need.recipe === 'argument') return (_, context) => readSupplied(context, need.key);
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
    return (store, context) => (linked ??= linkService(engine, service, consumer))(store, context);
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
    case 'marked': {
      const list = markedList(engine, need.marker);
      return () => list;
    }
    case 'shutdown':
      return (store) => engine.lifecycle.signalOf(store);
    case 'optionalValue':
      return linkScopeValue(need.service, true);
    case 'ifSupplied': {
      const inner = link(engine, need.inner, site);
      return (store, context) =>
        areSupplied(need.services, store, context) ? inner(store, context) : undefined;
    }
    case 'all':
      return resolveEach(linkEach(engine, need.items, site));
    case 'record': {
      const items = resolveEach(linkEach(engine, need.items, site));
      return (store, context) => toRecord(need.names, items(store, context));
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
  return (store, context) => {
    const values: unknown[] = [];
    for (let i = 0; i < items.length; i++) values.push(items[i]!(store, context));
    return values;
  };
}

function linkService(engine: Engine, service: Service, consumer: Service | undefined): Resolve {
  if (service.recipe === 'value') return () => service.target;
  if (service.lifetime === singleton) {
    const state = engine.stateOf(service);
    return () => (state.constant === true ? state.value : singletonOf(engine, service));
  }
  const steps = stepsOf(service, engine.traits);
  const make = service.isAsync
    ? () => refuseAsync(service)
    : maker(
        engine,
        service,
        steps,
        linkEach(engine, service.inputs, siteOfInputs(service, consumer)),
      );
  if (steps.share === 'none') return make;
  const { sharing } = engine.stateOf(service);
  if (steps.share === 'scope') return sharing.inScope(make);
  return (store, context) => sharing.get(store, context, make);
}

function refuseAsync(service: Service): never {
  throw new Fault('async', service);
}

/** A singleton is made once, so it is made straight from the plan: closures would not pay. */
export function singletonOf(engine: Engine, service: Service): unknown {
  const state = engine.stateOf(service);
  if (state.constant) return state.value;
  if (engine.failedInStart?.has(service)) throw engine.failedInStart.get(service);
  const make: Resolve = (container, context) => {
    if (service.isAsync) refuseAsync(service);
    const { inputs } = service;
    const values = new Array<unknown>(inputs.length);
    for (let i = 0; i < inputs.length; i++) {
      const need = inputs[i]!;
      values[i] = isMadeOnce(need)
        ? singletonOf(engine, need)
        : link(engine, need, siteOfInputs(service, undefined))(container, context);
    }
    return create(engine, service, stepsOf(service, engine.traits), values, container, context);
  };
  try {
    state.value = state.sharing.get(engine.container, undefined, make);
  } catch (error) {
    if (!(error instanceof Fault)) engine.failedInStart?.set(service, error);
    throw error;
  }
  state.constant = true;
  return state.value;
}

export const isMadeOnce = (
  need: Need,
): need is Service & { lifetime: typeof singleton; recipe: 'class' | 'factory' | 'asyncFactory' } =>
  need.kind === 'service' && need.lifetime === singleton && need.recipe !== 'value';
