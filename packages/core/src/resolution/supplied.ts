// What the app supplies itself: scope values and arguments.
import { Fault, isDisposed, scopeValues, show } from '@tenon-di/lifetimes/internal';
import { isScopeValue, type KeyData } from '../keys/key.js';
import {
  isTransient,
  passesThrough,
  staysInScope,
  toRecord,
  type Need,
  type Plan,
  type Service,
} from '../plan/plan.js';
import type { Engine, ResolutionContext, Resolve, Store } from './engine.js';

const UNSET = Symbol('unset');

/** `build()` has made sure that only an optional one is ever lacking. */
export function readSupplied(context: ResolutionContext | undefined, key: unknown): unknown {
  const supplied = context?.supplied;
  return supplied?.values[supplied.keys.indexOf(key)];
}

export const areSupplied = (
  services: readonly Service[],
  store: Store,
  context: ResolutionContext | undefined,
): boolean =>
  services.every(({ recipe, key }) =>
    recipe === 'argument' ? context?.supplied?.keys.includes(key) : scopeValues.isSet(store, key),
  );

export function linkScopeValue(service: Service, isOptional: boolean): Resolve {
  const { key } = service;
  if (isOptional) return (store) => scopeValues.read(store, key);
  return (store) => {
    const value = scopeValues.read(store, key, UNSET);
    if (value !== UNSET) return value;
    throw new Fault(store.parent === undefined ? 'no-owner' : 'value-missing', service);
  };
}

/** Whether a need is only for scope values, which can be read without making anything. */
export function isOnlyValues(need: Need): boolean {
  if (need.kind === 'record') return need.items.length > 0 && need.items.every(isOnlyValues);
  if (need.kind === 'ifSupplied')
    return isOnlyValues(need.inner) && need.services.every(isOnlyValues);
  if (need.kind !== 'service') return need.kind === 'optionalValue';
  return need.recipe === 'scopeValue' || (need.recipe === 'value' && isScopeValue(need.key));
}

/** Reads such a need for `current`. That works while a scope is being disposed, and outside any. */
export function readValues(need: Need, store: Store | undefined): unknown {
  if (need.kind === 'record')
    return toRecord(
      need.names,
      need.items.map((item) => readValues(item, store)),
    );
  if (need.kind === 'ifSupplied')
    return store && areSupplied(need.services, store, undefined)
      ? readValues(need.inner, store)
      : undefined;
  const service = need.kind === 'optionalValue' ? need.service : (need as Service);
  if (service.recipe === 'value') return service.target;
  if (store && scopeValues.isGone(store, service.key)) throw new Fault('disposed', service);
  const value = store ? scopeValues.read(store, service.key, UNSET) : UNSET;
  if (value !== UNSET) return value;
  if (need.kind === 'optionalValue') return undefined;
  if (store && isDisposed(store)) throw new Fault('disposed', service);
  throw new Fault(store?.parent === undefined ? 'no-owner' : 'value-missing', service);
}

/** Gives a scope a value, with a hint if its services will then disagree about that. */
export function setValue(engine: Engine, store: Store, key: unknown, value: unknown): void {
  if (store.rows !== undefined) hintIfReadBefore(engine, store, key as KeyData);
  const { scope } = key as KeyData;
  if (scope !== undefined && scope !== store.name)
    hintIfShadowing(engine, store, key as KeyData, value);
  scopeValues.set(store, key, value);
}

function hintIfShadowing({ gates }: Engine, store: Store, key: KeyData, value: unknown): void {
  if (Object.is(scopeValues.read(store, key, value), value)) return;
  gates.hint({
    code: 'SCOPE_VALUE_CONFLICT',
    cause: `${key.name} is set inside a scope that has another value for it, and the services of the ${show(key.scope)} scope keep that one.`,
    path: [],
    fix: `open the scope inside the right ${show(key.scope)} scope, as with keyedScopes().createScope(key). If both values are meant, use a second scope value.`,
  });
}

function hintIfReadBefore(engine: Engine, store: Store, key: KeyData): void {
  const reader = optionalReadersOf(engine.plan)
    .get(key)
    ?.find((service) => engine.stateOf(service).sharing.isCreatedIn(store));
  if (reader === undefined) return;
  engine.gates.hint({
    code: 'SCOPE_VALUE_CONFLICT',
    cause: `${key.name} is set after ${reader.implementation} was made with optional(${key.name}), and that goes on without the value.`,
    path: [reader],
    fix: `set ${key.name} first. If it is meant to come later, inject factory(optional(${key.name})), and call that when the value is needed.`,
  });
}

const optionalReaders = new WeakMap<Plan, { read: number; byKey: Map<unknown, Service[]> }>();

/** For each scope value, the shared services that are made with `optional` of it, also through transients. */
function optionalReadersOf(plan: Plan): Map<unknown, Service[]> {
  let known = optionalReaders.get(plan);
  if (known === undefined) optionalReaders.set(plan, (known = { read: 0, byKey: new Map() }));
  const { byKey } = known;
  while (known.read < plan.services.length) {
    const reader = plan.services[known.read++]!;
    if (reader.lifetime.sharing !== 'owner' || reader.isSingleton) continue;
    const parts = new Set([reader]);
    for (const part of parts) {
      for (const edge of part.edges.filter((each) => each.immediate && staysInScope(each))) {
        const { to } = edge;
        if (isTransient(to)) parts.add(to);
        if (to.recipe !== 'scopeValue' || !passesThrough(edge, 'optional')) continue;
        if (!byKey.has(to.key)) byKey.set(to.key, []);
        byKey.get(to.key)!.push(reader);
      }
    }
  }
  return byKey;
}
