import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { until } from '../support/helpers';
import { node, scratch } from '../support/processes';
import { page, picture, texts, useChromium } from './chromium';

const APPS = 'test/browser/apps.cjs';
const folder = scratch();
const written = new Set();
useChromium();

async function open(name, file = 'test/fixtures/cli/shop.cjs') {
  const out = join(folder, `${file === APPS ? 'app-' : ''}${name}.html`);
  const args = ['entries/tenon.js', 'graph', file, '--export', name, '--out', out];
  if (!written.has(out)) expect(await node(args)).toMatchObject({ code: 0 });
  written.add(out);
  await page.goto(pathToFileURL(out).href);
}
const serviceNode = (name) =>
  page.locator('.node', { has: page.locator('title', { hasText: new RegExp(`^${name}$`) }) });
const listed = (title) => texts(`section[aria-label="${title}"] .row > span:nth-child(2)`);
const boxes = () =>
  page
    .locator('.node rect')
    .evaluateAll((all) => all.map((rect) => rect.getBoundingClientRect().toJSON()));
const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** The height of the smallest text in the drawing, in pixels of the screen. */
const smallestText = () =>
  page
    .locator('#world text')
    .evaluateAll((all) =>
      Math.min(
        ...all
          .filter((text) => getComputedStyle(text).display !== 'none')
          .map((text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a),
      ),
    );

/** Every box is in view and apart from the others, and has all of its name in it, legibly. */
async function expectTidy(count?) {
  const all = await boxes();
  const canvas = await page.locator('#canvas').boundingBox();
  if (count === undefined) expect(all.length).toBeGreaterThan(1);
  else expect(all).toHaveLength(count);
  expect(await smallestText()).toBeGreaterThan(9.5);
  const garbled = await page.locator('.node').evaluateAll((nodes) =>
    nodes.flatMap((node) => {
      const [title, rect] = [
        node.querySelector('title').textContent,
        node.querySelector('rect').getBBox(),
      ];
      const name = [...node.querySelectorAll('.name')].map((line) => line.textContent).join('');
      const isInside = [...node.querySelectorAll('.name, .caption')]
        .map((line) => line.getBBox())
        .every(
          ({ x, y, width }) => width > 0 && x >= rect.x && y >= rect.y && x + width <= -rect.x,
        );
      return isInside && name === title ? [] : title;
    }),
  );
  expect(garbled).toEqual([]);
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
    expect(await texts('#filters input + span, #legend > span')).toEqual([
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
    await page.click('#trail button');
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
    await expectTidy();
    await page.fill('#search', 'service400');
    await page.keyboard.press('Enter');
    await picture(`${name}-selected`);
    expect(await texts('#panel h2')).toEqual(['Service400']);
    expect((await serviceNode('Service400').boundingBox()).height).toBeGreaterThan(30);
  });

  test('shows arguments, who supplies them, and the members of a family', async () => {
    await open('reports', APPS);
    await picture('arguments');
    await expectTidy(7);
    expect(await texts('.node.argument title')).toEqual(['Month']);
    expect(await texts('.link text')).toEqual(['factory with Month']);
    await serviceNode('Month').click();
    expect([await listed('Supplied by'), await listed('Dependents')]).toEqual([
      ['Scheduler'],
      ['Report'],
    ]);
    await page.fill('#search', 'Repository[*]');
    expect(await listed('Matches')).toEqual(['Repository[User]', 'Repository[Order]']);
    await page.keyboard.press('Enter');
    expect((await texts('.marked .caption')).join(' ')).toContain('from Repository[*]');
    expect(await listed('Family')).toEqual(['Repository[User]', 'Repository[Order]']);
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

describe('the graph page, for 300 services with long names', () => {
  const { services } = require('./apps.cjs');
  const namesOf = (isWanted) =>
    services
      .filter(isWanted)
      .map(({ name }) => name)
      .sort();
  const isUnused = ({ name }) => !services.some(({ deps }) => deps.includes(name));
  const drawn = async (selector = '.node:not(.group)') => (await texts(`${selector} title`)).sort();
  async function listedInFull(title) {
    const more = page.locator(`section[aria-label="${title}"] .more`);
    if (await more.count()) await more.click();
    return (await listed(title)).sort();
  }

  test.each([
    [1440, 860],
    [1280, 720],
  ])('opens as its groups, each of which expands, at %i by %i', async (width, height) => {
    await page.setViewportSize({ width, height });
    await open('grouped', APPS);
    await picture(`groups-${width}`);
    await expectTidy(17);
    for (const name of ['orderFulfilment', 'platform', 'paymentAuthorization']) {
      await serviceNode(name).click();
      await picture(`${name}-${width}`);
      await expectTidy();
      const members = namesOf(({ group }) => group === name);
      expect(await listedInFull('Services')).toEqual(members);
      expect(members).toEqual(expect.arrayContaining(await drawn()));
      await page.click('#trail button');
    }
  });

  test('goes from a group to a service by the keyboard, and back by the history', async () => {
    await open('grouped', APPS);
    await serviceNode('persistence').press('Enter');
    expect(await drawn()).toEqual(namesOf(({ group }) => group === 'persistence'));
    await serviceNode('RedisCacheClient').press('Enter');
    expect(await texts('#trail > *')).toEqual(['Groups', 'persistence', 'RedisCacheClient']);
    await page.goBack();
    expect(await texts('#panel h2')).toEqual(['persistence']);
    await page.keyboard.press('Escape');
    await expectTidy(17);
  });

  test('shows the links to a group that most others need when it is pointed at', async () => {
    await open('grouped', APPS);
    const shown = () =>
      page
        .locator('.link')
        .evaluateAll(
          (all) => all.filter((link) => getComputedStyle(link).display !== 'none').length,
        );
    const before = await shown();
    await serviceNode('platform').hover();
    await picture('pointed');
    expect((await shown()) - before).toBe(16);
  });

  test('keeps the services that have no group in one more, and turns its pages', async () => {
    await open('partlyGrouped', APPS);
    await serviceNode('\\(no group\\)').click();
    await picture('no-group');
    const seen = [];
    while (seen.length < 100) {
      await expectTidy();
      seen.push(...(await drawn()));
      await page.click('.band:has(.frame) [aria-label="Next"]');
    }
    expect(seen.sort()).toEqual(namesOf((_, i) => i >= 200));
  });

  test('with no groups, opens on the top-level and the most used services', async () => {
    await open('flat', APPS);
    await picture('key-services');
    await expectTidy();
    expect((await drawn()).length).toBeGreaterThanOrEqual(20);
    expect((await listed('Most used'))[0]).toBe('ApplicationConfigurationProvider');
    await serviceNode('ApplicationConfigurationProvider').click();
    await picture('hub');
    await expectTidy();
    expect(await listedInFull('Dependents')).toEqual(
      namesOf(({ deps }) => deps.includes('ApplicationConfigurationProvider')),
    );
  });

  test('lists what nothing uses, and filters the lists and the drawing by lifetime', async () => {
    await open('grouped', APPS);
    expect(await listedInFull('Nothing uses these')).toEqual(namesOf(isUnused));
    await page.getByLabel('transient').uncheck();
    await page.getByLabel('singleton').uncheck();
    await picture('filtered');
    const isScoped = ({ lifetime }) => lifetime === 'scoped';
    expect(await listedInFull('Nothing uses these')).toEqual(
      namesOf((each) => isUnused(each) && isScoped(each)),
    );
    expect(await texts('.group .caption')).toEqual(Array(14).fill('8 of 20 services'));
    await serviceNode('shoppingBasket').click();
    expect(await drawn()).toEqual(
      namesOf((each) => each.group === 'shoppingBasket' && isScoped(each)),
    );
    await page.getByLabel('scoped').uncheck();
    expect(await drawn('.node')).toEqual([]);
  });

  test('breaks a name only between its words', async () => {
    await open('flat', APPS);
    await page.addStyleTag({ content: '#panel { width: 240px }' });
    await listedInFull('Nothing uses these');
    const starts = await page.locator('.row > span:nth-child(2)').evaluateAll((names) =>
      names.flatMap((name) => {
        const letters = [...name.childNodes].flatMap((text) =>
          [...text.textContent].map((letter, i) => {
            const range = new Range();
            range.setStart(text, i);
            range.setEnd(text, i + 1);
            return { letter, top: range.getBoundingClientRect().top };
          }),
        );
        return letters
          .filter(({ top }, i) => top > letters[i - 1]?.top)
          .map(({ letter }) => letter);
      }),
    );
    expect(starts.join('')).toMatch(/^[A-Z]{50,}$/);
    await serviceNode('StructuredJsonLogger').click();
    expect((await texts('.name + .name')).map((line) => line[0]).join('')).toMatch(/^[A-Z]{10,}$/);
  });

  test('draws no text too small to read, at any zoom', async () => {
    await open('flat', APPS);
    await page.getByRole('button', { name: 'All services' }).click();
    await picture('all');
    expect([(await boxes()).length, await smallestText()]).toEqual([300, expect.closeTo(9.6)]);
    for (let i = 0; i < 3; i++) {
      await page.click('#zoom-out');
      expect(await smallestText()).toBeGreaterThan(9);
    }
  });

  test('marks a problem on its group, and draws its path', async () => {
    await open('broken', APPS);
    await picture('broken-groups');
    expect(await drawn('.culprit')).toEqual(['dashboards']);
    await page.locator('.problem', { hasText: 'CAPTIVE' }).first().click();
    await picture('broken-path');
    await expectTidy();
    expect(await drawn('.marked')).toEqual(['ExecutiveDashboardSnapshotCache']);
  });

  test("shows a group's name as text", async () => {
    await open('oddlyGrouped', APPS);
    await page.locator('.group', { hasText: '<img' }).click();
    expect(await texts('#panel h2, #trail b')).toEqual(Array(2).fill('</script><img src=x>'));
    expect(await page.locator('img').count()).toBe(0);
  });
});

describe('the graph page, for a small graph that is wider than the window', () => {
  test.each([7, 16, 30])('draws all %i services on a laptop', async (count) => {
    await page.setViewportSize({ width: 1366, height: 768 });
    await open(`line${count}`, APPS);
    await picture(`line-${count}`);
    await expectTidy(count);
    expect(await texts('#unseen')).toEqual(['']);
    await serviceNode('PipelineStage2').click();
    await expectTidy(count);
  });

  test('where it cannot fit, shows the problem and says how much more there is', async () => {
    await page.setViewportSize({ width: 1000, height: 400 });
    await open('brokenLine', APPS);
    await picture('line-cramped');
    const { width } = await page.locator('#canvas').boundingBox();
    const unseen = (await boxes()).filter(({ left, right }) => left < 0 || right > width);
    expect(await texts('#unseen')).toEqual([`${unseen.length} more out of view: drag to see`]);
    const culprit = await page.locator('.node.culprit').boundingBox();
    expect(culprit.x).toBeGreaterThan(0);
    expect(culprit.x + culprit.width).toBeLessThan(width);
    expect(await smallestText()).toBeGreaterThan(9.5);
    await page.click('#fit');
    expect(await texts('#unseen')).toEqual(['']);
  });
});

test('shows what is private, what is marked and what has hooks', async () => {
  await open('marks', APPS);
  await expectTidy(2);
  expect(await texts('.link.marked text')).toEqual(['marked']);
  await serviceNode('Wallets').click();
  expect((await texts('#panel p'))[0]).toContain('singleton, private, @OnStart');
  expect(await listed('Dependents')).toEqual(['Bus']);
});

describe('the search', () => {
  test.each(['RepoPool', 'repo', 'Repo'])('opens %s before what is like it', async (name) => {
    await open('confusing', APPS);
    await page.fill('#search', name);
    await page.keyboard.press('Enter');
    expect(await texts('#panel h2')).toEqual([name]);
  });

  test('takes words in any order, and says what the filter hides', async () => {
    await open('grouped', APPS);
    await page.fill('#search', 'nightly  basket');
    expect(await listed('Matches')).toEqual(['ShoppingBasketNightlyCleanupJob']);
    await page.getByLabel('transient').uncheck();
    expect(await listed('Matches')).toEqual([]);
    expect(await texts('#panel p')).toContain('The filter hides 1 more.');
  });
});

test('a group counts its missing keys apart, and the problems that have no badge', async () => {
  await open('confusing', APPS);
  await picture('confusing');
  const inGroup = (selector) => serviceNode('faulty').locator(selector).allTextContents();
  expect((await inGroup('.caption')).join(' ')).toBe('1 service, 6 missing');
  expect(await inGroup('.badge')).toEqual(['1', '2', '3', '+3']);
  await serviceNode('faulty').click();
  expect([await listed('Services'), (await listed('Missing')).length]).toEqual([['Needy'], 6]);
});

test('Back returns to the page of a group that was left', async () => {
  await open('partlyGrouped', APPS);
  await serviceNode('\\(no group\\)').click();
  const first = await texts('.range');
  await page.click('.band:has(.frame) [aria-label="Next"]');
  const second = await texts('.range');
  await page.locator('.node:not(.group)').first().click();
  await page.goBack();
  expect(second).not.toEqual(first);
  expect(await texts('.range')).toEqual(second);
});
