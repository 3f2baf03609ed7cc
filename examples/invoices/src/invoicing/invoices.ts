import { Inject, Injectable } from 'tenon-di';
import { Bus } from '../platform/bus.js';
import { Refusal } from '../platform/refusal.js';
import { Settings } from '../platform/settings.js';
import { Transactional } from '../platform/transactions.js';
import { InvoiceEvent } from './events.js';
import type { Draft, Invoice } from './invoice.js';
import { InvoiceRepository } from './invoice-repository.js';

export interface BatchResult {
  issued: Invoice[];
  refused: { reference: string; reason: string }[];
}

/** The use cases, which know nothing of HTTP's requests or of SQL. */
@Injectable({ lifetime: 'scoped' })
export class Invoices {
  constructor(
    private readonly repository: InvoiceRepository,
    private readonly bus: Bus,
    @Inject(Settings) private readonly settings: Settings,
  ) {}

  list(after: number): Promise<Invoice[]> {
    return this.repository.after(after, 100);
  }

  async get(number: number): Promise<Invoice> {
    const invoice = await this.repository.find(number);
    if (!invoice) throw new Refusal(404, `There is no invoice ${number}.`);
    return invoice;
  }

  @Transactional()
  async issue(draft: Draft): Promise<Invoice> {
    const invoice = await this.repository.insert(draft);
    if (!invoice) throw new Refusal(409, `The reference ${draft.reference} is taken.`);
    await this.bus.publish(new InvoiceEvent('issued', invoice));
    // The insert has locked the tenant's counter, so two invoices cannot pass this check together.
    if ((await this.repository.owedBy(draft.customer)) > this.settings.CREDIT_LIMIT_CENTS)
      throw new Refusal(409, `${draft.customer} would be over the credit limit.`);
    return invoice;
  }

  /** Each `issue` has a savepoint, so a refusal undoes that invoice alone, unless `allOrNothing`. */
  @Transactional()
  async issueBatch(drafts: Draft[], allOrNothing: boolean): Promise<BatchResult> {
    const result: BatchResult = { issued: [], refused: [] };
    for (const draft of drafts) {
      try {
        result.issued.push(await this.issue(draft));
      } catch (error) {
        if (allOrNothing || !(error instanceof Refusal)) throw error;
        result.refused.push({ reference: draft.reference, reason: error.message });
      }
    }
    return result;
  }

  @Transactional()
  async pay(number: number): Promise<Invoice> {
    await this.get(number);
    const invoice = await this.repository.markPaid(number);
    if (!invoice) throw new Refusal(409, `Invoice ${number} is already paid.`);
    await this.bus.publish(new InvoiceEvent('paid', invoice));
    return invoice;
  }

  @Transactional()
  async markOverdue(today: string): Promise<void> {
    for (const invoice of await this.repository.markOverdue(today))
      await this.bus.publish(new InvoiceEvent('overdue', invoice));
  }
}
