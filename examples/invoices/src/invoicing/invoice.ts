import { z } from 'zod';
import type { invoices } from './tables.js';

const label = z.string().regex(/^\P{C}{1,100}$/u, 'Expected 1 to 100 printable characters');

export const Draft = z.object({
  /** The client's own id for the invoice, so that a repeated request cannot issue it twice. */
  reference: label,
  customer: label,
  cents: z.int32().positive(),
  dueOn: z.iso.date().refine((day) => !day.startsWith('0000'), 'There is no year 0'),
});
export type Draft = z.infer<typeof Draft>;

export type Invoice = typeof invoices.$inferSelect;
