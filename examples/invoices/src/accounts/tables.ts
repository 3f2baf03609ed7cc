import { pgTable, text } from 'drizzle-orm/pg-core';

export const tenants = pgTable('tenants', { id: text().primaryKey() });

export const users = pgTable('users', {
  name: text().primaryKey(),
  tenantId: text('tenant_id')
    .notNull()
    .references(() => tenants.id),
  role: text({ enum: ['accountant', 'viewer'] }).notNull(),
  tokenHash: text('token_hash').notNull().unique(),
});
