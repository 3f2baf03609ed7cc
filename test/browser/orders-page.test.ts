import { overHttp1 } from '../support/clients';
import { gate, until } from '../support/helpers';
import { launch } from '../support/processes';
import { page, picture, texts, useChromium } from './chromium';

let url;
useChromium(() => url);

describe.each(['express', 'fastify'])('the page of the %s example', (name) => {
  let app;
  beforeAll(async () => {
    const env = { PORT: '0', DATABASE_URL: '' };
    app = await launch([`examples/dist/orders/${name}.js`], /^curl /m, env);
    url = /listening on (\S+)/.exec(app.output)[1];
  });
  afterAll(() => (app.child.kill('SIGKILL'), app.exited));
  beforeEach(async () => {
    await page.goto(url);
    await page.waitForSelector('#products tr');
  });

  const request = (path) => overHttp1(Number(new URL(url).port), { path }).response;
  const stock = async () => (await texts('#products td'))[1];
  /** Those of the order, with the first word of each statement. */
  const steps = () =>
    page
      .locator('details[open] li')
      .evaluateAll((all) =>
        all.map(({ children: [, kind, text] }) =>
          `${kind.textContent} ${text.textContent}`.replace(/^(SQL \w+).*/, '$1'),
        ),
      );
  const reaches = (step) => until(async () => (await steps()).includes(step), step);
  /** After the page has read the products again. */
  const refreshed = () =>
    page.waitForSelector('#timeline > :first-child:not([open]) .dispose', { state: 'attached' });

  test('places an order, and shows what its scope made and disposed', async () => {
    expect(await texts('#products td')).toEqual(['Mortise chisel', '20', 'Oak dowel', '5000']);
    await picture(`${name}-opened`);
    await page.getByLabel('Quantity').fill('3');
    await page.click('#place');
    await reaches('dispose UnitOfWork (scoped)');
    await until(async () => (await stock()) === '17');
    await picture(`${name}-placed`);
    expect(await steps()).toEqual([
      'make UnitOfWork (scoped)',
      'make ProductRepository (transient)',
      'make OrderRepository (transient)',
      'make Logger (scoped)',
      'make Checkout (transient)',
      ...['begin', 'select', 'insert', 'update', 'commit'].map((verb) => `SQL ${verb}`),
      'client gets 201',
      'dispose UnitOfWork (scoped)',
    ]);
    await page.getByText('Order 1 is placed.').waitFor();
  });

  test('explains a refusal, and shows its rollback', async () => {
    await page.getByLabel('Quantity').fill('99');
    await page.click('#place');
    await reaches('SQL rollback');
    await page.getByText('There are fewer than 99 of chisel in stock.').waitFor();
    expect((await steps()).slice(-3)).toEqual([
      'client gets 409',
      'dispose UnitOfWork (scoped)',
      'SQL rollback',
    ]);
  });

  test('rolls an abandoned order back after its handler ends', async () => {
    const before = [await stock(), (await request('/orders')).body];
    await page.click('#abandon');
    await reaches('SQL rollback');
    await refreshed();
    await picture(`${name}-abandoned`);
    const story = await steps();
    expect(story.slice(0, -3)).toEqual(expect.arrayContaining(['SQL update', 'client hangs up']));
    expect(story.slice(-3)).toEqual([
      'handler ends',
      'dispose UnitOfWork (scoped)',
      'SQL rollback',
    ]);
    expect([await stock(), (await request('/orders')).body]).toEqual(before);
  });

  const result = () =>
    page.locator('output').evaluate((it) => [it.value, getComputedStyle(it).backgroundColor]);
  const says = (text) => until(async () => text.test((await result())[0]), text);
  const countOrders = async () => JSON.parse((await request('/orders')).body).length;

  test('works in eight tabs, also once the first is closed', async () => {
    const tabs = [];
    while (tabs.length < 7) {
      tabs.push(await page.context().newPage());
      await tabs.at(-1).goto(url);
      await tabs.at(-1).waitForSelector('#products tr');
    }
    await page.close();
    const shows = async (tab) => (await tab.getByText('GET /products?seen').count()) > 0;
    await until(async () => (await request('/products?seen'), shows(tabs.at(-1))));
    await tabs.at(-1).click('#place');
    for (const tab of tabs) await tab.getByText('committed').waitFor();
  });

  test.each([0, 150])('a double click with %d ms between places one order', async (delay) => {
    const before = await countOrders();
    await page.dblclick('#place', { delay });
    await says(/is placed/);
    await refreshed();
    expect(await countOrders()).toBe(before + 1);
  });

  test('the result line is that of the last order, and shows whether it failed', async () => {
    await page.click('#place');
    await says(/is placed/);
    const [, ofSuccess] = await result();
    await page.getByLabel('Quantity').fill('0');
    await page.click('#place');
    await says(/greater than or equal to 1/);
    expect((await result())[1]).not.toBe(ofSuccess);

    await page.getByLabel('Quantity').fill('1');
    const held = gate();
    await page.route('**/orders', (route) => held.then(() => route.continue()));
    await page.click('#abandon');
    await page.click('#place');
    await page.getByText('rolled back').waitFor();
    expect((await result())[0]).toBe('Sending…');
    held.open();
    await says(/is placed/);
  });

  test('says that a product is sold out', async () => {
    await page.getByLabel('Quantity').fill(await stock());
    await page.click('#place');
    await until(async () => (await stock()) === '0');
    for (const quantity of ['1', '3']) {
      await page.getByLabel('Quantity').fill(quantity);
      await page.click('#place');
      await says(/^Mortise chisel is sold out\.$/);
    }
  });

  test("shows users' text as text, and only the latest requests", async () => {
    for (let i = 0; i < 35; i++) await request(`/products?${i}`);
    const path = '/products?<img/src=x/onerror=alert(1)>';
    await request(path);
    await until(async () => (await texts('summary b'))[0] === `GET ${path}`);
    expect([await page.locator('details').count(), await page.locator('img').count()]).toEqual([
      30, 0,
    ]);
  });

  test('does not hold up a shutdown', async () => {
    const stream = await fetch(`${url}/events`);
    app.child.kill('SIGTERM');
    // A stream that was cut would reject.
    await expect(stream.text()).resolves.toMatch(/^(data: .*\n\n)*$/);
    expect(await app.exited).toBe(0);
    await page.getByText('disconnected').waitFor();
  });
});
