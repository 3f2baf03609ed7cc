import { date, integer, pgTable, primaryKey, text, unique } from 'drizzle-orm/pg-core';

export const invoices = pgTable(
  'invoices',
  {
    tenantId: text('tenant_id').notNull(),
    number: integer().notNull(),
    reference: text().notNull(),
    customer: text().notNull(),
    cents: integer().notNull(),
    dueOn: date('due_on').notNull(),
    status: text({ enum: ['open', 'overdue', 'paid'] })
      .notNull()
      .default('open'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.number] }),
    unique().on(table.tenantId, table.reference),
  ],
);

/** A sequence would leave a gap at each rollback, and invoice numbers may have none. */
export const counters = pgTable('invoice_counters', {
  tenantId: text('tenant_id').primaryKey(),
  last: integer().notNull(),
});
