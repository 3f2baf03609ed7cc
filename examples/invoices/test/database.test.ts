import assert from 'node:assert/strict';
import { after, before, beforeEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { Injectable, type Container } from 'tenon-di';
import type { Entry } from '../src/activity/activity-repository.js';
import { createApp } from '../src/http/app.js';
import type { Invoice } from '../src/invoicing/invoice.js';
import type { BatchResult } from '../src/invoicing/invoices.js';
import { OverdueJob } from '../src/invoicing/overdue-job.js';
import { Database } from '../src/platform/database.js';
import { LogOutput } from '../src/platform/logger.js';
import { Transactional, Transactions } from '../src/platform/transactions.js';
import services from '../src/services.js';
import { DATABASES, onServer, POSTGRES, type TestDatabase } from './support/databases.js';
import { ask, draft, Log, OVER_LIMIT, until } from './support/helpers.js';

@Injectable()
class Work {
  @Transactional()
  async run(work: () => unknown): Promise<void> {
    await work();
  }
}

for (const { name, create, skip } of DATABASES) {
  describe(`on ${name}`, { skip }, () => {
    const log = new Log();
    let database: TestDatabase, container: Container, app: FastifyInstance;

    before(async () => {
      database = await create();
      container = services({ ...database.env, DEMO_ACCOUNTS: 'true', OVERDUE_CHECK_MS: '86400000' })
        .add(Work)
        .replace(LogOutput, { useValue: log })
        .build({ pedantic: true });
      app = await createApp(container);
      await app.ready();
    });
    beforeEach(async () => {
      await container.get(Database).client.execute('truncate invoices, invoice_counters, activity');
      log.lines.length = 0;
    });
    after(async () => {
      await app.close();
      await database[Symbol.asyncDispose]();
    });

    const post = async (url: string, body: object, tenant = 'acme'): Promise<number> =>
      (await ask(app, `${tenant}-accountant`, url, body)).statusCode;
    const stored = async (tenant = 'acme', query = ''): Promise<string[]> =>
      (await ask(app, `${tenant}-viewer`, `/invoices${query}`))
        .json<Invoice[]>()
        .map(({ number, reference, status }) => `${number} ${reference} ${status}`);
    const heard = async (tenant = 'acme'): Promise<string[]> =>
      (await ask(app, `${tenant}-viewer`, '/activity'))
        .json<Entry[]>()
        .map(({ kind, reference, userName }) => `${reference} ${kind} by ${userName ?? 'a job'}`)
        .reverse();

    test('an invoice is issued once and paid once, and only by its tenant', async () => {
      assert.equal(await post('/invoices', draft('a')), 201);
      assert.equal(await post('/invoices', draft('a')), 409);
      assert.equal((await ask(app, 'globex-viewer', '/invoices/1')).statusCode, 404);
      assert.equal(await post('/invoices/1/payment', {}, 'globex'), 404);
      assert.equal(await post('/invoices', draft('a'), 'globex'), 201);
      assert.equal(await post('/invoices/1/payment', {}), 200);
      assert.equal(await post('/invoices/1/payment', {}), 409);
      assert.deepEqual([await stored(), await stored('globex')], [['1 a paid'], ['1 a open']]);
      assert.deepEqual(await heard(), ['a issued by acme-accountant', 'a paid by acme-accountant']);
    });

    const drafts = [draft('a'), draft('b', OVER_LIMIT), draft('c')];

    test('a savepoint undoes one invoice of a batch, with its number and its event', async () => {
      const response = await ask(app, 'acme-accountant', '/invoices/batch', { drafts });
      assert.deepEqual(response.json<BatchResult>().refused, [
        { reference: 'b', reason: 'b would be over the credit limit.' },
      ]);
      assert.deepEqual(await stored(), ['1 a open', '2 c open']);
      assert.deepEqual(await stored('acme', '?after=1'), ['2 c open']);
      assert.deepEqual(await heard(), [
        'a issued by acme-accountant',
        'c issued by acme-accountant',
      ]);
    });

    test('a rollback drops the events of savepoints that had succeeded', async () => {
      assert.equal(await post('/invoices/batch', { drafts, allOrNothing: true }), 409);
      assert.deepEqual([await stored(), await heard(), log.of('invoice issued')], [[], [], []]);
    });

    test('concurrent invoices cannot pass the credit limit together', async () => {
      const large = { customer: 'Initech', cents: 300_000 };
      await Promise.all([...'abcdefgh'].map((id) => post('/invoices', draft(id, large))));
      assert.equal((await stored()).length, 3);
    });

    test("the job marks each tenant's overdue invoices, once", async () => {
      await post('/invoices/batch', { drafts: [draft('a', { dueOn: '2001-01-01' }), draft('b')] });
      await post('/invoices', draft('c', { dueOn: '2001-01-01' }), 'globex');
      await container.get(OverdueJob).run();
      await container.get(OverdueJob).run();
      assert.deepEqual(await stored(), ['1 a overdue', '2 b open']);
      assert.deepEqual(await heard('globex'), [
        'c issued by globex-accountant',
        'c overdue by a job',
      ]);
      assert.deepEqual(
        log.of('invoice overdue').map(({ tenant }) => tenant),
        ['acme', 'globex'],
      );
    });

    test('nothing follows a transaction that a caught failure has doomed', async (t) => {
      const transactions = container.get(Transactions);
      const task = t.mock.fn(() => Promise.resolve());
      const doomed = container.get(Work).run(async () => {
        await transactions.afterCommit(task);
        await transactions.client.execute('select 1 / 0').catch(() => {});
      });
      await assert.rejects(doomed, ({ cause }: Error) => /is aborted/.test(String(cause)));
      assert.equal(task.mock.callCount(), 0);
    });

    test('work that outlives its transaction gets no connection', async () => {
      let late!: Promise<unknown>;
      await container.get(Work).run(() => {
        late = sleep(1).then(() => container.get(Transactions).client);
        late.catch(() => {});
      });
      await assert.rejects(late, /outlived its transaction/);
    });

    if (name !== POSTGRES.name) return;

    test('the service outlives the loss of its connections', async () => {
      await post('/invoices', draft('a'));
      const own = new URL(database.env.DATABASE_URL!).pathname.slice(1);
      await onServer(
        `select pg_terminate_backend(pid, 60000) from pg_stat_activity where datname = '${own}'`,
      );
      await until(() => log.of('connection lost').length > 0);
      await until(async () => (await post('/invoices', draft('b'))) === 201);
      assert.deepEqual(await stored(), ['1 a open', '2 b open']);
    });
  });
}
