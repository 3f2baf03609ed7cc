import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { ROOT, scratch } from '../support/processes';
import { page, useChromium } from './chromium';

const folder = scratch();
useChromium();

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
