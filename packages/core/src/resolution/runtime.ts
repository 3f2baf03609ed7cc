import type { Box, Provider, Resolution, Resolve, Store } from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import { isTransient, type Need, type Service } from '../plan/plan.js';
import type { Tracer } from '../plan/tracer.js';
import type { Traits } from '../plan/traits.js';

/** Where a dependency is asked for. */
export interface Site {
  /** The service that asks. */
  readonly service: Service;
  /** What that service is itself being injected into, if it has a use for that. */
  readonly consumer: Service | undefined;
}

/** Whom a service is made for, when `site` asks for it. Aliases and decorators are see-through. */
export function consumerOf(service: Service, site: Site): Service | undefined {
  const cares = service.asksForConsumer || service.inner !== undefined;
  if (!cares || !isTransient(service)) return undefined;
  if (site.service.inner === service) return site.consumer;
  return site.service.recipe === 'request' ? undefined : site.service;
}

/** What a container remembers of one service. */
export interface ServiceState {
  readonly provider: Provider;
  /** Set once `value` is the answer for every scope, for good. */
  constant: boolean;
  value: unknown;
}

/** A dependency that users resolve: by `get`, or by using a `lazy` or a `factory`. */
export interface EntryPoint {
  enter(store: Store, resolution?: Resolution): unknown;
  enterAsync(store: Store): Promise<unknown>;
}

/** The parts of a container's engine, as they know each other. */
export interface Runtime {
  readonly container: Store;
  readonly traits: Traits;
  readonly codegen: boolean;
  stateOf(service: Service): ServiceState;
  scopeOf(store: Store): Scope;
  storeOf(scope: Scope): Store | undefined;
  singleton(service: Service): unknown;
  link(need: Need, site: Site): Resolve;
  linkAsync(need: Need, site: Site): Resolve<Promise<Box>>;
  entryPoint(need: Need, site: Site): EntryPoint;
}

/** The services that resolving a need resolves at once. */
export function servicesIn(need: Need): Service[] {
  switch (need.kind) {
    case 'service':
      return [need];
    case 'optionalValue':
      return [need.service];
    case 'all':
    case 'record':
      return need.items.flatMap(servicesIn);
    case 'owned':
      return servicesIn(need.inner);
    default:
      return [];
  }
}

/** Whether resolving a need resolves a service that has a trait. */
export const involves = (need: Need, trait: Tracer): boolean =>
  trait.any && servicesIn(need).some((service) => trait.has(service));

export const toRecord = (names: readonly string[], values: unknown[]): object =>
  Object.fromEntries(names.map((name, i) => [name, values[i]]));

/** Remembers something for each service, and for each of its consumers where those matter. */
export class PerConsumer<T> {
  private readonly common: (T | undefined)[] = [];
  private readonly personal = new Map<Service, Map<Service, T>>();

  get(service: Service, consumer: Service | undefined): T | undefined {
    return consumer === undefined
      ? this.common[service.id]
      : this.personal.get(service)?.get(consumer);
  }

  set(service: Service, consumer: Service | undefined, value: T): T {
    if (consumer === undefined) this.common[service.id] = value;
    else
      this.personal.set(
        service,
        (this.personal.get(service) ?? new Map<Service, T>()).set(consumer, value),
      );
    return value;
  }
}
