import { Inject, Injectable, marked, marker, Scope, type Marked } from 'tenon-di';
import { Logger } from './logger.js';
import { Transactions } from './transactions.js';

type EventClass<Event = object> = new (...args: never) => Event;
type Listener<Event = never> = (event: Event) => unknown;

const Listens = marker<EventClass, Listener>('OnEvent');

/** Marks a listener. A method that cannot take the event does not compile. */
export const OnEvent: <Event extends object>(
  type: EventClass<Event>,
) => <Method extends Listener<Event>>(
  target: object,
  name: string | symbol,
  descriptor: TypedPropertyDescriptor<Method>,
) => void = Listens;

@Injectable({ lifetime: 'scoped' })
export class Bus {
  constructor(
    @Inject(marked(Listens)) private readonly listeners: Marked<EventClass, Listener>[],
    private readonly scope: Scope,
    private readonly transactions: Transactions,
    @Inject(Logger) private readonly log: Logger,
  ) {}

  /** Listeners hear of the event after the commit, in the publisher's scope. A rollback drops it. */
  publish(event: object): Promise<void> {
    return this.transactions.afterCommit(() => this.deliver(event));
  }

  private async deliver(event: object): Promise<void> {
    for (const { value, resolve, class: owner } of this.listeners) {
      if (!(event instanceof value)) continue;
      try {
        const listener = await resolve(this.scope);
        await listener(event as never);
      } catch (err) {
        // The work is committed, so neither its caller nor the other listeners should fail.
        this.log.error({ err, listener: owner.name }, 'listener failed');
      }
    }
  }
}
