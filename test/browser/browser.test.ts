import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { until } from '../support/helpers';
import { node, ROOT, scratch } from '../support/processes';

const folder = scratch();
const executablePath =
  process.env.CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((path) => join(path, name)))
    .find(existsSync);

let browser, page, troubles;
beforeAll(async () => {
  if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM to its path.');
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterAll(() => browser?.close());
beforeEach(async () => {
  troubles = [];
  page = await browser.newPage({ viewport: { width: 1440, height: 860 }, offline: true });
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on(
    'request',
    (request) => request.url().startsWith('file:') || troubles.push(request.url()),
  );
});
afterEach(async () => {
  await page.close();
  expect(troubles).toEqual([]);
});

async function open(name) {
  const out = join(folder, `${name}.html`);
  expect(
    (
      await node([
        'entries/tenon.js',
        'graph',
        'test/fixtures/cli/shop.cjs',
        '--export',
        name,
        '--out',
        out,
      ])
    ).code,
  ).toBe(0);
  await page.goto(pathToFileURL(out).href);
}
/** With SCREENSHOTS set to a folder, keeps pictures there to look at. */
async function picture(name) {
  if (!process.env.SCREENSHOTS) return;
  mkdirSync(process.env.SCREENSHOTS, { recursive: true });
  await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}
const texts = (selector) => page.locator(selector).allTextContents();
const serviceNode = (name) =>
  page.locator('.node', { has: page.locator('title', { hasText: new RegExp(`^${name}$`) }) });
const listed = (title) => texts(`section[aria-label="${title}"] .row > span:nth-child(2)`);
const boxes = () =>
  page
    .locator('.node rect')
    .evaluateAll((all) => all.map((rect) => rect.getBoundingClientRect().toJSON()));
const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

async function expectTidy(count) {
  const all = await boxes();
  const canvas = await page.locator('#canvas').boundingBox();
  expect(all).toHaveLength(count);
  expect(all.filter((a, i) => all.slice(0, i).some((b) => overlap(a, b)))).toEqual([]);
  expect(
    all.filter(
      ({ left, right, top, bottom }) =>
        !(
          left >= 0 &&
          right <= canvas.width &&
          top >= canvas.y &&
          bottom <= canvas.y + canvas.height
        ),
    ),
  ).toEqual([]);
}

describe('the graph page', () => {
  test('draws a sound graph, with a colour for each lifetime and a line for each form', async () => {
    await open('default');
    await picture('sound');
    await expectTidy(16);
    const forms = ['direct', 'current', 'lazy', 'optional', 'factory', 'asyncFactory', 'all'];
    expect(await texts('#legend > span')).toEqual([
      'singleton',
      "scopedTo('tenant')",
      'scoped',
      'perResolution',
      'transient',
      ...forms,
    ]);
    const styles = (selector) =>
      page
        .locator(selector)
        .evaluateAll(
          (all) =>
            new Set(
              all.map((each) =>
                ['fill', 'strokeDasharray', 'strokeWidth']
                  .map((name) => getComputedStyle(each)[name])
                  .join(),
              ),
            ).size,
        );
    expect([await styles('.node rect'), await styles('.link path')]).toEqual([5, forms.length]);
  });

  test("a click shows a service's dependencies and dependents", async () => {
    await open('default');
    await serviceNode('UnitOfWork').click();
    await picture('selected');
    expect([await listed('Dependencies'), await listed('Dependents')]).toEqual([
      ['Pool'],
      ['Orders', 'Checkout', 'Invoice'],
    ]);
    expect(await texts('.node.lit title')).toEqual([
      'Pool',
      'UnitOfWork',
      'Orders',
      'Checkout',
      'Invoice',
    ]);
    await page.click('.action');
    await expectTidy(7);
    await page.click('#show-all');
    await expectTidy(16);
  });

  test('searches and zooms', async () => {
    await open('default');
    const width = async () => (await serviceNode('Prices').boundingBox()).width;
    const before = await width();
    await page.click('#zoom-in');
    expect(await width()).toBeCloseTo(1.4 * before, 0);
    await page.mouse.move(300, 300);
    await page.mouse.wheel(0, 600);
    await until(async () => (await width()) < before);
    await page.keyboard.type('/disk');
    expect(await texts('.node.lit title')).toEqual(['Check#2']);
    await page.keyboard.press('Enter');
    expect(await listed('Dependents')).toEqual(['Health']);
  });

  test('marks and explains the faults of a broken graph', async () => {
    await open('broken');
    await picture('broken');
    await expectTidy(20);
    expect(await texts('.node.culprit title')).toEqual(['ReportCache', 'Ledger', 'Gateway']);
    expect((await texts('.problem'))[2]).toMatch(
      /CAPTIVE_DEPENDENCY.*Fix: make ReportCache scoped/,
    );
    await page.locator('.problem').last().click();
    expect(await texts('.node.lit title')).toEqual(['UnitOfWork', 'Orders', 'ReportCache']);
  });

  test('marks and explains a warning, apart from the problems', async () => {
    await open('doubtfulAndBroken');
    await picture('doubtful');
    expect(await texts('#verdict')).toEqual(['1 problem and 1 warning']);
    expect([await texts('.node.culprit title'), await texts('.node.doubted title')]).toEqual([
      ['Gateway'],
      ['mailer'],
    ]);
    expect(await texts('.warning')).toEqual([
      expect.stringMatching(/^2\. UNUSED_REPLACEMENT.*Fix: /),
    ]);
    await page.click('.warning');
    expect(await texts('.node.lit title')).toEqual(['mailer']);
  });

  test.each(['large', 'chain'])('stays usable at 1,000 services: %s', async (name) => {
    await open(name);
    await picture(name);
    await expectTidy(1000);
    await page.fill('#search', 'service400');
    await page.keyboard.press('Enter');
    await picture(`${name}-selected`);
    expect(await texts('#panel h2')).toEqual(['Service400']);
    expect((await serviceNode('Service400').boundingBox()).height).toBeGreaterThan(30);
  });

  test('shows names as text', async () => {
    await open('hostile');
    await page.locator('.row').first().click();
    const { stdout } = await node([
      '-p',
      "JSON.stringify(require('./test/fixtures/cli/shop.cjs').names)",
    ]);
    expect(await texts('.node title')).toEqual(JSON.parse(stdout));
    expect([
      await page.evaluate(() => globalThis.injected),
      await page.locator('img').count(),
    ]).toEqual([undefined, 0]);
  });

  test('shows an empty graph', async () => {
    await open('empty');
    expect(await texts('#summary')).toEqual(['0 services, 0 dependencies']);
  });
});

test.each([
  ['as it is', ''],
  [
    'under a content security policy that forbids code generation',
    `<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'">`,
  ],
])('core runs in Chromium %s', async (_, head) => {
  const { outputFiles } = buildSync({
    entryPoints: [join(ROOT, 'test/fixtures/portable.mjs')],
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'browser',
    minify: true,
  });
  const file = join(folder, 'core.html');
  writeFileSync(
    file,
    `<!doctype html>${head}<script type="module">${outputFiles[0].text}</script>`,
  );
  const printed = page.waitForEvent('console', (message) => message.type() === 'log');
  await page.goto(pathToFileURL(file).href);
  expect((await printed).text()).toBe('ok');
});
