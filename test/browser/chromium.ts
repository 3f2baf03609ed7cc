import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const executablePath =
  process.env.CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((path) => join(path, name)))
    .find(existsSync);

/** The page of the running test. */
export let page;

/** Gives each test a page. An error in it fails the test, as does a request outside `origin()`. */
export function useChromium(origin = () => 'file:') {
  let browser, troubles;
  beforeAll(async () => {
    if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM to its path.');
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());
  beforeEach(async () => {
    troubles = [];
    const context = await browser.newContext({
      viewport: { width: 1440, height: 860 },
      offline: origin() === 'file:',
    });
    page = await context.newPage();
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on(
      'request',
      (request) => request.url().startsWith(origin()) || troubles.push(request.url()),
    );
  });
  afterEach(async () => {
    await page.context().close();
    expect(troubles).toEqual([]);
  });
}

/** With SCREENSHOTS set to a folder, keeps pictures there to look at. */
export async function picture(name) {
  if (!process.env.SCREENSHOTS) return;
  mkdirSync(process.env.SCREENSHOTS, { recursive: true });
  await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

export const texts = (selector) => page.locator(selector).allTextContents();
