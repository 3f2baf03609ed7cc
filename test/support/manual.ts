import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './processes';

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

export const PAGES = [
  'README.md',
  'examples/README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
  ...readdirSync(join(ROOT, 'packages'))
    .filter((name) => existsSync(join(ROOT, 'packages', name, 'src')))
    .map((name) => `packages/${name}/README.md`),
];

/** Its code needs libraries that only test/recipes installs, and is run there. */
export const RECIPES = 'docs/recipes.md';

/** Their blocks are the files of one project, which a test of its own runs. */
export const PROJECT = ['docs/getting-started.md', 'docs/testing.md'];
/** Its blocks are excerpts of examples/invoices. */
export const GUIDE = 'docs/structure.md';

/** The first line of such a block names its file. */
export const fileOf = (code) => /^\/\/ (\S+)\n/.exec(code)[1];

export const blocksIn = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`$`, 'gm'))].map(
    ([, code]) => code,
  );

/** All other samples are compiled by tsc, as the README sets that up. */
export const { compilerOptions } = JSON.parse(blocksIn(readPage('README.md'), 'json')[0]);

/** A page's programs, each with what its `// →` lines say that it prints. */
export const programsOf = (page) =>
  ([RECIPES, GUIDE, ...PROJECT].includes(page) ? '' : readPage(page))
    .split(/^<!-- new program -->$/m)
    .map((part) => blocksIn(part, 'ts').join('\n'))
    .filter((code) => code !== '')
    .map((code) => ({
      code,
      prints: [...code.matchAll(/^\/\/ → (.*)/gm)].map(([, line]) => `${line}\n`).join(''),
    }));
