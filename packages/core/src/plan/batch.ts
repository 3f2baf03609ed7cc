import { transient } from '@tenon-di/lifetimes';
import { isScopeValue, nameOf } from '../keys/key.js';
import { isSelfProviding } from '../metadata/injectable.js';
import { ofClass } from '../registration/registration.js';
import { lifetimeOfScopeValue } from '../registration/registry.js';
import { Service, type Blueprint, type Edge, type Plan } from './plan.js';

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
  /** Services that are made with one that is no older than they are. Each cycle has such a one. */
  readonly pointingOn: Service[] = [];
  /** In a look-up, a scope value that only the caller asks for gets a stand-in. */
  isLookUp = false;
  readonly firstId: number;
  private readonly missing = new Map<unknown, Service>();
  private names: Set<string> | undefined;
  private incoming: Map<Service, Edge[]> | undefined;

  constructor(plan: Plan) {
    this.plan = plan;
    this.firstId = plan.services.length;
  }

  create(
    blueprint: Blueprint,
    isStandIn = blueprint.recipe === 'request' || blueprint.recipe === 'missing',
  ): Service {
    const service = new Service(isStandIn ? -1 : this.plan.services.length, blueprint);
    if (!isStandIn) this.plan.services.push(service);
    this.services.push(service);
    return service;
  }

  /** What provides a key. An `@Injectable` class or a scope value joins the batch when first named. */
  find(key: unknown, asker: Service): Service | Service[] | undefined {
    const known = this.plan.byKey.get(key);
    if (known !== undefined) return known;
    let service: Service;
    if (isSelfProviding(key)) {
      service = this.create(ofClass(key));
    } else if (isScopeValue(key)) {
      const lifetime = lifetimeOfScopeValue(key);
      const isStandIn = this.isLookUp && asker.recipe === 'request';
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
    this.names ??= new Set(plan.services.slice(this.firstId).map(({ key }) => nameOf(key)));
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
