import { join } from 'node:path';
import { node, ROOT } from '../../../test/support/processes';
import { project } from './support';

const APPS = join(ROOT, 'test/fixtures/cli/starting.cjs');
const { tenon } = project({});
const text = (name, ...flags) => tenon('profile', APPS, '--export', name, ...flags);
async function json(name, ...flags) {
  const { code, stdout, stderr } = await text(name, '--json', ...flags);
  expect(stderr).toBe('');
  return { code, ...JSON.parse(stdout) };
}
const statusOf = ({ spans }, name) => spans.find(({ service }) => service === name).status;
const SOON = ['--timeout', '1.5s'];

describe('a start that works', () => {
  test('has a span for each service that was made, and the chain that set the total', async () => {
    const { code, ok, start, dispose } = await json('default');
    expect([code, ok, start.status, dispose.status]).toEqual([0, true, 'done', 'done']);
    expect(start.chain).toEqual(['Secrets', 'Pool', 'Migrations', 'Server']);
    expect(dispose.chain.slice(0, 2)).toEqual(['Migrations', 'Pool']);
    const spans = Object.fromEntries(start.spans.map((span) => [span.service, span]));
    expect(Object.keys(spans).sort().join(' ')).toBe(
      'Cache Migrations Pool Secrets Server Templates',
    );
    expect(spans.Pool.ms).toBeGreaterThan(190);
    expect(spans.Pool.startMs).toBeGreaterThan(spans.Secrets.startMs + spans.Secrets.ms);
  });

  test('is drawn as a waterfall', async () => {
    const { stdout } = await text('default');
    expect(stdout).toMatch(/^Start took .* loading took .* build\(\)/);
    expect(stdout).toMatch(/\n {2}Pool +\S+ m?s │ +█+ +│\n {2}Cache +\S+ m?s │ +░+ +│\n/);
    expect(stdout).toMatch(/What set the total.*\sSecrets \(.*\)\s+-> Pool \([^]*\nDisposal took/s);
  });

  test('blames a service that blocks the thread, and not one that it held up', async () => {
    expect((await json('blocked')).start.chain).toEqual(['Schemas']);
  });

  test.each([
    ['computing', ['Schemas', 'Templates']],
    ['computingFirst', ['Templates']],
  ])(
    'blames async factories that compute, and not the timer they held up: %s',
    async (name, chain) => {
      expect((await json(name)).start.chain).toEqual(chain);
    },
  );

  test('takes `marked` for no wait', async () => {
    expect((await json('listening')).start.chain).toEqual(['Secrets', 'Config', 'Bus']);
  });

  test('of 10,000 services fits a small heap', async () => {
    const args = ['entries/tenon.js', 'profile', APPS, '--export', 'huge'];
    expect(await node(['--max-old-space-size=128', ...args])).toMatchObject({ code: 0 });
  });

  test('includes what a service disposes meanwhile', async () => {
    const { code, start } = await json('scoped');
    expect([code, start.spans.map(({ type, service }) => `${type} ${service}`)]).toEqual([
      0,
      ['create Seed', 'create Transaction', 'dispose Transaction', 'create Server'],
    ]);
  });

  test('shows only what matters of many services, within the width of a terminal', async () => {
    const lines = (await text('large')).stdout.split('\n');
    expect(lines).toContainEqual(expect.stringMatching(/and 2\d\d more/));
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(100);
  });

  test('says why nothing was made', async () => {
    expect((await text('lazy')).stdout).toContain('only eager and async singletons');
  });

  test('lets no name steer the terminal', async () => {
    expect((await text('hostile')).stdout).toContain('<img src=x>\\x1b[2J');
  });
});

describe('exits 1', () => {
  test('for a failed start, with the place and the cause, though another service hangs', async () => {
    const { code, stdout } = await text('failing');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^Start failed after[^]*Templates .* unfinished\n.*Pool .* failed\n/);
    expect(stdout).toMatch(
      /no database\n.*starting.cjs:\d+.*\n.*making Pool.*\nCaused by Error: ECONNREFUSED/,
    );
  });

  test.each([
    ['hanging', /Unfinished: Pool/],
    ['spinning', /still blocked .*\n {2}at spin \(.*starting.cjs/],
  ])('for a service that is %s', async (name, error) => {
    const { code, ok, start } = await json(name, ...SOON);
    expect([code, ok, statusOf(start, 'Pool')]).toEqual([1, false, 'unfinished']);
    expect(start).toMatchObject({ status: 'timedOut', chain: ['Secrets', 'Pool'] });
    expect(start.error).toMatch(error);
  });

  test.each([
    ['failingDisposal', 'done', 'failed', 'Pool', 'failed'],
    ['hangingDisposal', 'done', 'timedOut', 'Pool', 'unfinished'],
    ['hangingCleanUp', 'failed', 'timedOut', 'Cache', 'unfinished'],
  ])('for %s', async (name, started, disposed, service, status) => {
    const { code, start, dispose } = await json(name, ...SOON);
    expect([code, start.status, dispose.status]).toEqual([1, started, disposed]);
    expect(statusOf(dispose, service)).toBe(status);
  });

  test('for a failed start, but does not blame a slow disposal that succeeds', async () => {
    const { code, start, dispose } = await json('slowCleanUp');
    expect([code, start.status, dispose.status, dispose.error]).toEqual([
      1,
      'failed',
      'done',
      undefined,
    ]);
  });

  test('for a failed start, once a factory that was still running has been disposed', async () => {
    const { start, dispose } = await json('straggling');
    expect([statusOf(start, 'Search'), dispose.status]).toEqual(['unfinished', 'done']);
    const chain = dispose.spans.filter(({ critical }) => critical);
    expect(chain.map(({ type, service, status }) => `${type} ${service} ${status}`)).toEqual([
      'create Search done',
      'dispose Search done',
    ]);
  });

  test('for a graph with problems, which it does not start', async () => {
    expect(await text('broken')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/Mail -> Gone[^]*Nothing was started/),
    });
  });
});

test.each([
  [['built'], /is a container.*Export its ContainerBuilder/],
  [['default', '--timeout', 'soon'], /--timeout takes a time/],
  [['default', '--timeout', '0'], /--timeout takes a time/],
  [['default', '--out', 'profile.json'], /name an .html file/],
])('%j gets a plain message and exit 2', async (args, message) => {
  expect(await text(...args)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('the help says that it constructs services', async () => {
  expect((await tenon('--help')).stdout).toContain('profile constructs services');
});

test('blames a loop that awaits for ever, and not the timer that it starves', async () => {
  const { tenon } = project({
    'app.js': `module.exports = new (require('tenon-di').ContainerBuilder)()
      .add('Timer', { lifetime: 'singleton', useAsyncFactory: () => new Promise((done) => setTimeout(done, 50)) })
      .add('Loop', { lifetime: 'singleton', useAsyncFactory: async () => { for (;;) await 1; } });`,
  });
  const { stdout } = await tenon('profile', 'app.js', '--json', '--timeout', '500');
  expect(JSON.parse(stdout).start.chain).toEqual(['Loop']);
});
