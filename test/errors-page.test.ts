import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRIES, SAMPLES } from './support/error-samples';
import { compilerOptions, readPage } from './support/manual';
import { node, ROOT, scratch } from './support/processes';

test('each error code has an entry with a sample and a fix, and is used', () => {
  const declaration = 'packages/lifetimes/src/errors.ts';
  const sources = readdirSync(join(ROOT, 'packages'))
    .filter((name) => readdirSync(join(ROOT, 'packages', name)).includes('src'))
    .flatMap((name) =>
      readdirSync(join(ROOT, 'packages', name, 'src'), { recursive: true }).map(
        (file) => `packages/${name}/src/${file}`,
      ),
    )
    .filter((file) => file.endsWith('.ts') && file !== declaration)
    .map(readPage)
    .join();
  const codes = [...readPage(declaration).matchAll(/\| '(\w+)'/g)].map(([, code]) => code).sort();
  const [index] = readPage('docs/errors.md').split('\n## ');
  const listed = [...index.matchAll(/\[`(\w+)`\]/g)];

  expect(ENTRIES.map(({ code }) => code).sort()).toEqual(codes);
  expect(listed.map(([, code]) => code)).toEqual(ENTRIES.map(({ code }) => code));
  expect([...new Set(SAMPLES.map(({ finding }) => finding.code))].sort()).toEqual(codes);
  expect(ENTRIES.filter(({ text }) => !text.includes('**Fix:**'))).toEqual([]);
  expect(codes.filter((code) => !sources.includes(`'${code}'`))).toEqual([]);
});

describe('the samples', () => {
  const folder = scratch();
  const fileOf = (name, side) => join(folder, `${name}-${side}.mts`);
  const SIDES = ['faulty', 'mended'];
  let compiled, faulty, mended;

  beforeAll(async () => {
    writeFileSync(
      join(folder, 'tsconfig.json'),
      JSON.stringify({
        compilerOptions: {
          ...compilerOptions,
          types: ['node'],
          rootDir: '.',
          outDir: '.',
          skipLibCheck: true,
        },
        exclude: [],
      }),
    );
    const names = [...Object.keys(require('tenon-di')), 'type Lazy', 'type Owned'];
    const imports = `import { ${names.join(', ')} } from 'tenon-di';\n`;
    for (const sample of SAMPLES)
      for (const side of SIDES) writeFileSync(fileOf(sample.name, side), imports + sample[side]);
    compiled = await node([require.resolve('typescript/bin/tsc'), '-p', folder]);

    // A process for each side, since one prints the same warning only once.
    [faulty, mended] = await Promise.all(
      SIDES.map(async (side) => {
        const files = SAMPLES.map(({ name, compiler }) => `${compiler}:${fileOf(name, side)}`);
        const result = await node(['test/fixtures/run-samples.mjs', ...files]);
        expect(result).toMatchObject({ code: 0, stderr: '' });
        return JSON.parse(result.stdout);
      }),
    );
  });

  test('compile, the faulty ones too', () => {
    expect(compiled).toMatchObject({ code: 0, stdout: '' });
  });

  /** The page wraps long lines, and has its own words for a single message's fix. */
  const unwrapped = ({ how, code, message }) => ({
    how,
    code,
    message: message
      .replace(/\nFix: [^]*/, '')
      .trim()
      .replace(/\s+/g, ' '),
  });

  describe.each(SAMPLES.map((sample, i) => ({ ...sample, i })))('$name', ({ finding, i }) => {
    test(`${finding.how} what the page shows, and nothing else`, () => {
      const found = faulty[i].flatMap(({ how, problems, ...whole }) =>
        (problems && finding.code !== whole.code ? problems : [whole]).map((each) =>
          unwrapped({ ...each, how }),
        ),
      );
      expect(found).toEqual([unwrapped(finding)]);
    });

    test('gives no error and no warning once it is mended', () => {
      expect(mended[i]).toEqual([]);
    });
  });
});
