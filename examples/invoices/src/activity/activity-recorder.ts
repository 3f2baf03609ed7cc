import { Inject, Injectable, optional } from 'tenon-di';
import { InvoiceEvent } from '../invoicing/events.js';
import { OnEvent } from '../platform/bus.js';
import { User } from '../platform/context.js';
import { ActivityRepository } from './activity-repository.js';

/** A scoped listener, which has the tenant and the user of whoever published the event. */
@Injectable({ lifetime: 'scoped' })
export class ActivityRecorder {
  constructor(
    private readonly repository: ActivityRepository,
    @Inject(optional(User)) private readonly user: User | undefined,
  ) {}

  @OnEvent(InvoiceEvent)
  record({ kind, invoice: { number, reference } }: InvoiceEvent): Promise<void> {
    return this.repository.add({ kind, number, reference, userName: this.user?.name ?? null });
  }
}
