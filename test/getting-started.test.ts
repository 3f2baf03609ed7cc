// The project of the first pages, with its own scripts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { freePort } from './recipes/servers';
import { until } from './support/helpers';
import { blocksIn, fileOf, PROJECT, readPage } from './support/manual';
import { ROOT, run, scratch } from './support/processes';

const folder = scratch();
const text = PROJECT.map(readPage).join('\n');
const [manifest, tsconfig] = blocksIn(text, 'json');
const { scripts } = JSON.parse(manifest);
const bins = [dirname(process.execPath), ...[folder, ROOT].map((at) => `${at}/node_modules/.bin`)];
const env = { ...process.env, PATH: [...bins, process.env.PATH].join(delimiter), NO_COLOR: '1' };

function write(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

beforeAll(() => {
  write('package.json', manifest);
  write('tsconfig.json', tsconfig);
  for (const code of [...blocksIn(text, 'ts'), ...blocksIn(text, 'js')]) write(fileOf(code), code);
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/tenon-di'), 'junction');
  symlinkSync(join(ROOT, 'entries/tenon.js'), join(folder, 'node_modules/.bin/tenon'));
});

const runScript = (name) => run('sh', ['-c', scripts[name]], { cwd: folder, env });

/** Runs a script that serves, and returns what it printed until its SIGTERM had ended it. */
async function serving(name, use) {
  const port = await freePort();
  const child = spawn('sh', ['-c', `exec ${scripts[name]}`], {
    cwd: folder,
    env: { ...env, PORT: port },
  });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (output += chunk));
  const status = () =>
    fetch(`http://127.0.0.1:${port}/orders/7`, { headers: { connection: 'close' } })
      .then(async (response) => (await response.json()).status)
      .catch(() => undefined);
  try {
    await use((wanted) => until(async () => (await status()) === wanted, wanted));
  } finally {
    child.kill('SIGTERM');
    await closed;
  }
  return output;
}

test('its tests pass', async () => {
  expect(await runScript('test')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('5 passed'),
  });
});

test('it builds, serves, and stops cleanly', async () => {
  expect(await runScript('build')).toMatchObject({ code: 0, stderr: '' });
  expect(await serving('start', (answers) => answers('paid'))).toBe(
    'connected to postgres://localhost/shop\npool closed\n',
  );
});

test('it reloads on an edit', async () => {
  const output = await serving('dev', async (answers) => {
    await answers('paid');
    write('src/pool.ts', readFileSync(join(folder, 'src/pool.ts'), 'utf8').replace('paid', 'sent'));
    await answers('sent');
  });
  expect(output).toContain('pool closed');
});
