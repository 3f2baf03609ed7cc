import { singleton, transient, type Lifetime } from '@tenon-di/lifetimes';
import type { Disposer, ServiceNode } from '@tenon-di/lifetimes/internal';
import type { FormKind } from '../keys/forms.js';
import { nameOf } from '../keys/key.js';
import { partsOf } from '../keys/named.js';
import type { InjectionPoint } from '../metadata/injection-point.js';
import { NO_MEMBERS, type Members } from '../metadata/members.js';
import type { Module, Recipe, Registration } from '../registration/registration.js';
import { alwaysMakesNew } from '../source/signature.js';
import type { Tracer } from './tracer.js';

/** How one dependency is satisfied. */
export type Need =
  | Service
  | { readonly kind: 'absent' | 'scope' | 'consumer' | 'shutdown' }
  | { readonly kind: 'marked'; readonly marker: unknown }
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'optionalValue'; readonly service: Service }
  /** An optional record, which is absent unless these scope values and arguments are there. */
  | { readonly kind: 'ifSupplied'; readonly services: readonly Service[]; readonly inner: Need }
  | { readonly kind: 'all'; readonly items: readonly Need[] }
  | { readonly kind: 'record'; readonly items: readonly Need[]; readonly names: readonly string[] }
  | Wrapped;

export interface Wrapped {
  readonly kind: Exclude<FormKind, 'optional' | 'all'>;
  readonly inner: Need;
  /** The services inside it. */
  readonly targets: readonly Service[];
  /** The keys of a factory's parameters, or the scope values that an `owned` takes from those. */
  readonly supplies: readonly unknown[];
}

export interface Edge {
  readonly from: Service;
  readonly to: Service;
  /** The forms that it goes through, outermost first. */
  readonly via: readonly FormKind[];
  readonly point: InjectionPoint;
  /** Resolved while `from` is made, not later. */
  readonly immediate: boolean;
  /** The arguments and scope values that its factory's caller supplies. */
  readonly supplies: readonly unknown[];
}

export interface Blueprint {
  readonly key: unknown;
  /** `'request'` stands for the caller of `get` or `verify`, and `'missing'` for an absent key. */
  readonly recipe: Recipe | 'scopeValue' | 'argument' | 'missing' | 'request';
  readonly target: unknown;
  /** `undefined` for the builder's default. */
  readonly lifetime: Lifetime | undefined;
  readonly deps?: readonly unknown[] | undefined;
  readonly dispose?: Disposer | false | undefined;
  readonly eager?: boolean;
  readonly isLazy?: boolean;
  readonly module?: Module | undefined;
  readonly isReplacement?: boolean | undefined;
  readonly originals?: readonly Registration[] | undefined;
  readonly replaces?: Registration | undefined;
}

export const NONE: readonly never[] = [];

/** A node of the graph. */
export class Service implements ServiceNode {
  readonly kind = 'service';
  readonly id: number;
  readonly key: unknown;
  readonly recipe: Blueprint['recipe'];
  readonly target: unknown;
  /** One that states none is transient until its batch is wired, and the default can be applied. */
  lifetime: Lifetime;
  readonly blueprint: Blueprint;
  readonly dispose: Blueprint['dispose'];
  readonly eager: boolean;
  /** How the key came to have this service. */
  origin: 'added' | 'member' | 'found' | 'decorator' = 'added';
  /** The family that provides its key. */
  family: unknown = undefined;
  /** What a decorator wraps, or what an alias stands for. */
  inner: Service | undefined = undefined;
  /** Its parameters, and after them its properties. */
  points: readonly InjectionPoint[] = NONE;
  /** How each of those is satisfied. */
  inputs: readonly Need[] = NONE;
  members: Members = NO_MEMBERS;
  /** Whether it is injected with `CONSUMER`, and so differs for each. */
  asksForConsumer = false;
  takesScope = false;
  /** The markers that it asks for with `marked`. */
  markers: readonly unknown[] = NONE;
  /** Whether it joined the plan after `build()`. */
  isLate = false;
  /** Whether a module keeps it to itself. */
  isPrivate = false;
  /** Whether it asks for an `optional` record that depends on what the app supplies. */
  hasOptionalRecord = false;
  observeDisposal: ServiceNode['observeDisposal'] = undefined;
  edges: Edge[] = [];
  private knownToMakeNew: boolean | undefined = undefined;

