import { Inject, Injectable } from 'tenon-di';
import { InvoiceEvent } from '../invoicing/events.js';
import { OnEvent } from '../platform/bus.js';
import { Logger } from '../platform/logger.js';

/** A singleton listener. Its lines still name the request, the tenant and the user. */
@Injectable({ lifetime: 'singleton' })
export class AuditLog {
  constructor(@Inject(Logger) private readonly log: Logger) {}

  @OnEvent(InvoiceEvent)
  write({ kind, invoice: { number, reference } }: InvoiceEvent): void {
    this.log.info({ number, reference }, `invoice ${kind}`);
  }
}
