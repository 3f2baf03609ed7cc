import { singleton, transient } from '@tenon-di/lifetimes';
import { adopt, canOwn, disposerOf, Fault, type Resolve } from '@tenon-di/lifetimes/internal';
import type { Need, Service, Wrapped } from '../plan/plan.js';
import { linkDeferred } from './deferred.js';
import { disposerFor, instantiate, setProperties, watchCalls } from './instances.js';
import { inOwnersScope, outlivesCaller } from './outside.js';
import { linkOwned } from './owned.js';
import { consumerOf, PerConsumer, toRecord, type Runtime, type Site } from './runtime.js';
import { linkScopeValue } from './scope-values.js';

/** Turns needs into functions that resolve them synchronously. */
export class Closures {
  private readonly runtime: Runtime;
  private readonly linked = new PerConsumer<Resolve>();
  private readonly deferred = new WeakMap<Wrapped, Map<Service | undefined, Resolve>>();

  constructor(runtime: Runtime) {
    this.runtime = runtime;
  }

  link(need: Need, site: Site): Resolve {
    if (need.kind !== 'service') return this.linkForm(need, site);
    const consumer = consumerOf(need, site);
    return (
      this.linked.get(need, consumer) ??
      this.linked.set(need, consumer, this.linkService(need, consumer))
    );
  }

  private linkForm(need: Exclude<Need, Service>, site: Site): Resolve {
    const { runtime } = this;
    switch (need.kind) {
      case 'absent':
        return () => undefined;
      case 'scope':
        return (store) => runtime.scopeOf(store);
      case 'consumer': {
        const consumer = site.consumer && Object.freeze({ name: site.consumer.implementation });
        return () => consumer;
      }
      case 'optionalValue':
        return linkScopeValue(need.service, true);
      case 'all':
        return resolveEach(this.linkEach(need.items, site));
      case 'record': {
        const items = resolveEach(this.linkEach(need.items, site));
        return (store, resolution) => toRecord(need.names, items(store, resolution));
      }
      case 'owned':
        return linkOwned(runtime, need, site, this.link(need.inner, site));
      default:
        return this.linkDeferredOnce(need, site);
    }
  }

  /** Generated code links it again, and a recursion has to come back to the same entry point. */
  private linkDeferredOnce(need: Wrapped, site: Site): Resolve {
    const byConsumer = this.deferred.get(need) ?? new Map<Service | undefined, Resolve>();
    const resolve = byConsumer.get(site.consumer) ?? linkDeferred(this.runtime, need, site);
    this.deferred.set(need, byConsumer.set(site.consumer, resolve));
    return resolve;
  }

  private linkEach(needs: readonly Need[], site: Site): Resolve[] {
    const linked: Resolve[] = [];
    for (let i = 0; i < needs.length; i++) linked.push(this.link(needs[i]!, site));
    return linked;
  }

  private linkService(service: Service, consumer: Service | undefined): Resolve {
    if (service.recipe === 'scopeValue') return linkScopeValue(service, false);
    if (service.recipe === 'value') return () => service.target;
    const inputs = service.isAsync ? [] : this.linkEach(service.inputs, { service, consumer });
    if (service.recipe === 'alias') return inputs[0]!;
    const make = maker(service, inputs);
    return service.lifetime === transient ? make : this.share(service, make);
  }

  private share(service: Service, makeHere: Resolve): Resolve {
    const make = outlivesCaller(service) ? inOwnersScope(makeHere) : makeHere;
    const state = this.runtime.stateOf(service);
    const { provider } = state;
    if (service.lifetime !== singleton)
      return (store, resolution) => provider.get(store, resolution, make);
    return (store) => {
      if (!state.constant) {
        state.value = provider.get(store, undefined, make);
        state.constant = true;
      }
      return state.value;
    };
  }
}

function resolveEach(items: Resolve[]): Resolve<unknown[]> {
  return (store, resolution) => {
    const values: unknown[] = [];
    for (let i = 0; i < items.length; i++) values.push(items[i]!(store, resolution));
    return values;
  };
}

/** A class that takes nothing but arguments, and is not a decorator: most services. */
export const isPlainClass = (service: Service): boolean =>
  service.recipe === 'class' &&
  !service.isAsync &&
  service.members.properties.length === 0 &&
  !service.inner;

function maker(service: Service, inputs: Resolve[]): Resolve {
  if (service.isAsync) {
    return () => {
      throw new Fault('async', service);
    };
  }
  return isPlainClass(service) && inputs.length <= 4
    ? plainMaker(service, inputs)
    : generalMaker(service, inputs);
}

function plainMaker(service: Service, inputs: Resolve[]): Resolve {
  const { dispose, isDisposable } = service;
  const Type = service.target as new (...args: unknown[]) => unknown;
  const count = inputs.length;
  const a = inputs[0]!,
    b = inputs[1]!,
    c = inputs[2]!,
    d = inputs[3]!;
  return (store, resolution) => {
    if (isDisposable && !canOwn(store, resolution)) throw new Fault('unowned-transient', service);
    let instance: unknown;
    if (count === 0) instance = new Type();
    else if (count === 1) instance = new Type(a(store, resolution));
    else if (count === 2) instance = new Type(a(store, resolution), b(store, resolution));
    else if (count === 3)
      instance = new Type(a(store, resolution), b(store, resolution), c(store, resolution));
    else
      instance = new Type(
        a(store, resolution),
        b(store, resolution),
        c(store, resolution),
        d(store, resolution),
      );
    const disposer = dispose ?? disposerOf(instance);
    if (disposer) adopt(store, resolution, instance, disposer, service);
    return instance;
  };
}

function generalMaker(service: Service, inputs: Resolve[]): Resolve {
  const { isDisposable } = service;
  return (store, resolution) => {
    if (isDisposable && !canOwn(store, resolution)) throw new Fault('unowned-transient', service);
    const values: unknown[] = [];
    for (let i = 0; i < inputs.length; i++) values.push(inputs[i]!(store, resolution));
    const watch = watchCalls(service, values);
    const instance = instantiate(service, values);
    watch?.stop();
    const disposer = disposerFor(service, instance, values, watch?.lent);
    if (disposer) adopt(store, resolution, instance, disposer, service);
    setProperties(service, instance, values);
    return instance;
  };
}
