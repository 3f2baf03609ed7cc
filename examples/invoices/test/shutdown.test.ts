import assert from 'node:assert/strict';
import { test } from 'node:test';
import { entries } from '../src/activity/tables.js';
import { invoices } from '../src/invoicing/tables.js';
import { Database, type Client } from '../src/platform/database.js';
import services from '../src/services.js';
import { DATABASES, type TestDatabase } from './support/databases.js';
import { draft, OVER_LIMIT, until } from './support/helpers.js';
import { Service } from './support/process.js';

const CLIENTS = 50;
const ROUNDS = 7;

/** Makes the COMMIT itself fail, when the use case has returned and its event is waiting. */
const FAIL_AT_COMMIT = [
  `create function fail() returns trigger language plpgsql as $$ begin raise 'no commit'; end $$`,
  `create constraint trigger fail after insert on invoices initially deferred
     for each row when (new.customer = 'Doomed') execute function fail()`,
];

/**
 * Each request's id begins with its tenant, and each reference with its request's id. A reference
 * ends in `kept` if it should be committed, and in `undone` if it should be rolled back.
 */
const KINDS: { status: number; path: string; body: (id: string) => object }[] = [
  { status: 201, path: '', body: (id) => draft(`${id}/kept`) },
  { status: 201, path: '', body: (id) => draft(`${id}/kept`, { dueOn: '2001-01-01' }) },
  { status: 409, path: '', body: (id) => draft(`${id}/undone`, OVER_LIMIT) },
  { status: 500, path: '', body: (id) => draft(`${id}/undone`, { customer: 'Doomed' }) },
  {
    status: 200,
    path: '/batch',
    body: (id) => ({ drafts: [draft(`${id}/undone`, OVER_LIMIT), draft(`${id}/kept`)] }),
  },
  {
    status: 409,
    path: '/batch',
    body: (id) => ({
      drafts: [draft(`${id}/first/undone`), draft(`${id}/undone`, OVER_LIMIT)],
      allOrNothing: true,
    }),
  },
];

const tenantOf = (id = ''): string | undefined => id.split('-')[0];

async function query<T>(database: TestDatabase, use: (client: Client) => Promise<T>): Promise<T> {
  await using container = services(database.env).build({ pedantic: true, hooks: false });
  return await use((await container.getAsync(Database)).client);
}

interface Answer {
  id: string;
  status: number;
  expected: number;
}

async function statusOf(url: string, init?: RequestInit): Promise<number> {
  const response = await fetch(url, init);
  await response.text();
  return response.status;
}

/** One request from each client, all at once. Before the last round, every seventh hangs up. */
async function sendRound(
  url: string,
  round: number,
  onAnswer: (answer: Answer) => unknown,
): Promise<void> {
  // A busy server accepts connections slowly, so they are opened first.
  await Promise.all(Array.from({ length: CLIENTS }, () => statusOf(`${url}/ready`)));
  const requests = Array.from({ length: CLIENTS }, async (_, index) => {
    const tenant = index % 2 === 0 ? 'acme' : 'globex';
    const id = `${tenant}-${round}-${index}`;
    const kind = KINDS[(round + Math.floor(index / 2)) % KINDS.length]!;
    const isLast = round === ROUNDS;
    const signal = !isLast && index % 7 === 0 ? AbortSignal.timeout(5 + index * 4) : undefined;
    try {
      const status = await statusOf(`${url}/invoices${kind.path}`, {
        method: 'POST',
        headers: {
          authorization: `Bearer ${tenant}-accountant`,
          'content-type': 'application/json',
          'x-request-id': id,
        },
        body: JSON.stringify(kind.body(id)),
        signal,
      });
      if (!(isLast && status === 503)) onAnswer({ id, status, expected: kind.status });
    } catch (error) {
      if (!isLast && !signal?.aborted) throw error;
    }
  });
  await Promise.all(requests);
}

