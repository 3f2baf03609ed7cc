import { isTransient, type Service } from '../plan/plan.js';

/** Where a dependency is asked for. */
export interface Site {
  /** The service that asks. */
  readonly service: Service;
  /** What that service is itself being injected into, if it has a use for that. */
  readonly consumer: Service | undefined;
  /** Whether it is resolved anew for each call of `get` or of a function that was injected. */
  readonly isCall: boolean;
  /** Whether `start()` asks, on behalf of whatever needs the service. */
  readonly isStart?: boolean;
}

/** Where a service asks for its inputs. */
export const siteOfInputs = (service: Service, consumer: Service | undefined): Site => ({
  service,
  consumer,
  isCall: false,
});

/** The service that asks; `undefined` for the caller of `get`. */
export const askerAt = ({ service }: Site): Service | undefined =>
  service.recipe === 'request' ? undefined : service;

/** Whom a service is made for, when `site` asks for it. Aliases and decorators are see-through. */
export function consumerOf(service: Service, site: Site): Service | undefined {
  const cares = service.asksForConsumer || service.inner !== undefined;
  if (!cares || !isTransient(service)) return undefined;
  return site.service.inner === service ? site.consumer : askerAt(site);
}

/** Remembers something for each service, and for each of its consumers where those matter. */
export class PerConsumer<T> {
  private readonly common: (T | undefined)[] = [];
  private readonly personal = new Map<Service, Map<Service, T>>();

  get(service: Service, consumer: Service | undefined): T | undefined {
    return consumer === undefined
      ? this.common[service.id]
      : this.personal.get(service)?.get(consumer);
  }

  set(service: Service, consumer: Service | undefined, value: T): T {
    if (consumer === undefined) this.common[service.id] = value;
    else
      this.personal.set(
        service,
        (this.personal.get(service) ?? new Map<Service, T>()).set(consumer, value),
      );
    return value;
  }
}
