import { transient, type Lifetime } from '@tenon-di/lifetimes';
import { isArgument, isScopeValue, nameOf } from '../keys/key.js';
import { isSelfProviding } from '../metadata/injectable.js';
import { ofClass, type Registration } from '../registration/registration.js';
import { lifetimeOfScopeValue } from '../registration/registry.js';
import { Service, type Blueprint, type Edge, type FamilyPlan, type Plan } from './plan.js';

/** Like a transient, an argument lives as long as its consumer. */
const OF_ARGUMENT: Lifetime = { ...transient, name: 'argument' };

/**
 * Services that join a plan together: all of them at `build()`, or those that a later `get` finds.
 * Older services never point to a batch, so only the batch needs verifying.
 */
export class Batch {
  readonly plan: Plan;
  /** Includes the stand-ins for callers and missing keys, which never join the plan. */
  readonly services: Service[] = [];
  /** Registrations of one key that cannot all hold. */
  readonly duplicates: Service[][] = [];
  /** Services with a parameter or property that has no usable dependency. */
  readonly withGaps = new Set<Service>();
  /** Services with a parameter or property of which more is known than its dependency. */
  readonly withClues = new Set<Service>();
  /** Services that are made with one that is no older than they are. Each cycle has at least one. */
  readonly cycleCandidates: Service[] = [];
  /** In a look-up, a scope value that only the caller asks for gets a stand-in. */
  isLookUp = false;
  readonly firstId: number;
  /** Whether it is that of `build()`. */
  readonly isFirst: boolean;
  private readonly missing = new Map<unknown, Service>();
  private names: Set<string> | undefined;
  private incoming: Map<Service, Edge[]> | undefined;

  constructor(plan: Plan) {
    this.plan = plan;
    this.firstId = plan.services.length;
    this.isFirst = !plan.isBuilt;
  }

  create(
    blueprint: Blueprint,
    isStandIn = blueprint.recipe === 'request' || blueprint.recipe === 'missing',
  ): Service {
    const service = new Service(isStandIn ? -1 : this.plan.services.length, blueprint);
    service.isLate = !this.isFirst;
    if (!isStandIn) this.plan.services.push(service);
    this.services.push(service);
    return service;
  }

  edge(
    from: Service,
    to: Service,
    via: Edge['via'],
    point: Edge['point'],
    immediate: boolean,
    supplies: Edge['supplies'],
  ): Edge {
    if (immediate && to.id >= from.id) this.cycleCandidates.push(from);
    return { from, to, via, point, immediate, supplies };
  }

  /** Wraps a service in decorators that share `lifetime`, and returns the outermost. */
  decorate(
    service: Service,
    decorators: readonly Registration[],
    lifetime: Lifetime | undefined,
  ): Service {
    return decorators.reduce((inner, decorator) => {
      const outer = this.create({
        ...decorator,
        key: inner.key,
        lifetime,
        eager: inner.eager,
        isLazy: inner.blueprint.isLazy === true,
      });
      outer.origin = 'decorator';
      outer.inner = inner;
      return outer;
    }, service);
  }

  /** The service that a family gives one name. */
  createNamed(key: unknown, family: FamilyPlan, decorators = family.decorators): Service {
    const service = this.create({ ...family.registration, key });
    service.family = family.registration.key;
    const outermost = this.decorate(service, decorators, family.lifetime);
    this.plan.byKey.set(key, outermost);
    return outermost;
  }

  /** What provides a key. Whatever needs no registration of its own joins the batch when first named. */
  find(key: unknown, asker?: Service): Service | Service[] | undefined {
    const known = this.plan.byKey.get(key);
    if (known !== undefined) return known;
    const family = this.plan.familyOf(key);
    if (family !== undefined) return this.createNamed(key, family);
    let service: Service;
    if (isSelfProviding(key)) {
      service = this.create(ofClass(key));
    } else if (isArgument(key)) {
      service = this.create({ key, recipe: 'argument', target: key, lifetime: OF_ARGUMENT });
    } else if (isScopeValue(key)) {
      const lifetime = lifetimeOfScopeValue(key);
      const isStandIn = this.isLookUp && asker?.recipe === 'request';
      service = this.create({ key, recipe: 'scopeValue', target: key, lifetime }, isStandIn);
      if (isStandIn) return service;
    } else {
      return undefined;
    }
    service.origin = 'found';
    this.plan.byKey.set(key, service);
    return service;
  }

  standInFor(key: unknown): Service {
    let service = this.missing.get(key);
    if (service === undefined) {
      service = this.create({ key, recipe: 'missing', target: key, lifetime: transient });
      this.missing.set(key, service);
    }
    return service;
  }

  /** Each service's name is read once, so that a miss costs no more in a larger graph. */
  hasKeyCalled(name: string): boolean {
    const { plan } = this;
    while (plan.namesRead < this.firstId)
      plan.names.add(nameOf(plan.services[plan.namesRead++]!.key));
    // A decorator may be all that there is of its key.
    const own = plan.services.slice(this.firstId).filter(({ origin }) => origin !== 'decorator');
    this.names ??= new Set(own.map(({ key }) => nameOf(key)));
    return plan.names.has(name) || this.names.has(name);
  }

  isOlder(service: Service): boolean {
    return service.id >= 0 && service.id < this.firstId;
  }

  /** The batch's edges, by the service that they point to. */
  get edgesTo(): ReadonlyMap<Service, readonly Edge[]> {
    if (this.incoming !== undefined) return this.incoming;
    const incoming = new Map<Service, Edge[]>();
    for (const { edges } of this.services) {
      for (const edge of edges) {
        const list = incoming.get(edge.to);
        if (list === undefined) incoming.set(edge.to, [edge]);
        else list.push(edge);
      }
    }
    return (this.incoming = incoming);
  }

  /** Leaves the plan as it was before the batch. */
  rollBack(): void {
    for (const { key } of this.plan.services.splice(this.firstId)) this.plan.byKey.delete(key);
  }
}
