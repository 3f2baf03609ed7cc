import { Injectable } from 'tenon-di';
import { Tenants } from '../accounts/tenants.js';
import { Every } from '../platform/scheduler.js';
import { Invoices } from './invoices.js';

@Injectable({ lifetime: 'singleton' })
export class OverdueJob {
  constructor(private readonly tenants: Tenants) {}

  @Every((settings) => settings.OVERDUE_CHECK_MS)
  run(): Promise<void> {
    const today = new Date().toISOString().slice(0, 10);
    return this.tenants.forEach((scope) => scope.get(Invoices).markOverdue(today));
  }
}
