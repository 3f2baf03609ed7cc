import type { Owner } from '@tenon-di/lifetimes';
import { isThenable, report, type Disposer, type Store } from '@tenon-di/lifetimes/internal';
import type { Scope } from '../keys/scope.js';
import { Ids } from '../plan/description.js';
import type { Plan, Service } from '../plan/plan.js';

/**
 * The `observe` option of `build()`. It is called before a service's own code runs. `service` is
 * its `id` in `describe()`, and `scope` owns the instance. A function that it returns is called
 * when that code has finished, async parts included. What either throws goes to `onError`.
 */
export type Observe = (event: {
  readonly type: 'create' | 'dispose';
  /** Its `id` in `describe()`. */
  readonly service: string;
  readonly lifetime: string;
  /** The scope that owns the instance: the container, for a singleton. */
  readonly scope: Scope;
  /** Present for an `@OnStart` or an `@OnStop`. */
  readonly hook?: true;
}) => ((outcome: { readonly failed: boolean; readonly error: unknown }) => unknown) | Ignored;

/** Anything but a function, so that an observer may be one expression. */
type Ignored = void | undefined | null | boolean | number | string | (object & { call?: never });

type Ended = (failed: boolean, error?: unknown) => void;

/** Calls an app's `observe`, and keeps whatever that does from the container. */
export class Observer {
  private readonly observe: Observe;
  private readonly plan: Plan;
  private readonly scopeOf: (store: Store) => Scope;
  private readonly ids = new Ids();

  constructor(observe: Observe, plan: Plan, scopeOf: (store: Store) => Scope) {
    this.observe = observe;
    this.plan = plan;
    this.scopeOf = scopeOf;
  }

  beginCreation(service: Service, store: Store): Ended | undefined {
    this.watch(service);
    return this.begin('create', service, store);
  }

  beginHook(type: 'create' | 'dispose', service: Service, store: Store): Ended | undefined {
    return this.begin(type, service, store, { hook: true });
  }

  /** Has the disposal of a service's instances observed. */
  watch(service: Service): void {
    service.observeDisposal ??= (disposer: Disposer, owner: Owner) => (instance) => {
      const ended = this.begin('dispose', service, owner as Store);
      return ended === undefined ? disposer(instance) : callBefore(ended, () => disposer(instance));
    };
  }

  private begin(
    type: 'create' | 'dispose',
    service: Service,
    store: Store,
    more?: { hook: true },
  ): Ended | undefined {
    const id = this.ids.byService.get(service) ?? this.ids.extend(this.plan.services).get(service)!;
    const { observe } = this;
    const lifetime = service.lifetime.name;
    const event = { type, service: id, lifetime, scope: this.scopeOf(store), ...more };
    const onEnd = guarded(store, () => observe(event));
    if (typeof onEnd !== 'function') return undefined;
    return (failed, error) => void guarded(store, () => onEnd({ failed, error }));
  }
}

function guarded<T>(store: Store, call: () => T): T | undefined {
  const fail = (error: unknown): void => report(store, error);
  try {
    const result = call();
    if (result instanceof Promise) result.catch(fail);
    return result;
  } catch (error) {
    fail(error);
    return undefined;
  }
}

/** Calls a disposer, and then `ended`, before anything else that waits for it. */
function callBefore(ended: Ended, dispose: () => unknown): unknown {
  const fail = (error: unknown): void => ended(true, error);
  try {
    const result = dispose();
    if (!isThenable(result)) return ended(false);
    const promise = Promise.resolve(result);
    promise.then(() => ended(false), fail);
    return promise;
  } catch (error) {
    fail(error);
    throw error;
  }
}
