import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, withoutInterceptors } from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { Authenticator } from '../src/accounts/authenticator.js';
import { Tenants } from '../src/accounts/tenants.js';
import { createApp } from '../src/http/app.js';
import { InvoiceEvent } from '../src/invoicing/events.js';
import type { Draft, Invoice } from '../src/invoicing/invoice.js';
import { InvoiceRepository } from '../src/invoicing/invoice-repository.js';
import { Invoices } from '../src/invoicing/invoices.js';
import { OverdueJob } from '../src/invoicing/overdue-job.js';
import { OnEvent, type Bus } from '../src/platform/bus.js';
import { RequestId } from '../src/platform/context.js';
import { Database } from '../src/platform/database.js';
import { Logger } from '../src/platform/logger.js';
import { readSettings } from '../src/platform/settings.js';
import { withFakes } from './support/fakes.js';
import { ask, draft, OVER_LIMIT, until } from './support/helpers.js';

/** As much of the repository as issuing an invoice needs. */
function repository(): InvoiceRepository {
  let last: Invoice;
  return {
    insert: (given: Draft) =>
      Promise.resolve((last = { ...given, tenantId: 'acme', number: 7, status: 'open' })),
    owedBy: () => Promise.resolve(last.cents),
  } as unknown as InvoiceRepository;
}

test('a use case runs with no container', async () => {
  const bus = { publish: () => Promise.resolve() } as unknown as Bus;
  const settings = readSettings({ CREDIT_LIMIT_CENTS: '100' });
  const invoices = withoutInterceptors(new Invoices(repository(), bus, settings));
  assert.equal((await invoices.issue(draft('a', { cents: 100 }))).number, 7);
  await assert.rejects(invoices.issue(draft('b', { cents: 101 })), /over the credit limit/);
});

describe('a request', () => {
  test('needs a token, a role and a valid body, in that order', async () => {
    const container = withFakes().builder.build({ pedantic: true, hooks: false });
    await using app = await createApp(container);
    const status = async (token: string, url: string, body?: object): Promise<number> =>
      (await ask(app, token, url, body)).statusCode;
    assert.equal((await app.inject('/activity')).statusCode, 401);
    assert.equal(await status('unknown', '/activity'), 401);
    assert.equal(await status('acme-viewer', '/activity'), 200);
    for (const url of ['/invoices', '/invoices/batch', '/invoices/1/payment'])
      assert.equal(await status('acme-viewer', url, {}), 403);
    const faults = [{ cents: 0 }, { cents: 2 ** 31 }, { customer: '\0' }, { dueOn: '2030-02-30' }];
    for (const fault of faults)
      assert.equal(await status('acme-accountant', '/invoices', draft('a', fault)), 400);
    assert.equal(await status('acme-viewer', '/invoices/first'), 400);
  });

  test('fails if the look-up of its user does, and only the log says why', async () => {
    const { builder, log } = withFakes();
    builder.replace(Authenticator, {
      useValue: { identify: () => Promise.reject(new Error('no accounts')) },
    });
    await using app = await createApp(builder.build({ pedantic: true, hooks: false }));
    const response = await app.inject({ url: '/activity', headers: { 'x-request-id': 'r1' } });
    assert.deepEqual(
      [response.statusCode, response.json()],
      [500, { error: 'Request r1 failed.' }],
    );
    const [line] = log.of('request failed');
    assert.deepEqual([line?.requestId, line?.err?.message], ['r1', 'no accounts']);
  });
});

describe('listeners', () => {
  test('hear of an invoice that is issued, and not of one that is refused', async () => {
    const { builder, log, activity } = withFakes();
    builder.replace(InvoiceRepository, { useFactory: repository });
    await using app = await createApp(builder.build({ pedantic: true, hooks: false }));
    await ask(app, 'acme-accountant', '/invoices', draft('refused', OVER_LIMIT));
    await ask(app, 'acme-accountant', '/invoices', draft('issued'));
    assert.deepEqual(activity, [
      { kind: 'issued', number: 7, reference: 'issued', userName: 'acme-accountant' },
    ]);
    assert.deepEqual(
      log.of('invoice issued').map(({ requestId, tenant, user }) => [requestId, tenant, user]),
      [[log.of('answered')[1]?.requestId, 'acme', 'acme-accountant']],
    );
  });

  test('fail alone, and hear only of their own events', async () => {
    class Unrelated {
      readonly unrelated = true;
    }
    @Injectable()
    class Faulty {
      @OnEvent(InvoiceEvent)
      @OnEvent(InvoiceEvent)
      twice(): void {
        throw new Error('faulty');
      }

      // @ts-expect-error A listener has to take the event that it is marked with.
      @OnEvent(Unrelated)
      never(event: InvoiceEvent): void {
        throw new Error(event.kind);
      }
    }
    const { builder, log, activity } = withFakes();
    builder.add(Faulty).replace(InvoiceRepository, { useFactory: repository });
    await using app = await createApp(builder.build({ pedantic: true, hooks: false }));
    assert.equal((await ask(app, 'acme-accountant', '/invoices', draft('a'))).statusCode, 201);
    assert.equal(activity.length, 1);
    assert.deepEqual(
      log.of('listener failed').map(({ err }) => err?.message),
      ['faulty', 'faulty'],
    );
  });
});

describe('the scheduler', () => {
  const often = { OVERDUE_CHECK_MS: '1' };

  test('runs a job again after a failure, and drains it before the database closes', async () => {
    const steps: string[] = [];
    let finish = (): void => {};
    async function run(): Promise<void> {
      if (steps.push('run') === 1) throw new Error('first run');
      await new Promise<void>((resolve) => (finish = resolve));
      steps.push('finished');
    }
    const { builder, log } = withFakes(often);
    const container = builder
      .replace(OverdueJob, { useValue: { run } })
      .decorate(Database, {
        useFactory: (inner) => ({ ...inner }),
        dispose: () => void steps.push('closed'),
      })
      .build({ pedantic: true });
    await container.start();
    await until(() => steps.length === 2);
    const disposed = container.dispose();
    await sleep(50);
    finish();
    await disposed;
    assert.deepEqual(steps, ['run', 'run', 'finished', 'closed']);
    assert.equal(log.of('job failed')[0]?.err?.message, 'first run');
  });

  test('does not begin without hooks', async (t) => {
    const run = t.mock.fn(() => Promise.resolve());
    await using container = withFakes(often)
      .builder.replace(OverdueJob, { useValue: { run } })
      .build({ pedantic: true, hooks: false });
    await container.start();
    await sleep(50);
    assert.equal(run.mock.callCount(), 0);
  });
});

test("one tenant's failure does not keep a job from the next", async () => {
  const { builder, log } = withFakes();
  await using container = builder.build({ pedantic: true, hooks: false });
  await container.get(Tenants).forEach(() => Promise.reject(new Error('failed')));
  assert.deepEqual(
    log.of('work for a tenant failed').map(({ tenant }) => tenant),
    ['acme', 'globex'],
  );
});

test('the logger works outside a scope, and after one has ended', async () => {
  const { builder, log } = withFakes();
  await using container = builder.build({ pedantic: true, hooks: false });
  const logger = container.get(Logger);
  const scope = container.createScope();
  scope.set(RequestId, 'r1');
  logger.info('outside');
  await runInScope(scope, async () => {
    logger.info('inside');
    await scope.dispose();
    logger.info('after');
  });
  assert.deepEqual(
    log.lines.map(({ requestId }) => requestId),
    [undefined, 'r1', undefined],
  );
});
