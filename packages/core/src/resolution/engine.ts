import {
  Lifecycle,
  Sharing,
  type Box,
  type GraphNode,
  type ResolutionContext,
  type Resolve,
  type Store,
  type Supplied,
} from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import type { Need, Plan, Service, Wrapped } from '../plan/plan.js';
import type { Traits } from '../plan/traits.js';
import type { Finding } from '../verification/finding.js';
import { Observer, type Observe } from './observer.js';
import { PerConsumer, type Site } from './site.js';

export type { Box, ResolutionContext, Resolve, Store, Supplied };

/** It gives a promise only if it has to wait. */
export type ResolveAsync = Resolve<Box | Promise<Box>>;

/** What a container remembers of one service. */
export interface ServiceState {
  readonly sharing: Sharing;
  /** Set once `value` is the answer for every scope, for good. */
  constant: boolean;
  value: unknown;
}

/** A dependency that users resolve. `context` is the one that injected their way to it. */
export interface EntryPoint {
  enter(store: Store, context?: ResolutionContext, supplied?: Supplied): unknown;
  enterAsync(store: Store, context?: ResolutionContext, supplied?: Supplied): Promise<unknown>;
  noteFetch(store: Store): ResolutionContext | undefined;
}

/** The ways back into the engine that services are given. They are built on it, so they are passed in. */
export interface Gates {
  /** With no site, it is for a caller of `get`. */
  entryFor(need: Need, site?: Site): EntryPoint;
  readonly scopeOf: (store: Store) => Scope;
  /** `undefined` for a scope of another container. */
  storeOf(scope: Scope): Store | undefined;
  /** Gives a hint that comes up at run time. */
  hint(finding: Finding): void;
}

export interface Options {
  readonly codegen: boolean;
  readonly observe: Observe | undefined;
}

/** What one container needs to run its plan. */
export class Engine {
  readonly container: Store;
  readonly lifecycle: Lifecycle;
  readonly plan: Plan;
  readonly traits: Traits;
  readonly codegen: boolean;
  readonly observer: Observer | undefined;
  readonly gates: Gates;
  readonly closures = new PerConsumer<Resolve>();
  readonly asyncClosures = new PerConsumer<ResolveAsync>();
  readonly deferred = new WeakMap<Wrapped, Map<Service | undefined, Resolve>>();
  /** By the ids of the asker and the targets, since one `owned` may be linked any number of times. */
  readonly ownedNodes = new Map<string, GraphNode>();
  /** Set during `start()`: the singletons that have failed, so that it tries each only once. */
  failedInStart: Map<Service, unknown> | undefined = undefined;
  /** The list that `marked` gives, for each marker. */
  readonly marked = new Map<unknown, readonly object[]>();
  private readonly states: (ServiceState | undefined)[];

  constructor(
    plan: Plan,
    traits: Traits,
    container: Store,
    { codegen, observe }: Options,
    gates: Gates,
  ) {
    this.plan = plan;
    this.traits = traits;
    this.container = container;
    this.lifecycle = new Lifecycle(container);
    // Generated code has no room for an observer, whose own cost would outweigh it anyway.
    this.codegen = codegen && observe === undefined;
    this.observer = observe && new Observer(observe, plan, gates.scopeOf);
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
