import { singleton, type Lifetime } from '@tenon-di/lifetimes';
import type { Disposer } from '@tenon-di/lifetimes/internal';
import type { FormKind } from '../keys/forms.js';
import { nameOf } from '../keys/key.js';
import type { Ask } from '../metadata/ask.js';
import { NO_MEMBERS, type Members } from '../metadata/members.js';
import type { Recipe } from '../registration/registration.js';

/** How one dependency is satisfied. */
export type Need =
  | Service
  | { readonly kind: 'absent' | 'scope' | 'consumer' | 'shutdown' }
  | { readonly kind: 'optionalValue'; readonly service: Service }
  | { readonly kind: 'all'; readonly items: readonly Need[] }
  | { readonly kind: 'record'; readonly items: readonly Need[]; readonly names: readonly string[] }
  | Wrapped;

export interface Wrapped {
  readonly kind: Exclude<FormKind, 'optional' | 'all'>;
  readonly inner: Need;
  /** The services inside it. */
  readonly targets: readonly Service[];
}

export interface Edge {
  readonly from: Service;
  readonly to: Service;
  /** The forms that it goes through, outermost first. */
  readonly via: readonly FormKind[];
  readonly ask: Ask;
  /** Resolved while `from` is made, not later. */
  readonly immediate: boolean;
}

export interface Blueprint {
  readonly key: unknown;
  /** `'request'` stands for the caller of `get` or `verify`, and `'missing'` for an absent key. */
  readonly recipe: Recipe | 'scopeValue' | 'missing' | 'request';
  readonly target: unknown;
  readonly lifetime: Lifetime;
  readonly deps?: readonly unknown[] | undefined;
  readonly dispose?: Disposer | false | undefined;
  readonly eager?: boolean;
}

const NONE: readonly never[] = [];

/** A node of the graph. */
export class Service {
  readonly kind = 'service';
  readonly id: number;
  readonly key: unknown;
  readonly recipe: Blueprint['recipe'];
  readonly target: unknown;
  readonly lifetime: Lifetime;
  readonly deps: Blueprint['deps'];
  readonly dispose: Blueprint['dispose'];
  readonly eager: boolean;
  /** How the key came to have this service. */
  origin: 'added' | 'member' | 'found' | 'decorator' = 'added';
  /** What a decorator wraps, or what an alias stands for. */
  inner: Service | undefined = undefined;
  /** The arguments, and after them the properties. */
  asks: readonly Ask[] = NONE;
  inputs: readonly Need[] = NONE;
  members: Members = NO_MEMBERS;
  asksForConsumer = false;
  takesScope = false;
  readonly edges: Edge[] = [];

  constructor(id: number, blueprint: Blueprint) {
    this.id = id;
    this.key = blueprint.key;
    this.recipe = blueprint.recipe;
    this.target = blueprint.target;
    this.lifetime = blueprint.lifetime;
    this.deps = blueprint.deps;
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

  /** Whether its own creation is awaited, whatever it depends on. */
  get isAsync(): boolean {
    return this.recipe === 'asyncFactory' || this.members.inits.length > 0;
  }
}

/** The graph of one container. It grows when a class is found late, and never changes otherwise. */
export class Plan {
  readonly services: Service[] = [];
  /** An array for a `multi` key. */
  readonly byKey = new Map<unknown, Service | Service[]>();
  /** The names of the keys of the first `namesRead` services. */
  readonly names = new Set<string>();
  namesRead = 0;
}

export const passesThrough = (edge: Edge, ...kinds: FormKind[]): boolean =>
  edge.via.some((kind) => kinds.includes(kind));

/** Whether the dependency is resolved in its consumer's scope. */
export const staysInScope = (edge: Edge): boolean =>
  edge.via.length === 0 || !passesThrough(edge, 'owned', 'current');

export const isDeferring = (kind: string): boolean =>
  kind === 'lazy' || kind === 'factory' || kind === 'asyncFactory' || kind === 'current';

/** Whether each injection gets an instance of its own, which lives as long as its consumer. */
export const isTransient = ({ lifetime }: Service): boolean => lifetime.sharing === 'none';

/** The service that an alias leads to in the end; any other is its own. */
export function behindAliases(service: Service): Service {
  const aliases = new Set<Service>();
  let at = service;
  for (; at.recipe === 'alias' && at.inner && !aliases.has(at); at = at.inner) aliases.add(at);
  return at;
}
