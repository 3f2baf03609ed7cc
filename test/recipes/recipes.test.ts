// Runs the code of docs/recipes.md, as programs, against the built package.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Client } from 'pg';
import { node } from '../support/processes';
import { buildRecipes, recipes } from './projects';
import { freePort, HOST, start, stopAll } from './servers';

// Here, and not in the root's, so that this folder's libraries are found.
mkdirSync(join(__dirname, '.scratch'), { recursive: true });
const folder = mkdtempSync(join(__dirname, '.scratch/test-'));
beforeAll(() => buildRecipes(folder));
afterEach(stopAll);
afterAll(() => rmSync(folder, { recursive: true }));

const inProject = (name, env = {}) => ({ cwd: join(folder, name), env });
const runMain = (name, env) => node(['main.js'], inProject(name, env));
const startMain = (name, env) => start(process.execPath, ['main.js'], inProject(name, env));

async function serve(name, env = {}) {
  const PORT = await freePort();
  const app = startMain(name, { ...env, PORT });
  await app.listening(PORT);
  return Object.assign(app, { url: `http://${HOST}:${PORT}` });
}

const count = (app, text) => app.output.split(text).length - 1;

/** What happened to each instance of `Orders`, in order. */
function livesIn({ output }) {
  const lives = {};
  for (const [, number, event] of output.matchAll(/^#(\d+) (.*)/gm))
    (lives[number] ??= []).push(event);
  return Object.values(lives).sort();
}

/** Lets the calls of `find` go on once that many have begun, so they are sure to overlap. */
async function resumeAt(app, calls) {
  await app.until(() => count(app, ' began ') === calls);
  app.child.kill('SIGUSR2');
}

const lifeOf = (id) => [`began ${id}`, `ended ${id}`, 'disposed'];
const refusal = (text) => ({ code: 1, stdout: '', stderr: expect.stringMatching(text) });
const MISWIRED = /VerificationError[^]*MISSING_DEPENDENCY[^]*Orders[^]*Unregistered/;
const IDS = ['a', 'b', 'bad'];

test('each recipe of the page is one that is run here', () => {
  expect(recipes.map(({ name }) => name)).toEqual([
    'tsoa',
    'routing-controllers',
    'typegraphql',
    'koa',
    'aws-lambda',
    'typeorm',
    'bullmq',
    'opentelemetry',
  ]);
});

async function overRest(url, id) {
  const response = await fetch(`${url}/orders/${id}`);
  return response.ok
    ? (await response.json()).status
    : /No such order/.exec(await response.text())?.[0];
}

/** Koa logs an error's message, and does not send it. */
const overKoa = async (url, id) => (await overRest(url, id)) ?? 'No such order';

async function overGraphql(url, id) {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: `{ status(id: "${id}") }` }),
  });
  const { data, errors } = await response.json();
  return data?.status ?? errors[0].message.slice(0, -1);
}

describe.each([
  ['tsoa', overRest, () => []],
  ['routing-controllers', overRest, (id) => [`audited /orders/${id}`, `guarded /orders/${id}`]],
  ['typegraphql', overGraphql, () => []],
  ['koa', overKoa, () => []],
])('%s', (name, ask, middleware) => {
  test('a wiring mistake stops start-up', async () => {
    expect(await runMain(name, { MISWIRED: 1, PORT: 0 })).toEqual(refusal(MISWIRED));
  });

  test('concurrent requests have a scope each, disposed after its work, failed or not', async () => {
    const app = await serve(name);
    const answers = Promise.all(IDS.map((id) => ask(app.url, id)));
    await resumeAt(app, 3);
    expect(await answers).toEqual(['a is paid', 'b is paid', 'No such order']);
    await app.until(() => count(app, ' disposed') === 3);
    expect(livesIn(app)).toEqual(IDS.map((id) => [...middleware(id), ...lifeOf(id)]));
    expect(await app.stop()).toBe(0);
    expect(app.output).toMatch(/pool closed\n$/);
  });
});

describe.each(['on-fastify', 'on-express'])('aws-lambda, %s', (file) => {
  const invoke = (env) => node(['invoke.js', file], inProject('aws-lambda', env));

  test('a wiring mistake stops start-up', async () => {
    expect(await invoke({ MISWIRED: 1 })).toEqual(refusal(MISWIRED));
  });

  test('each of concurrent invocations returns after its own hold and disposer, failed or not', async () => {
    const { code, stdout } = await invoke();
    expect([code, JSON.parse(stdout)]).toEqual([
      0,
      IDS.map((id) => ({
        status: id === 'bad' ? 500 : 200,
        log: ['found', 'held', 'disposed'],
      })),
    ]);
  });
});

