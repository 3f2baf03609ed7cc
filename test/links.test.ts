import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PAGES, readPage } from './support/manual';
import { ROOT } from './support/processes';

const REFERENCE = readdirSync(join(ROOT, 'docs/api')).map((name) => `docs/api/${name}`);

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** Code may look like a link, as `[Symbol.dispose]()` does. */
const proseOf = (page) => readPage(page).replace(/^```[^]*?^```$|`.*?`/gm, '');

test('each link leads to a file, and to just one heading in it', () => {
  const broken = [...PAGES, ...REFERENCE].flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .map(([, file, anchor]) => [page, file ? join(dirname(page), file) : page, anchor])
      .filter(
        ([, file, anchor]) =>
          !existsSync(join(ROOT, file)) ||
          (anchor && anchorsOf(file).filter((each) => each === anchor).length !== 1),
      ),
  );
  expect(broken).toEqual([]);
});
