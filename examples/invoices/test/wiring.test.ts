import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Inject, Injectable, token } from 'tenon-di';
import { inject } from 'tenon-di/fastify';
import { createApp } from '../src/http/app.js';
import { InvoiceRepository } from '../src/invoicing/invoice-repository.js';
import { Database } from '../src/platform/database.js';
import { readSettings } from '../src/platform/settings.js';
import services from '../src/services.js';

test('every route is verified with no database', async () => {
  const container = services({}).build({ pedantic: true });
  await using app = await createApp(container, { start: false });
  await app.ready();
  assert.equal(container.isCreated(Database), false);
});

test('that check fails for a route with a faulty dependency', async () => {
  await using app = await createApp(services({}).build({ pedantic: true }), { start: false });
  app.get(
    '/faulty',
    inject({ missing: token('Missing') }, () => 'unreachable'),
  );
  await assert.rejects(async () => app.ready(), /MISSING_\w+.*Missing/);
});

test("no service can reach another module's repository, or the bare database", () => {
  @Injectable({ lifetime: 'scoped' })
  class Report {
    constructor(
      readonly invoices: InvoiceRepository,
      @Inject(Database) readonly database: Database,
    ) {}
  }
  assert.throws(
    () => services({}).add(Report).build({ pedantic: true }),
    /NOT_EXPORTED.*InvoiceRepository[^]*NOT_EXPORTED.*Database/,
  );
});

test('settings have defaults, and one error names each that is faulty', () => {
  assert.equal(readSettings({ PORT: '' }).PORT, 3000);
  assert.throws(
    () => readSettings({ PORT: 'eighty', DATABASE_URL: 'mysql://localhost/invoices' }),
    /PORT[^]*DATABASE_URL/,
  );
});
