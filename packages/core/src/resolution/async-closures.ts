import {
  adopt,
  canOwn,
  disposeNow,
  Fault,
  refusal,
  type Box,
  type Guard,
  type MakeAsync,
  type Resolution,
  type Resolve,
  type Store,
} from '@tenon-di/lifetimes/internal';
import type { Need, Service } from '../plan/plan.js';
import { frontier } from './frontier.js';
import { disposerFor, instantiate, setProperties, watchCalls } from './instances.js';
import { inOwnersScope, outlivesCaller } from './outside.js';
import { linkOwnedAsync } from './owned.js';
import { consumerOf, involves, PerConsumer, toRecord, type Runtime, type Site } from './runtime.js';

type ResolveAsync = Resolve<Promise<Box>>;
type Gather = Resolve<unknown[] | Promise<unknown[]>>;

/** Turns needs into functions that resolve them, waiting for the async services in them. */
export class AsyncClosures {
  private readonly runtime: Runtime;
  private readonly linked = new PerConsumer<ResolveAsync>();

  constructor(runtime: Runtime) {
    this.runtime = runtime;
  }

  link(need: Need, site: Site): ResolveAsync {
    if (need.kind === 'owned') return linkOwnedAsync(this.runtime, need, site);
    if (need.kind === 'all' || need.kind === 'record') {
      const gather = this.gather(need.items, site);
      return async (store, resolution) => {
        const values = await gather(store, resolution);
        return { value: need.kind === 'all' ? values : toRecord(need.names, values) };
      };
    }
    const service = need as Service;
    const consumer = consumerOf(service, site);
    const known = this.linked.get(service, consumer);
    if (known !== undefined) return known;
    const isAwaited = this.runtime.traits.awaited.has(service);
    return this.linked.set(
      service,
      consumer,
      isAwaited ? this.awaited(service, consumer) : this.afterFrontier(service, site),
    );
  }

  /** Such a service is never half made, so a `get` of it works the moment that its frontier exists. */
  private afterFrontier(service: Service, site: Site): ResolveAsync {
    const { runtime } = this;
    const resolve = runtime.link(service, site);
    return async (store, resolution) => {
      const waits = frontier(runtime, service, store).map(([below, owner]) =>
        this.link(below, site)(owner, undefined),
      );
      if (waits.length > 0) await Promise.all(waits);
      if (store.disposed) throw new Fault('disposed', service);
      return { value: resolve(store, resolution) };
    };
  }

  private awaited(service: Service, consumer: Service | undefined): ResolveAsync {
    const { provider } = this.runtime.stateOf(service);
    let gather: Gather | undefined;
    const makeHere: MakeAsync = async (store, resolution, guard) => {
      if (service.isDisposable && !canOwn(store, resolution))
        throw new Fault('unowned-transient', service);
      // Going on from a fresh stack now and then lets a long chain fit.
      if (nesting >= MAX_NESTING) await Promise.resolve();
      gather ??= this.gather(service.inputs, { service, consumer });
      let values: ReturnType<Gather>;
      nesting++;
      try {
        values = guard(() => gather!(store, resolution));
      } finally {
        nesting--;
      }
      if (!Array.isArray(values)) values = await values;
      if (store.disposed) throw new Fault('disposed', service);
      return service.recipe === 'alias'
        ? { value: values[0] }
        : create(service, values, store, resolution, guard);
    };
    const make = outlivesCaller(service) ? inOwnersScope(makeHere) : makeHere;
    return async (store, resolution) => provider.getAsync(store, resolution, make);
  }

  /** Resolves needs in order, and lets the async ones run side by side. */
  private gather(needs: readonly Need[], site: Site): Gather {
    const { runtime } = this;
    const isAsync = needs.map((need) => involves(need, runtime.traits.async));
    const parts = needs.map((need, i) =>
      isAsync[i] ? this.link(need, site) : runtime.link(need, site),
    );
    return (store, resolution) => {
      const values: unknown[] = [];
      const waits: Promise<unknown>[] = [];
      try {
        for (let i = 0; i < parts.length; i++) {
          const part = parts[i]!(store, resolution);
          values.push(part);
          if (isAsync[i])
            waits.push((part as Promise<Box>).then(({ value }) => void (values[i] = value)));
        }
      } catch (error) {
        void Promise.allSettled(waits);
        throw error;
      }
      return waits.length === 0 ? values : Promise.all(waits).then(() => values);
    };
  }
}

const MAX_NESTING = 100;
let nesting = 0;

async function create(
  service: Service,
  values: unknown[],
  store: Store,
  resolution: Resolution | undefined,
  guard: Guard,
): Promise<Box> {
  const watch = watchCalls(service, values);
  let instance = guard(() => instantiate(service, values));
  if (service.recipe === 'asyncFactory') instance = await instance;
  watch?.stop();
  try {
    setProperties(service, instance, values);
    for (const init of service.members.inits) await guard(() => init.run(instance));
  } catch (error) {
    const disposer = disposerFor(service, instance, values, watch?.lent, store);
    if (disposer) await disposeNow(store, instance, disposer, service);
    throw error;
  }
  const disposer = disposerFor(service, instance, values, watch?.lent, store);
  if (disposer) {
    const fault = refusal(store, resolution, service);
    if (fault !== undefined) {
      await disposeNow(store, instance, disposer, service);
      throw fault;
    }
    adopt(store, resolution, instance, disposer, service);
  } else if (store.disposed) {
    throw new Fault('disposed', service);
  }
  return { value: instance };
}
