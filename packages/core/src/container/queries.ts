import { isDisposed, scopeValues, type Store } from '@tenon-di/lifetimes/internal';
import { isArgument, isScopeValue } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import { isSelfProviding } from '../metadata/injectable.js';
import type { Service } from '../plan/plan.js';
import type { Engine } from '../resolution/engine.js';

/** What a key stands for; `undefined` where no service does, as for a scope value. */
function servicesOf({ plan }: Engine, key: unknown): Service[] | undefined {
  const known = plan.byKey.get(key);
  return known === undefined ? undefined : [known].flat();
}

export function has(engine: Engine, store: Store, key: unknown): boolean {
  if (isScopeValue(key))
    return isCreated(engine, store, key) || servicesOf(engine, key)?.[0]?.origin === 'added';
  if (isArgument(key)) return false;
  return engine.plan.provides(key) || isSelfProviding(key) || kindOf(key) === 'scope';
}

export function isCreated(engine: Engine, store: Store, key: unknown): boolean {
  const exists = (service: Service): boolean => {
    // One with no target stands for `Scope`.
    if (service.recipe === 'alias') return service.inner === undefined || exists(service.inner);
    if (service.recipe === 'scopeValue') return scopeValues.isSet(store, service.key);
    return service.recipe === 'value' || engine.stateOf(service).sharing.isCreatedFor(store);
  };
  if (isDisposed(store)) return false;
  if (kindOf(key) === 'scope') return true;
  return (
    servicesOf(engine, key)?.every(exists) ?? (isScopeValue(key) && scopeValues.isSet(store, key))
  );
}
