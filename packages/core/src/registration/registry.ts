import { scoped, scopedTo, singleton, transient, type Lifetime } from '@tenon-di/lifetimes';
import type { FormData } from '../keys/forms.js';
import { isScopeValue, type KeyData } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { injectableOf } from '../metadata/injectable.js';
import { ofClass, type Registration, type Verb } from './registration.js';

/** Everything that was said of one key. */
export interface Calls {
  readonly key: unknown;
  added: Registration[];
  fallback: Registration | undefined;
  replacement: Registration | undefined;
  decorators: Registration[] | undefined;
}

export function lifetimeOfScopeValue(key: unknown): Lifetime {
  const { scope } = key as KeyData;
  return scope === undefined ? scoped : scopedTo(scope);
}

/** Collects a builder's calls, and settles which of them win. */
export class Registry {
  readonly calls = new Map<unknown, Calls>();
  private readonly replaced = new Set<Calls>();

  record(verb: Verb, registration: Registration): void {
    const { key } = registration;
    let calls = this.calls.get(key);
    if (calls === undefined) {
      calls = {
        key,
        added: [],
        fallback: undefined,
        replacement: undefined,
        decorators: undefined,
      };
      this.calls.set(key, calls);
    }
    if (verb === 'add' && calls.added.length === 0) calls.added = [registration];
    else if (verb === 'add') calls.added.push(registration);
    else if (verb === 'tryAdd') calls.fallback ??= registration;
    else if (verb === 'replace') calls.replacement = registration;
    else (calls.decorators ??= []).push(registration);
    if (verb === 'replace') this.replaced.add(calls);
  }

  /** The keys that are replaced, but never added. */
  onlyReplaced(): unknown[] {
    return [...this.replaced]
      .filter(({ added, fallback }) => added.length === 0 && fallback === undefined)
      .map(({ key }) => key);
  }

  /** The registrations that provide a key. None, if the key is only decorated. */
  winners(calls: Calls, seen?: Set<unknown>): readonly Registration[] {
    const { key, added, fallback, replacement } = calls;
    const members = added.length > 0 || fallback === undefined ? added : [fallback];
    if (replacement === undefined) return members;

    const replaced = members[0] ?? (injectableOf(key) && ofClass(key));
    const multi = replacement.multi || replaced?.multi === true;
    const { recipe, given } = replacement;
    if (recipe === 'value' || recipe === 'alias') return [{ ...replacement, multi }];

    const inherited = replaced ? this.lifetimeOf(replaced, seen) : this.lifetimeOfUnregistered(key);
    const lifetime = given.lifetime ?? inherited ?? replacement.lifetime;
    const eager =
      given.eager ?? (lifetime === singleton && (replacement.eager || !!replaced?.eager));
    return [{ ...replacement, multi, lifetime, eager }];
  }

  /** The lifetime of what a registration gives, which for an alias is that of its target. */
  lifetimeOf(registration: Registration, seen = new Set<unknown>()): Lifetime {
    if (registration.recipe !== 'alias') return registration.lifetime;
    const key = readForwardRefs(registration.target);
    if (seen.has(key)) return transient;
    const calls = this.calls.get(key);
    const target = calls && this.winners(calls, seen.add(key))[0];
    return target ? this.lifetimeOf(target, seen) : (this.lifetimeOfUnregistered(key) ?? transient);
  }

  private lifetimeOfUnregistered(key: unknown): Lifetime | undefined {
    if (isScopeValue(key)) return lifetimeOfScopeValue(key);
    return injectableOf(key)?.lifetime && ofClass(key).lifetime;
  }
}

/** What a `forwardRef` stands for; `undefined` if that is still not defined. */
export function readForwardRefs(dependency: unknown): unknown {
  if (kindOf(dependency) !== 'forwardRef') return dependency;
  try {
    return readForwardRefs(((dependency as FormData).inner as () => unknown)());
  } catch (error) {
    if ((error as Error | undefined)?.name === 'ReferenceError') return undefined;
    throw error;
  }
}