  constructor(id: number, blueprint: Blueprint) {
    this.id = id;
    this.key = blueprint.key;
    this.recipe = blueprint.recipe;
    this.target = blueprint.target;
    this.lifetime = blueprint.lifetime ?? transient;
    this.blueprint = blueprint;
    this.dispose = blueprint.dispose;
    this.eager = blueprint.eager === true;
  }

  get name(): string {
    return this.origin === 'decorator' ? this.implementation : nameOf(this.key);
  }

  /** The name of the class that is constructed, or else of the key. */
  get implementation(): string {
    return nameOf(this.recipe === 'class' ? this.target : this.key);
  }

  get needs(): Service[] {
    return this.edges.filter(({ immediate }) => immediate).map(({ to }) => to);
  }

  get isSingleton(): boolean {
    return this.lifetime === singleton;
  }

  /**
   * True if its source shows that it always returns a fresh object. A singleton says false: for one
   * instance, asking who owns it is cheaper than parsing.
   */
  get makesNew(): boolean {
    return (this.knownToMakeNew ??=
      this.recipe === 'class' && !this.isSingleton && alwaysMakesNew(this.target as object));
  }

  /** Whether its lifetime is not the usual one only because of the builder's `defaultLifetime`. */
  get hasDefaultLifetime(): boolean {
    return this.blueprint.lifetime === undefined && this.lifetime !== transient;
  }

  /** Whether its own creation is awaited, whatever it depends on. */
  get isAsync(): boolean {
    return this.recipe === 'asyncFactory' || this.members.inits.length > 0;
  }
}

/** What provides the names of a key that have no registration of their own. */
export interface FamilyPlan {
  readonly registration: Registration;
  /** The family's own. */
  readonly decorators: readonly Registration[];
  /** The lifetime that those share. */
  readonly lifetime: Lifetime | undefined;
}

/** The graph of one container. It grows when a class is found late, and never changes otherwise. */
export class Plan {
  readonly services: Service[] = [];
  /** An array for a `multi` key. */
  readonly byKey = new Map<unknown, Service | Service[]>();
  /** By the key whose names they provide. */
  readonly families = new Map<unknown, FamilyPlan>();
  /** The names of the keys of the first `namesRead` services. */
  readonly names = new Set<string>();
  namesRead = 0;
  /** Whether the services of `build()` have all joined it. */
  isBuilt = false;

  familyOf(key: unknown): FamilyPlan | undefined {
    return this.families.size === 0 ? undefined : this.families.get(partsOf(key)?.key);
  }

  /** Whether a key is registered, by itself or as one of a family, or was found. */
  provides(key: unknown): boolean {
    return this.byKey.has(key) || this.familyOf(key) !== undefined;
  }
}

export const passesThrough = (edge: Edge, ...kinds: FormKind[]): boolean =>
  edge.via.some((kind) => kinds.includes(kind));

/** Whether the dependency is resolved in its consumer's scope. */
export const staysInScope = (edge: Edge): boolean =>
  edge.via.length === 0 || !passesThrough(edge, 'owned', 'current');

export const isDeferring = (kind: string): boolean =>
  kind === 'lazy' || kind === 'factory' || kind === 'asyncFactory' || kind === 'current';

/** Whether the arguments that a service is made with also reach this dependency of it. */
export const carriesArguments = (edge: Edge): boolean =>
  edge.immediate && edge.from.lifetime.sharing !== 'owner';

/** Whether it comes from the app's own call, and is not made or registered. */
export const isSupplied = ({ recipe }: Service): boolean =>
  recipe === 'scopeValue' || recipe === 'argument';

/** Whether each injection gets an instance of its own, which lives as long as its consumer. */
export const isTransient = ({ lifetime }: Service): boolean => lifetime.sharing === 'none';

/** The service that an alias leads to in the end; any other is its own. */
export function behindAliases(service: Service): Service {
  const aliases = new Set<Service>();
  let at = service;
  for (; at.recipe === 'alias' && at.inner && !aliases.has(at); at = at.inner) aliases.add(at);
  return at;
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
    case 'ifSupplied':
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