describe('typeorm', () => {
  test('a singleton that takes a repository stops start-up', async () => {
    const project = join(folder, 'typeorm');
    const main = readFileSync(join(project, 'main.js'), 'utf8');
    const mistake = main.replace('Injectable()', "Injectable({ lifetime: 'singleton' })");
    writeFileSync(join(project, 'mistake.js'), mistake);
    const env = { PORT: 0, DATABASE_PORT: await freePort() };
    expect(await node(['mistake.js'], inProject('typeorm', env))).toEqual(
      refusal(/CAPTIVE_DEPENDENCY[^]*Signup[^]*Repository\[Team\]/),
    );
  });

  test('each of concurrent requests commits or rolls back all its repositories', async () => {
    const port = await freePort();
    await start(process.execPath, [join(__dirname, 'postgres.mjs'), port]).listening(port);
    const app = await serve('typeorm', { DATABASE_PORT: port });
    const post = async (path) =>
      (await fetch(`${app.url}/teams/${path}`, { method: 'POST' })).status;

    expect(await post('first/ann')).toBe(201);
    // A second ann is refused after her team has been inserted.
    const paths = ['lost/ann', 'second/bob', 'gone/ann', 'third/eve'];
    expect(await Promise.all(paths.map(post))).toEqual([500, 201, 500, 201]);
    await app.until(() => count(app, 'ROLLBACK') === 2);
    expect([count(app, 'START TRANSACTION'), count(app, 'COMMIT')]).toEqual([5, 3]);
    expect(await app.stop()).toBe(0);

    const client = new Client({ host: HOST, port, user: 'postgres' });
    await client.connect();
    const namesIn = async (table) =>
      (await client.query(`select name from ${table} order by name`)).rows.map(({ name }) => name);
    const rows = [await namesIn('teams'), await namesIn('users')];
    await client.end();
    expect(rows).toEqual([
      ['first', 'second', 'third'],
      ['ann', 'bob', 'eve'],
    ]);
  });
});

describe('bullmq', () => {
  let queue, port;
  beforeEach(async () => {
    port = await freePort();
    const options = ['--bind', HOST, '--port', port, '--save', '', '--dir', folder];
    await start('redis-server', options).listening(port);
    queue = new Queue('orders', { connection: { host: HOST, port } });
  });
  afterEach(() => queue?.close());
  const add = (orderId) => queue.add('find', { orderId }, { jobId: orderId });

  test('a wiring mistake stops start-up, and no job is taken', async () => {
    const job = await add('a');
    expect(await runMain('bullmq', { MISWIRED: 1, REDIS_PORT: port })).toEqual(refusal(MISWIRED));
    expect(await job.getState()).toBe('waiting');
  });

  test('concurrent jobs have a scope and a payload each, and a shutdown waits for them', async () => {
    for (const id of IDS) await add(id);
    const app = startMain('bullmq', { REDIS_PORT: port });
    await resumeAt(app, 3);
    await app.until(() => count(app, ' disposed') === 3);
    expect(livesIn(app)).toEqual(IDS.map(lifeOf));

    await add('last');
    await app.until(() => app.output.includes('began last'));
    const exited = app.stop();
    // A closing worker drops the connection on which it waits for jobs.
    await app.until(async () => (await queue.getWorkersCount()) === 0);
    await resumeAt(app, 4);
    expect(await exited).toBe(0);
    expect(app.output).toMatch(/#4 ended last\n#4 disposed\npool closed\n$/);

    const jobs = await Promise.all([...IDS, 'last'].map((id) => queue.getJob(id)));
    expect(jobs.map((job) => job.returnvalue?.status ?? job.failedReason)).toEqual([
      'a is paid',
      'b is paid',
      'No such order.',
      'last is paid',
    ]);
  });
});

test('opentelemetry: each creation and disposal is a span under the active one', async () => {
  const { stdout, stderr } = await runMain('opentelemetry');
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual([
    { name: 'connected', parent: 'start' },
    { name: 'create Pool', parent: 'start', lifetime: 'singleton' },
    { name: 'create Cart', parent: 'request', lifetime: 'scoped' },
    { name: 'dispose Cart', parent: 'request', lifetime: 'scoped', error: 'Not saved.' },
    { name: 'create Broken', parent: 'failure', lifetime: 'transient', error: 'Not made.' },
    { name: 'dispose Pool', parent: 'shutdown', lifetime: 'singleton' },
  ]);
});