for (const { name, create, skip } of DATABASES) {
  test(
    `on ${name}, ${CLIENTS} clients of two tenants, with failures and a SIGTERM`,
    { skip },
    async (t) => {
      await using database = await create();
      await query(database, async (client) => {
        for (const statement of FAIL_AT_COMMIT) await client.execute(statement);
      });
      await using service = new Service({ ...database.env, OVERDUE_CHECK_MS: '20' });
      const { log } = service;
      const url = await service.url();

      const answers: Answer[] = [];
      for (let round = 1; round < ROUNDS; round++)
        await sendRound(url, round, (answer) => answers.push(answer));
      await until(() => log.of('invoice overdue').length > 0);

      // The signal comes with the first answer of the last round, while the others are in flight.
      const last: Answer[] = [];
      await sendRound(url, ROUNDS, (answer) => {
        if (last.push(answer) === 1) service.terminate();
      });
      answers.push(...last);
      assert.equal(await service.exitCode, 0);

      const [rows, activity] = await query(database, (client) =>
        Promise.all([
          client.select().from(invoices).orderBy(invoices.number),
          client.select().from(entries),
        ]),
      );
      const references = (list: { reference?: string }[]): unknown[] =>
        list.map(({ reference }) => reference).sort();
      t.diagnostic(
        `${answers.length} answers, ${last.length - 1} after the signal; ${rows.length} invoices, ${log.lines.length} log lines`,
      );

      await t.test('requests in flight are finished, and each answer is true', () => {
        assert.ok(last.length > 1);
        assert.ok('The signal stopped no client.');
        for (const { id, status, expected } of answers) {
          assert.equal(status, expected, id);
          assert.equal(
            rows.some(({ reference }) => reference === `${id}/kept`),
            status < 300,
            id,
          );
        }
      });

      await t.test('listeners hear of each committed invoice once, and of no other', () => {
        assert.deepEqual(
          rows.filter(({ reference }) => !reference.endsWith('/kept')),
          [],
        );
        const overdue = rows.filter(({ status }) => status === 'overdue');
        for (const [kind, wanted] of [
          ['issued', rows],
          ['overdue', overdue],
        ] as const) {
          assert.deepEqual(references(log.of(`invoice ${kind}`)), references(wanted));
          assert.deepEqual(
            references(activity.filter((entry) => entry.kind === kind)),
            references(wanted),
          );
        }
      });

      await t.test('each row has the right tenant, and numbers have no gaps', () => {
        for (const { tenantId, reference } of [...rows, ...activity])
          assert.equal(tenantId, tenantOf(reference));
        for (const { kind, tenantId, userName } of activity)
          assert.equal(userName, kind === 'overdue' ? null : `${tenantId}-accountant`);
        for (const tenant of ['acme', 'globex']) {
          const numbers = rows
            .filter(({ tenantId }) => tenantId === tenant)
            .map((row) => row.number);
          assert.ok(numbers.length > 0);
          assert.deepEqual(
            numbers,
            numbers.map((_, i) => i + 1),
          );
        }
      });

      await t.test('each log line has the right request, tenant and user', () => {
        for (const { requestId, reference } of log.of('invoice issued'))
          assert.equal(reference, `${requestId}/kept`);
        for (const { requestId, tenant, user, reference } of log.of('invoice overdue'))
          assert.deepEqual([requestId, tenant, user], [undefined, tenantOf(reference), undefined]);
        for (const line of log.lines) {
          if (line.requestId === undefined || line.statusCode === 503) continue;
          const tenant = line.url === '/ready' ? undefined : tenantOf(line.requestId);
          assert.deepEqual(
            [line.tenant, line.user],
            [tenant, tenant && `${tenant}-accountant`],
            JSON.stringify(line),
          );
        }
      });

      await t.test('nothing fails but the commits that were meant to', () => {
        const others = log.lines.filter(
          ({ level, err }) => level >= 40 && !err?.message.includes('no commit'),
        );
        assert.deepEqual(others, []);
        assert.match(service.stderr, /^\s*curl .*\s*$/);
      });
    },
  );
}

test('during the delay the readiness route fails, and other routes still answer', async () => {
  await using service = new Service({ SHUTDOWN_DELAY_MS: '5000' });
  const url = await service.url();
  assert.equal(await statusOf(`${url}/ready`), 200);
  service.terminate();
  await until(async () => (await statusOf(`${url}/ready`)) === 503);
  const headers = { authorization: 'Bearer acme-viewer' };
  assert.equal(await statusOf(`${url}/invoices`, { headers }), 200);
  assert.equal(await service.exitCode, 0);
});

test('a start that fails is logged, and ends the process', async () => {
  await using service = new Service({ PGLITE_DIR: `${import.meta.filename}/not-a-folder` });
  assert.equal(await service.exitCode, 1);
  assert.equal(service.log.of('could not start').length, 1);
});
