import { invalidArgument } from '@tenon-di/lifetimes/internal';
import { isDependency, type FormData } from '../keys/forms.js';
import { explainNonKey, isArgument, isKey, isScopeValue } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { Service, type Need } from '../plan/plan.js';
import { planLookUp, planRequest } from '../plan/planner.js';
import { toError } from '../verification/finding.js';
import { VerificationError } from '../verification/verification-error.js';
import type { Verifier } from '../verification/verifier.js';
import type { Engine } from './engine.js';
import { Entry } from './entry.js';
import type { Site } from './site.js';

/** The forms around one key, innermost first, each followed by the keys of its parameters. */
interface Forms {
  entry: Entry | undefined;
  readonly around: Map<unknown, Forms>;
}

const noForms = (): Forms => ({ entry: undefined, around: new Map() });

function around(inside: Forms, step: unknown): Forms {
  if (!inside.around.has(step)) inside.around.set(step, noForms());
  return inside.around.get(step)!;
}

/**
 * The entry for each dependency that callers ask for. They may make a new form for each call, and
 * take its key from their input, so nothing is kept for a key that the plan does not have.
 */
export class Entries {
  readonly engine: Engine;
  readonly verifier: Verifier;
  private readonly byKey = new Map<unknown, Entry>();
  private readonly formsByKey = new Map<unknown, Forms>();
  /** What `optional` and `all` give does not depend on which key is absent. */
  private readonly formsOfAbsent = noForms();
  private readonly byIdentity = new WeakMap<object, Entry>();
  readonly caller: Site;

  constructor(engine: Engine, verifier: Verifier) {
    this.engine = engine;
    this.verifier = verifier;
    this.caller = { service: this.verify([]), consumer: undefined, isCall: true };
  }

  of(dependency: unknown): Entry {
    return this.byKey.get(dependency) ?? this.ofOther(dependency);
  }

  /** An entry that is not kept. */
  forStart(need: Need): Entry {
    return new Entry(this.engine, need, { ...this.caller, isStart: true });
  }

  /** Verifies further roots, and returns the stand-in for their caller. */
  verify(dependencies: readonly unknown[]): Service {
    dependencies.forEach(check);
    return this.verifier.admit((batch) => planRequest(batch, dependencies));
  }

  private ofOther(dependency: unknown): Entry {
    const { engine } = this;
    const known = engine.plan.byKey.get(dependency);
    // One that needs an argument is refused as a late dependency is.
    if (known instanceof Service && !engine.traits.argument.has(known)) {
      const entry = new Entry(engine, known, this.caller);
      this.byKey.set(dependency, entry);
      return entry;
    }
    return (
      this.byIdentity.get(dependency as object) ??
      this.formsOf(dependency)?.entry ??
      this.add(dependency)
    );
  }

  /** `undefined` unless it is forms around a key that is in the plan, or that can never be. */
  private formsOf(dependency: unknown): Forms | undefined {
    const kind = kindOf(dependency);
    if (kind === undefined || isKey(dependency) || !isDependency((dependency as FormData).inner)) {
      return undefined;
    }
    const { inner, supplies } = dependency as FormData;
    const inside = isKey(inner) ? this.formsOfKey(inner) : this.formsOf(inner);
    if (inside === undefined || kind === 'forwardRef') return undefined;
    const forms = around(inside, kind);
    return supplies === undefined ? forms : supplies.reduce(around, around(forms, supplies.length));
  }

  private formsOfKey(key: unknown): Forms | undefined {
    const { plan } = this.engine;
    if (!plan.byKey.has(key)) {
      const mayBeFound =
        typeof key === 'function' || isScopeValue(key) || isArgument(key) || plan.provides(key);
      return mayBeFound ? undefined : this.formsOfAbsent;
    }
    if (!this.formsByKey.has(key)) this.formsByKey.set(key, noForms());
    return this.formsByKey.get(key);
  }

  private add(dependency: unknown): Entry {
    const { byKey } = this.engine.plan;
    const entry = new Entry(this.engine, this.planLate(dependency), this.caller);
    const forms = this.formsOf(dependency);
    if (forms !== undefined) forms.entry = entry;
    else if (byKey.has(dependency)) this.byKey.set(dependency, entry);
    else this.byIdentity.set(dependency as object, entry);
    return entry;
  }

  private planLate(dependency: unknown): Need {
    check(dependency);
    try {
      return this.verifier.admit((batch) => planLookUp(batch, dependency)).inputs[0]!;
    } catch (error) {
      throw error instanceof VerificationError ? toError(error.problems[0]!) : error;
    }
  }
}

function check(dependency: unknown): void {
  if (isDependency(dependency)) return;
  throw invalidArgument(`Expected a dependency, but got ${explainNonKey(dependency)}`);
}
