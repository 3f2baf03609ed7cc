import { scoped, scopedTo, transient, type Lifetime } from '@tenon-di/lifetimes';
import type { FormData } from '../keys/forms.js';
import { isFamily, isScopeValue, type KeyData } from '../keys/key.js';
import { partsOf } from '../keys/named.js';
import { kindOf } from '../keys/shared.js';
import { injectableOf } from '../metadata/injectable.js';
import { mayBeEager, ofClass, type Module, type Registration, type Verb } from './registration.js';
import type { Settings } from './settings.js';

/** Everything that was said of one key. */
export interface Calls {
  readonly key: unknown;
  added: Registration[];
  fallback: Registration | undefined;
  /** The later calls of `tryAdd`. */
  losers?: Registration[];
  replacement: Registration | undefined;
  decorators: Registration[] | undefined;
}

export const isProvided = ({ added, fallback, replacement }: Calls): boolean =>
  added.length > 0 || fallback !== undefined || replacement !== undefined;

export function lifetimeOfScopeValue(key: unknown): Lifetime {
  const { scope } = key as KeyData;
  return scope === undefined ? scoped : scopedTo(scope);
}

/** One call of `addAll`. */
interface Listing {
  readonly sources: readonly unknown[];
  readonly module: Module | undefined;
}

/** Collects a builder's calls, and settles which of them win. */
export class Registry {
  readonly settings: Settings;
  /** The module that is being applied. */
  module: Module | undefined = undefined;
  /** Those that have called `exportOnly`. */
  readonly closedModules = new Set<Module>();
  readonly listings: Listing[] = [];
  readonly calls = new Map<unknown, Calls>();
  /** The calls about families, by the key whose names they stand for. */
  readonly families = new Map<unknown, Calls>();
  /** In the order of their calls. */
  readonly decorators: Registration[] = [];
  private readonly replaced = new Set<Calls>();

  constructor(settings: Settings) {
    this.settings = settings;
  }

  list(sources: readonly unknown[]): void {
    this.listings.push({ sources, module: this.module });
  }

  record(verb: Verb, registration: Registration): void {
    registration.module = this.module;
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
      if (isFamily(key)) this.families.set((key as KeyData).anyNameOf, calls);
    }
    if (verb === 'add' && calls.added.length === 0) calls.added = [registration];
    else if (verb === 'add') calls.added.push(registration);
    else if (verb === 'tryAdd' && calls.fallback === undefined) calls.fallback = registration;
    else if (verb === 'tryAdd') (calls.losers ??= []).push(registration);
    else if (verb === 'replace') calls.replacement = registration;
    else (calls.decorators ??= []).push(registration);
    if (verb === 'replace') this.replaced.add(calls);
    if (verb === 'decorate') this.decorators.push(registration);
  }

  /** The calls about the family of a named key, if they provide it. */
  private familyOf(key: unknown): Calls | undefined {
    const family = this.families.size === 0 ? undefined : this.families.get(partsOf(key)?.key);
    return family && isProvided(family) ? family : undefined;
  }

  /** The keys that are replaced, but never added. */
  onlyReplaced(): unknown[] {
    return [...this.replaced]
      .filter(({ added, fallback }) => added.length === 0 && fallback === undefined)
      .map(({ key }) => key);
  }

  /** The registrations that a replacement has taken the place of. */
  overridden(): Registration[] {
    return [...this.replaced].flatMap(({ key, added, fallback }) =>
      added.length > 0 ? added : (fallback ?? this.unregistered(key, undefined) ?? []),
    );
  }

  /** The registrations that provide a key. None, if the key is only decorated. */
  winners(calls: Calls, seen?: Set<unknown>): readonly Registration[] {
    const { key, added, fallback, replacement } = calls;
    const members = added.length > 0 || fallback === undefined ? added : [fallback];
    if (replacement === undefined) return members;

    const replaced = members[0] ?? this.unregistered(key, seen);
    const multi = replacement.multi || replaced?.multi === true;
    const { recipe, given } = replacement;
    const originals = members.length > 0 ? [...members] : replaced && [replaced];
    const winner = { ...replacement, multi, isReplacement: true, originals };
    if (recipe === 'value') return [{ ...winner, replaces: replaced }];
    if (recipe === 'alias') return [winner];

    const own = isScopeValue(key) ? lifetimeOfScopeValue(key) : replacement.lifetime;
    const lifetime = given.lifetime ?? (replaced ? this.lifetimeOf(replaced, seen) : own);
    const eager = given.eager ?? (mayBeEager(lifetime) && (replacement.eager || !!replaced?.eager));
    const replaces = lifetime === undefined ? replaced : undefined;
    const isLazy = !eager && (replacement.isLazy || replaced?.isLazy === true);
    return [{ ...winner, lifetime, eager, isLazy, replaces }];
  }

  /** The lifetime of what a registration gives, which its decorators share. An alias has that of its target, and a value that of what it replaces. */
  lifetimeOf(registration: Registration, seen = new Set<unknown>()): Lifetime | undefined {
    const { recipe, replaces } = registration;
    if (recipe === 'value' && replaces !== undefined) return this.lifetimeOf(replaces, seen);
    if (recipe !== 'alias') return registration.lifetime;
    const key = readForwardRefs(registration.target);
    if (seen.has(key)) return transient;
    const calls = this.calls.get(key);
    seen.add(key);
    const target = (calls && this.winners(calls, seen)[0]) ?? this.unregistered(key, seen);
    if (target !== undefined) return this.lifetimeOf(target, seen);
    return isScopeValue(key) ? lifetimeOfScopeValue(key) : transient;
  }

  /** What would provide a key that has no registration of its own. */
  private unregistered(key: unknown, seen: Set<unknown> | undefined): Registration | undefined {
    const family = this.familyOf(key);
    return family ? this.winners(family, seen)[0] : injectableOf(key) && ofClass(key);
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
