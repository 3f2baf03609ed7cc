import { scoped, singleton, transient } from '@tenon-di/lifetimes';
import { Fault, getScoped, type Resolution, type Resolve } from '@tenon-di/lifetimes/internal';
import type { Need, Service, Wrapped } from '../plan/plan.js';
import { linkDeferred } from './deferred.js';
import { create, maker } from './makers.js';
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
    if (service.lifetime === singleton) {
      const state = this.runtime.stateOf(service);
      return () => (state.constant ? state.value : this.singleton(service));
    }
    const inputs = service.isAsync ? [] : this.linkEach(service.inputs, { service, consumer });
    if (service.recipe === 'alias') return inputs[0]!;
    const makeHere = maker(service, inputs);
    if (service.lifetime === transient) return makeHere;
    if (service.lifetime === scoped) return (store) => getScoped(store, service, makeHere);
    const make = outlivesCaller(service) ? inOwnersScope(makeHere) : makeHere;
    const { provider } = this.runtime.stateOf(service);
    return (store, resolution) => provider.get(store, resolution, make);
  }

  /** A singleton is made once, so it is made straight from the plan: closures would not pay. */
  singleton(service: Service): unknown {
    const state = this.runtime.stateOf(service);
    if (!state.constant) {
      state.value = state.provider.get(this.runtime.container, undefined, this.makeSingleton);
      state.constant = true;
    }
    return state.value;
  }

  private readonly makeSingleton = inOwnersScope(
    (container, resolution: Resolution | undefined, service: Service) => {
      if (service.isAsync) throw new Fault('async', service);
      const { inputs } = service;
      const values = new Array<unknown>(inputs.length);
      for (let i = 0; i < inputs.length; i++) {
        const need = inputs[i]!;
        values[i] = isMadeOnce(need)
          ? this.singleton(need)
          : this.link(need, { service, consumer: undefined })(container, resolution);
      }
      return create(service, values, container, resolution);
    },
  );
}

export const isMadeOnce = (
  need: Need,
): need is Service & { lifetime: typeof singleton; recipe: 'class' | 'factory' | 'asyncFactory' } =>
  need.kind === 'service' && need.lifetime === singleton && need.recipe !== 'value';

function resolveEach(items: Resolve[]): Resolve<unknown[]> {
  return (store, resolution) => {
    const values: unknown[] = [];
    for (let i = 0; i < items.length; i++) values.push(items[i]!(store, resolution));
    return values;
  };
}
