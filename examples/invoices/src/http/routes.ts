import type { FastifyInstance } from 'fastify';
import { action } from 'tenon-di/fastify';
import { ActivityController } from '../activity/activity-controller.js';
import { InvoicesController } from '../invoicing/invoices-controller.js';
import { allow } from './guard.js';

export function addRoutes(app: FastifyInstance): void {
  const read = { onRequest: allow('accountant', 'viewer') };
  const write = { onRequest: allow('accountant') };

  app.get('/invoices', read, action(InvoicesController, 'list'));
  app.get('/invoices/:number', read, action(InvoicesController, 'get'));
  app.post('/invoices', write, action(InvoicesController, 'issue'));
  app.post('/invoices/batch', write, action(InvoicesController, 'issueBatch'));
  app.post('/invoices/:number/payment', write, action(InvoicesController, 'pay'));
  app.get('/activity', read, action(ActivityController, 'latest'));
}
