import { index, integer, pgTable, serial, text } from 'drizzle-orm/pg-core';

export const entries = pgTable(
  'activity',
  {
    id: serial().primaryKey(),
    tenantId: text('tenant_id').notNull(),
    kind: text().notNull(),
    number: integer().notNull(),
    reference: text().notNull(),
    /** A job has no user. */
    userName: text('user_name'),
  },
  (table) => [index().on(table.tenantId, table.id)],
);
