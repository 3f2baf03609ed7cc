import type { ContainerBuilder } from 'tenon-di';
import { InvoiceRepository } from './invoice-repository.js';
import { Invoices } from './invoices.js';
import { InvoicesController } from './invoices-controller.js';
import { OverdueJob } from './overdue-job.js';

export function invoicing(builder: ContainerBuilder): void {
  builder.addAll(InvoiceRepository, Invoices, InvoicesController, OverdueJob).exportOnly(Invoices);
}
