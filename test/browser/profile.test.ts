import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { node, ROOT, scratch } from '../support/processes';
import { page, picture, texts, useChromium } from './chromium';

const BIN = require(join(ROOT, 'package.json')).bin.tenon;
const folder = scratch();
useChromium();

async function open(name, code = 0, ...flags) {
  const out = join(folder, `${name}.html`);
  const args = ['profile', 'test/fixtures/cli/starting.cjs', '--export', name, '--out', out];
  expect(await node([BIN, ...args, ...flags])).toMatchObject({ code });
  await page.goto(pathToFileURL(out).href);
  await picture(`profile-${name}`);
}
const row = (name) => page.locator(`#profile .span[data-service="${name}"]`);
const bar = (name) => row(name).locator('.bar').boundingBox();

test('shows the waterfall and its chain with the graph', async () => {
  await open('default');
  expect(await texts('#profile .critical .service')).toEqual([
    'Secrets',
    'Pool',
    'Migrations',
    'Server',
  ]);
  const [secrets, pool, cache] = await Promise.all(['Secrets', 'Pool', 'Cache'].map(bar));
  expect(pool.x).toBeGreaterThanOrEqual(secrets.x + secrets.width - 1);
  expect(pool.width).toBeGreaterThan(cache.width);
  // Every row has the same scale, whatever the weight of its text.
  const tracks = ['Pool', 'Cache'].map((name) => row(name).locator('.track').boundingBox());
  expect((await tracks[0]).x).toBe((await tracks[1]).x);
  expect(await page.locator('.node').count()).toBe(8);

  await page.getByRole('button', { name: /^Disposal took/ }).click();
  expect((await texts('#profile .service')).sort()).toEqual(['Cache', 'Migrations', 'Pool']);
});

test('a row and its service in the graph select each other', async () => {
  await open('default');
  await row('Pool').click();
  expect(await texts('#panel h2')).toEqual(['Pool']);
  await page.locator('.node', { hasText: 'Secrets' }).click();
  expect(await texts('#profile [aria-current="true"] .service')).toEqual(['Secrets']);
  await picture('profile-selected');
});

test('shows a failed start with its error', async () => {
  await open('failing', 1);
  expect(await texts('#profile [aria-pressed="true"]')).toEqual([
    expect.stringMatching(/^Start failed/),
  ]);
  expect(await texts('#verdict')).toEqual([expect.stringMatching(/^Start failed/)]);
  expect(await texts('#profile pre')).toEqual([expect.stringContaining('ECONNREFUSED')]);
  expect(await texts('#profile .span.failed .service')).toEqual(['Pool']);
  expect(await texts('#profile .unfinished .service')).toEqual(['Templates']);
  expect(await texts('.node.failed title')).toEqual(['Pool']);
  expect(await texts('.node.unfinished title')).toEqual(['Templates']);
});

test('opens on the disposal if that is what hung', async () => {
  await open('hangingDisposal', 1, '--timeout', '1.5s');
  expect(await texts('#profile .unfinished .service')).toEqual(['Pool']);
  expect(await texts('.node.unfinished title')).toEqual(['Pool']);
  await page.getByRole('button', { name: /^Start took/ }).click();
  expect(await texts('.node.unfinished title')).toEqual([]);
});

test('of many services, shows those that matter, and the rest on request', async () => {
  await open('large');
  expect(await page.locator('#profile .span').count()).toBeLessThanOrEqual(40);
  await page.locator('#profile .more').click();
  expect(await page.locator('#profile .span').count()).toBe(306);
});

test.each(['default', 'large'])('has the chain in view in a small window: %s', async (name) => {
  await page.setViewportSize({ width: 1280, height: 640 });
  await open(name);
  const chain = await texts('#profile .critical .service');
  expect(chain.length).toBeGreaterThan(1);
  expect((await texts('.node.critical title')).sort()).toEqual(chain.sort());
  const { y, height } = await page.locator('#profile .span.critical').last().boundingBox();
  expect(y + height).toBeLessThanOrEqual(640);
  expect(await texts('#unseen')).toEqual(['']);
  expect(await page.locator('#canvas.far').count()).toBe(0);
});

test('names stay text', async () => {
  await open('hostile');
  expect(await texts('#profile .service')).toEqual(['</script><img src=x>\x1b[2J']);
  expect(await page.locator('img').count()).toBe(0);
});
