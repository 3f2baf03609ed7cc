// Which keys a module keeps to itself, by `exportOnly`.
import { isSelfProviding } from '../metadata/injectable.js';
import { functionsIn } from '../registration/listings.js';
import type { Module } from '../registration/registration.js';
import type { Registry } from '../registration/registry.js';
import type { Plan, Service } from './plan.js';

/** `undefined` stands for the calls outside any module. */
type Modules = readonly (Module | undefined)[];

/** A copy of what the builder says of modules, since that may be given more calls after `build()`. */
export class Boundaries {
  /** For each key, the modules that register it, also in vain. The first is the one whose call won. */
  private readonly registrars = new Map<unknown, Modules>();
  /** For each class, the modules whose `addAll` has it. */
  private readonly listers = new Map<unknown, Modules>();
  /** The module of each private key. */
  private readonly owners = new Map<unknown, Module>();

  constructor(registry: Registry, plan: Plan) {
    const { registrars, listers } = this;
    for (const { key, added, fallback, losers = [] } of registry.calls.values()) {
      const calls = [...added, ...(fallback ? [fallback] : []), ...losers];
      if (calls.length > 0)
        registrars.set(
          key,
          calls.map(({ module }) => module),
        );
    }
    const added = new Set(registrars.keys());
    // Also a class that `addAll` skips, since that is still found if it is asked for.
    for (const { sources, module } of registry.listings)
      for (const type of functionsIn(sources).filter(isSelfProviding))
        for (const map of [registrars, listers]) map.set(type, [...(map.get(type) ?? []), module]);
    for (const [key, modules] of registrars) {
      const owner = added.has(key) ? modules[0] : modules.find((module) => module?.exports);
      const isExported = modules.some((module) => module?.exports?.has(key));
      const isCollection = Array.isArray(plan.byKey.get(key));
      if (owner?.exports && !isExported && !isCollection) this.owners.set(key, owner);
    }
  }

  registers(module: Module | undefined, key: unknown): boolean {
    return this.registrars.get(key)?.includes(module) === true;
  }

  /** `undefined` if the service is public. */
  ownerOf(service: Service): Module | undefined {
    return this.owners.get(registeredKeyOf(service));
  }

  mayAsk(asker: Service, service: Service): boolean {
    const { recipe, blueprint, origin, key } = asker;
    if (recipe === 'request' || blueprint.isReplacement || key === service.key) return true;
    const listers = origin !== 'decorator' && key === asker.target ? this.listers.get(key) : [];
    const modules = [...(origin === 'found' ? [] : [blueprint.module]), ...(listers ?? [])];
    return modules.some((module) => this.registers(module, registeredKeyOf(service)));
  }
}

const innermost = (service: Service): Service =>
  service.origin === 'decorator' ? innermost(service.inner!) : service;

/** A name that a family provides goes by the family, also where it is replaced. */
export function registeredKeyOf(service: Service): unknown {
  const { family, blueprint, key } = innermost(service);
  return family ?? blueprint.originals?.[0]?.key ?? key;
}
