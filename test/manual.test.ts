import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  blocksIn,
  compilerOptions,
  fileOf,
  GUIDE,
  PAGES,
  programsOf,
  readPage,
} from './support/manual';
import { node, scratch } from './support/processes';

const folder = scratch();
// The samples of the errors page are meant to fail, and have a test of their own.
const programs = PAGES.filter((page) => page !== 'docs/errors.md').flatMap((page) =>
  programsOf(page).map((program, i) => ({ ...program, name: `${page.replace(/\W/g, '-')}-${i}` })),
);

describe('the code in the manual', () => {
  let compiled;
  beforeAll(async () => {
    writeFileSync(
      join(folder, 'tsconfig.json'),
      JSON.stringify({ compilerOptions: { ...compilerOptions, types: ['node'], rootDir: '.' } }),
    );
    for (const { name, code } of programs) writeFileSync(join(folder, `${name}.mts`), code);
    compiled = await node([require.resolve('typescript/bin/tsc'), '-p', folder]);
  });

  test('compiles, with the tsconfig that it gives', () => {
    expect(programs.length).toBeGreaterThan(8);
    expect(compiled).toMatchObject({ code: 0, stdout: '' });
  });

  test.each(programs.filter(({ prints }) => prints))(
    'prints what it says: $name',
    async ({ name, prints }) => {
      expect(await node([join(folder, `${name}.mjs`)])).toEqual({
        code: 0,
        stdout: prints,
        stderr: '',
      });
    },
  );
});

test.each(blocksIn(readPage(GUIDE), 'ts').map((code) => [fileOf(code), code]))(
  'the guide quotes %s as it is',
  (file, code) => {
    const flat = (text) => text.replace(/\s+/g, ' ').trim();
    const source = flat(readPage(`examples/invoices/${file}`));
    for (const part of code.replace(/.*\n/, '').split('// …')) expect(source).toContain(flat(part));
  },
);

test("the README shows the example's graph as it is", async () => {
  expect(blocksIn(readPage('README.md'), 'mermaid')).toEqual([
    (await node(['entries/tenon.js', 'graph', 'examples/dist/orders/services.js'])).stdout,
  ]);
});
