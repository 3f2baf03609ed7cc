// What `npm start` does before it starts the example, in a fresh clone of the last commit.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/processes';
import { project } from './consumer';

const clone = project();
const path = (name) => join(clone.folder, name);
const setUp = () => clone.sh('npm run --silent prestart 2>&1');
const stepsOf = (output) =>
  output
    .replace(/ \.\.\. [\d.]+ s$/gm, '')
    .split('\n')
    .slice(0, -1);
const RECORD = 'node_modules/.package-lock.json';

let first;
beforeAll(async () => {
  rmSync(path('package.json'));
  await clone.sh(`git clone --quiet '${ROOT}' .`);
  first = await setUp();
});

test('it prints a line for each step, and nothing the second time', async () => {
  expect(first).toMatch(
    /^Installing dependencies \.\.\. [\d.]+ s\n(Building [\w-]+ \.\.\. [\d.]+ s\n)+$/,
  );
  expect(await setUp()).toBe('');
});

test('it installs under 200 packages, which run the examples', async () => {
  const downloaded = Object.entries(JSON.parse(clone.read(RECORD)).packages).filter(
    ([place, { link }]) => place.includes('node_modules/') && !link,
  );
  expect(downloaded.length).toBeLessThan(200);
  await clone.sh(
    `node -e "for (const name of ['express', 'fastify', 'hono', '@hono/node-server', 'pg', '@electric-sql/pglite']) require(name)"`,
  );
  const services = "require('./examples/dist/orders/services.js').default()";
  expect(await clone.sh(`node -p "${services}.build().describe().services.length"`)).toBe('8\n');
  expect(stepsOf(first)).toEqual(['Installing dependencies', 'Building example']);
});

test('it mends an install and a build that were cut short', async () => {
  for (const name of [RECORD, 'node_modules/express/index.js', 'dist/index.js']) rmSync(path(name));
  expect(stepsOf(await setUp())).toEqual(['Installing dependencies', 'Building example']);
  expect(existsSync(path('node_modules/express/index.js'))).toBe(true);
  expect(existsSync(path('dist/index.js'))).toBe(true);
});

test('it shows why a build failed, and goes on once that is mended', async () => {
  const file = 'examples/orders/mistake.ts';
  clone.write(file, 'export const port = ;');
  await expect(setUp()).rejects.toThrow(/example \.\.\. failed\n\n.*mistake.ts\(1,21\): error/);
  rmSync(path(file));
  await setUp();
  expect(await setUp()).toBe('');
});

test('a full build replaces what it built, and is then left alone', async () => {
  await clone.sh('npm run --silent prepare');
  expect(stepsOf(await setUp())).toEqual(['Installing dependencies', 'Building examples']);
  expect(await clone.sh('node entries/tenon.js check examples/dist/orders/services.js')).toMatch(
    /No problems/,
  );
});
