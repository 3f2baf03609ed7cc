import {
  invalidArgument,
  Provider,
  type Box,
  type Resolve,
  type Store,
} from '@tenon-di/lifetimes/internal';
import { isDependency } from '../keys/forms.js';
import { explainNonKey, isKey } from '../keys/key.js';
import type { Scope } from '../keys/scope.js';
import type { Need, Plan, Service } from '../plan/plan.js';
import { planRequest } from '../plan/planner.js';
import type { Traits } from '../plan/traits.js';
import { toError } from '../verification/finding.js';
import { VerificationError } from '../verification/verification-error.js';
import type { Verifier } from '../verification/verifier.js';
import { AsyncClosures } from './async-closures.js';
import { Closures } from './closures.js';
import { Entry } from './entry.js';
import type { Runtime, ServiceState, Site } from './runtime.js';

/** Runs the plan of one container. */
export abstract class Engine implements Runtime {
  readonly container: Store;
  readonly plan: Plan;
  readonly traits: Traits;
  readonly codegen: boolean;
  private readonly verifier: Verifier;
  private readonly closures = new Closures(this);
  private readonly asyncClosures = new AsyncClosures(this);
  private readonly states: (ServiceState | undefined)[];
  private readonly byKey = new Map<unknown, Entry>();
  /** Weak, because a caller may make a new form for each call. */
  private readonly byForm = new WeakMap<object, Entry>();
  private readonly caller: Site;

  constructor(verifier: Verifier, container: Store, codegen: boolean) {
    this.verifier = verifier;
    this.plan = verifier.plan;
    this.traits = verifier.traits;
    this.container = container;
    this.codegen = codegen;
    this.states = new Array<undefined>(this.plan.services.length);
    this.caller = { service: this.verify([]), consumer: undefined };
  }

  abstract scopeOf(store: Store): Scope;
  abstract storeOf(scope: Scope): Store | undefined;

  entryFor(dependency: unknown): Entry {
    return (
      this.byKey.get(dependency) ??
      this.byForm.get(dependency as object) ??
      this.addEntry(dependency)
    );
  }

  /** Verifies further roots, and returns the stand-in for their caller. */
  verify(dependencies: readonly unknown[]): Service {
    for (const dependency of dependencies) {
      if (isDependency(dependency)) continue;
      throw invalidArgument(`Expected a dependency, but got ${explainNonKey(dependency)}`);
    }
    return this.verifier.admit((batch) => planRequest(batch, dependencies));
  }

  stateOf(service: Service): ServiceState {
    return (this.states[service.id] ??= {
      provider: new Provider(service, service.lifetime, this.container),
      constant: false,
      value: undefined,
    });
  }

  singleton(service: Service): unknown {
    return this.closures.singleton(service);
  }

  link(need: Need, site: Site): Resolve {
    return this.closures.link(need, site);
  }

  linkAsync(need: Need, site: Site): Resolve<Promise<Box>> {
    return this.asyncClosures.link(need, site);
  }

  entryPoint(need: Need, site: Site = this.caller): Entry {
    return new Entry(this, need, site);
  }

  private addEntry(dependency: unknown): Entry {
    const known = this.plan.byKey.get(dependency);
    const entry = this.entryPoint(
      known === undefined || Array.isArray(known) ? this.planLate(dependency) : known,
    );
    if (isKey(dependency)) this.byKey.set(dependency, entry);
    else this.byForm.set(dependency as object, entry);
    return entry;
  }

  private planLate(dependency: unknown): Need {
    try {
      return this.verify([dependency]).inputs[0]!;
    } catch (error) {
      throw error instanceof VerificationError ? toError(error.problems[0]!) : error;
    }
  }
}
