import {
  adopt,
  ASYNC_DISPOSE,
  DISPOSE,
  canOwn,
  disposerOf,
  Fault,
  type Resolution,
  type Resolve,
  type Store,
} from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';
import { disposerFor, instantiate, setProperties, watchCalls } from './instances.js';

/** A class that takes nothing but arguments, and is not a decorator: most services. */
export const isPlainClass = (service: Service): boolean =>
  service.recipe === 'class' &&
  !service.isAsync &&
  service.members.properties.length === 0 &&
  !service.inner;

/** A function that makes a new instance of a service, and gives it to its store if it is disposable. */
export function maker(service: Service, inputs: Resolve[]): Resolve {
  if (service.isAsync) {
    return () => {
      throw new Fault('async', service);
    };
  }
  const make =
    (isPlainClass(service) && plainMaker(service, inputs)) || generalMaker(service, inputs);
  if (service.lifetime.sharing === 'owner' || !service.isDisposable) return make;
  return (store, resolution) => {
    if (!canOwn(store, resolution)) throw new Fault('unowned-transient', service);
    return make(store, resolution);
  };
}

const [ASYNC, SYNC] = [ASYNC_DISPOSE, DISPOSE];

/**
 * With no array of arguments, for the usual numbers of them. Each asks for a disposer itself:
 * V8 answers faster the fewer classes one place in the code has seen.
 */
function plainMaker(service: Service, inputs: Resolve[]): Resolve | undefined {
  const Type = service.target as new (...args: unknown[]) => Record<PropertyKey, unknown>;
  const { dispose } = service;
  const [a, b, c, d] = inputs as [Resolve, Resolve, Resolve, Resolve];
  const keep = (store: Store, resolution: Resolution | undefined, instance: unknown): unknown => {
    const disposer = dispose || disposerOf(instance);
    if (disposer) adopt(store, resolution, instance, disposer, service);
    return instance;
  };
  const byCount: Resolve[] = [
    (s, r) => {
      const it = new Type();
      return (dispose ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) ? keep(s, r, it) : it;
    },
    (s, r) => {
      const it = new Type(a(s, r));
      return (dispose ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) ? keep(s, r, it) : it;
    },
    (s, r) => {
      const it = new Type(a(s, r), b(s, r));
      return (dispose ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) ? keep(s, r, it) : it;
    },
    (s, r) => {
      const it = new Type(a(s, r), b(s, r), c(s, r));
      return (dispose ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) ? keep(s, r, it) : it;
    },
    (s, r) => {
      const it = new Type(a(s, r), b(s, r), c(s, r), d(s, r));
      return (dispose ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) ? keep(s, r, it) : it;
    },
  ];
  return byCount[inputs.length];
}

function generalMaker(service: Service, inputs: Resolve[]): Resolve {
  return (store, resolution) => {
    const values = new Array<unknown>(inputs.length);
    for (let i = 0; i < inputs.length; i++) values[i] = inputs[i]!(store, resolution);
    return create(service, values, store, resolution);
  };
}

/** Makes an instance from its resolved arguments and properties. */
export function create(
  service: Service,
  values: unknown[],
  store: Store,
  resolution: Resolution | undefined,
): unknown {
  const watch = watchCalls(service, values);
  const instance = instantiate(service, values);
  watch?.stop();
  const disposer = disposerFor(service, instance, values, watch?.lent, store);
  if (disposer) adopt(store, resolution, instance, disposer, service);
  setProperties(service, instance, values);
  return instance;
}
