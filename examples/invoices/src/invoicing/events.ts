import type { Invoice } from './invoice.js';

export class InvoiceEvent {
  constructor(
    readonly kind: 'issued' | 'paid' | 'overdue',
    readonly invoice: Invoice,
  ) {}
}
