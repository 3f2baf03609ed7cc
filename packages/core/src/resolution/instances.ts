import { disposerOf, type Disposer, type Store } from '@tenon-di/lifetimes/internal';
import type { Lazy, Owned } from '../keys/types.js';
import type { Need, Service } from '../plan/plan.js';

/** Calls a service's constructor or factory. `values` are its arguments, then its properties. */
export function instantiate(service: Service, values: unknown[]): unknown {
  const { target } = service;
  if (service.recipe !== 'class') return (target as (...args: unknown[]) => unknown)(...values);
  const { properties } = service.members;
  const args = properties.length === 0 ? values : values.slice(0, -properties.length);
  return new (target as new (...args: unknown[]) => unknown)(...args);
}

export function setProperties(service: Service, instance: unknown, values: unknown[]): void {
  const { properties } = service.members;
  const first = values.length - properties.length;
  for (let i = 0; i < properties.length; i++) properties[i]!.set(instance, values[first + i]);
}

/** How Tenon is to dispose a new instance, if at all. `lent` comes from `watchCalls`. */
export function disposerFor(
  service: Service,
  instance: unknown,
  values: unknown[],
  lent: unknown[] | undefined,
  store: Store,
): Disposer | undefined {
  if (service.dispose !== undefined) return service.dispose || undefined;
  let disposer: Disposer | undefined;
  try {
    disposer = disposerOf(instance);
  } catch {
    // A strict proxy, such as a validated configuration, throws for a member that it lacks.
    return undefined;
  }
  return disposer && !isHandedBack(service, instance, values, lent, store) ? disposer : undefined;
}

function isHandedBack(
  service: Service,
  instance: unknown,
  values: unknown[],
  lent: unknown[] | undefined,
  store: Store,
): boolean {
  if (lent?.includes(instance)) return true;
  // Through its scope, a factory can hand back anything that is there.
  const hasScope =
    service.recipe !== 'class' && service.inputs.some(({ kind }) => kind === 'scope');
  if (hasScope && store.knows(instance)) return true;
  return service.inputs.some((need, i) => contains(need, values[i], instance));
}

/** Whether `instance` is a dependency that was given as `value`, and so has an owner already. */
function contains(need: Need, value: unknown, instance: unknown): boolean {
  if (value === instance) return true;
  if (value === undefined) return false;
  switch (need.kind) {
    case 'all':
      return need.items.some((item, i) => contains(item, (value as unknown[])[i], instance));
    case 'lazy':
      return (
        (value as Lazy<unknown>).isCreated &&
        contains(need.inner, (value as Lazy<unknown>).value, instance)
      );
    case 'owned':
      return contains(need.inner, (value as Owned<unknown>).value, instance);
    default:
      return false;
  }
}

export interface Watch {
  readonly lent: unknown[];
  stop(): void;
}

/** Notes what a factory takes out of arrays and functions, in case it hands that back. */
export function watchCalls(service: Service, values: unknown[]): Watch | undefined {
  return service.recipe === 'class' ? undefined : watchFactory(service, values);
}

function watchFactory(service: Service, values: unknown[]): Watch | undefined {
  let lent: unknown[] | undefined;
  service.inputs.forEach((need, i) => {
    if (need.kind === 'all') return void (lent ??= []).push(...(values[i] as unknown[]));
    if (need.kind !== 'factory' && need.kind !== 'asyncFactory' && need.kind !== 'current') return;
    lent ??= [];
    const call = values[i] as () => unknown;
    const note = (value: unknown): unknown => {
      lent?.push(value, need.inner.kind === 'owned' ? (value as Owned<unknown>).value : value);
      return value;
    };
    values[i] = () =>
      need.kind === 'asyncFactory' ? (call() as Promise<unknown>).then(note) : note(call());
  });
  return lent && { lent, stop: () => void (lent = undefined) };
}
