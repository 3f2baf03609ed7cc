import {
  Sharing,
  type Box,
  type Resolution,
  type Resolve,
  type Source,
  type Store,
  type Supplied,
} from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import type { Need, Plan, Service, Wrapped } from '../plan/plan.js';
import type { Traits } from '../plan/traits.js';
import { PerConsumer, type Site } from './site.js';

export type { Box, Resolution, Resolve, Store, Supplied };

/** What a container remembers of one service. */
export interface ServiceState {
  readonly sharing: Sharing;
  /** Set once `value` is the answer for every scope, for good. */
  constant: boolean;
  value: unknown;
}

/** A dependency that users resolve. `origin` is the resolution that injected their way to it. */
export interface EntryPoint {
  enter(store: Store, origin?: Resolution, supplied?: Supplied): unknown;
  enterAsync(store: Store, origin?: Resolution, supplied?: Supplied): Promise<unknown>;
}

/** The ways back into the engine that services are given. They are built on it, so they are passed in. */
export interface Gates {
  entryFor(need: Need, site: Site): EntryPoint;
  scopeOf(store: Store): Scope;
  /** `undefined` for a scope of another container. */
  storeOf(scope: Scope): Store | undefined;
}

/** What one container needs to run its plan. */
export class Engine {
  readonly container: Store;
  readonly plan: Plan;
  readonly traits: Traits;
  readonly codegen: boolean;
  readonly gates: Gates;
  readonly closures = new PerConsumer<Resolve>();
  readonly asyncClosures = new PerConsumer<Resolve<Promise<Box>>>();
  readonly deferred = new WeakMap<Wrapped, Map<Service | undefined, Resolve>>();
  /** By the ids of the asker and the targets, since one `owned` may be linked any number of times. */
  readonly ownedSources = new Map<string, Source>();
  private readonly states: (ServiceState | undefined)[];

  constructor(plan: Plan, traits: Traits, container: Store, codegen: boolean, gates: Gates) {
    this.plan = plan;
    this.traits = traits;
    this.container = container;
    this.codegen = codegen;
    this.gates = gates;
    this.states = new Array<undefined>(plan.services.length);
  }

  stateOf(service: Service): ServiceState {
    return (this.states[service.id] ??= {
      sharing: new Sharing(service, service.lifetime, this.container),
      constant: false,
      value: undefined,
    });
  }
}
