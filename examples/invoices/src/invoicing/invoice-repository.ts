import { and, eq, gt, lt, ne, sql, sum, type SQL } from 'drizzle-orm';
import { Inject, Injectable, scopedTo } from 'tenon-di';
import { TenantId } from '../platform/context.js';
import { Transactions } from '../platform/transactions.js';
import type { Draft, Invoice } from './invoice.js';
import { counters, invoices } from './tables.js';

/** One tenant's invoices. No method takes a tenant, so no caller can name the wrong one. */
@Injectable({ lifetime: scopedTo('tenant') })
export class InvoiceRepository {
  constructor(
    @Inject(TenantId) private readonly tenantId: string,
    private readonly transactions: Transactions,
  ) {}

  /** Gives `undefined` if the reference is taken. The tenant's other inserts wait for the commit. */
  async insert(draft: Draft): Promise<Invoice | undefined> {
    const { tenantId } = this;
    const [counter] = await this.transactions.client
      .insert(counters)
      .values({ tenantId, last: 1 })
      .onConflictDoUpdate({ target: counters.tenantId, set: { last: sql`${counters.last} + 1` } })
      .returning();
    const [invoice] = await this.transactions.client
      .insert(invoices)
      .values({ ...draft, tenantId, number: counter!.last })
      .onConflictDoNothing({ target: [invoices.tenantId, invoices.reference] })
      .returning();
    return invoice;
  }

  async after(number: number, limit: number): Promise<Invoice[]> {
    return this.select(gt(invoices.number, number), limit);
  }

  async find(number: number): Promise<Invoice | undefined> {
    const [invoice] = await this.select(eq(invoices.number, number), 1);
    return invoice;
  }

  async owedBy(customer: string): Promise<number> {
    const [owed] = await this.transactions.client
      .select({ cents: sum(invoices.cents) })
      .from(invoices)
      .where(this.own(eq(invoices.customer, customer), ne(invoices.status, 'paid')));
    return Number(owed?.cents ?? 0);
  }

  /** Gives `undefined` if there is no such unpaid invoice. */
  async markPaid(number: number): Promise<Invoice | undefined> {
    const [invoice] = await this.transactions.client
      .update(invoices)
      .set({ status: 'paid' })
      .where(this.own(eq(invoices.number, number), ne(invoices.status, 'paid')))
      .returning();
    return invoice;
  }

  async markOverdue(today: string): Promise<Invoice[]> {
    return this.transactions.client
      .update(invoices)
      .set({ status: 'overdue' })
      .where(this.own(eq(invoices.status, 'open'), lt(invoices.dueOn, today)))
      .returning();
  }

  private async select(condition: SQL, limit: number): Promise<Invoice[]> {
    return this.transactions.client
      .select()
      .from(invoices)
      .where(this.own(condition))
      .orderBy(invoices.number)
      .limit(limit);
  }

  private own(...conditions: SQL[]): SQL | undefined {
    return and(eq(invoices.tenantId, this.tenantId), ...conditions);
  }
}
