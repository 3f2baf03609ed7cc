// What a new user does, in an empty folder outside the checkout, following the README.
import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { blocksIn, programsOf, readPage } from '../support/manual';
import { ROOT } from '../support/processes';
import { pinned, project } from './consumer';

const [example] = programsOf('README.md');
const [tsconfig] = blocksIn(readPage('README.md'), 'json');
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((file) => statSync(join(folder, file)).isFile());

describe.each(['the tarball', 'a git URL'])('installed from %s', (source) => {
  const user = project();
  let installed;
  beforeAll(async () => {
    await user.install(
      source === 'a git URL' ? `git+${pathToFileURL(ROOT)}` : await user.pack('.'),
    );
    installed = filesIn(join(user.folder, 'node_modules'));
    await user.install(pinned('typescript'));
  });

  test('it is under 1.5 MB, with one core, no web framework and no native code', () => {
    const manifests = installed
      .filter((file) => file.endsWith('/package.json'))
      .map((file) => JSON.parse(user.read(`node_modules/${file}`)).name);
    const ours = ['cli', 'core', 'express', 'fastify', 'http', 'lifetimes'].map(
      (name) => `@tenon-di/${name}`,
    );
    expect(manifests.filter(Boolean).sort()).toEqual([
      ...ours,
      'fastest-levenshtein',
      'fastify-plugin',
      'reflect-metadata',
      'tenon-di',
    ]);
    expect(installed.filter((file) => /\.(node|wasm)$/.test(file))).toEqual([]);
    expect(
      installed.reduce(
        (sum, file) => sum + statSync(join(user.folder, 'node_modules', file)).size,
        0,
      ),
    ).toBeLessThan(1_500_000);
  });

  test.each(['commonjs', 'module'])(
    "the README's example runs in a package of type %s",
    async (type) => {
      user.write('package.json', { ...JSON.parse(user.read('package.json')), type });
      user.write('tsconfig.json', tsconfig);
      user.write('app.ts', example.code);
      expect(await user.sh('npx tsc && node app.js')).toBe(example.prints);
    },
  );

  test('import and require give the same exports, at every entry', async () => {
    const entries = Object.keys(require(join(ROOT, 'package.json')).exports).filter(
      (path) => path !== './package.json',
    );
    user.write(
      'both.cjs',
      `
      const assert = require('node:assert');
      Promise.all(${JSON.stringify(entries)}.map(async (path) => {
        const name = 'tenon-di' + path.slice(1);
        assert.deepStrictEqual({ ...(await import(name)) }, { ...require(name) });
        return Object.keys(require(name)).length > 0;
      })).then((results) => console.log(results.filter(Boolean).length));`,
    );
    expect(Number(await user.sh('node both.cjs'))).toBe(entries.length);
  });

  test('the command checks, explains and draws', async () => {
    cpSync(join(ROOT, 'test/fixtures/cli/shop.cjs'), join(user.folder, 'shop.cjs'));
    const output = await user.sh(
      'npx tenon check shop.cjs && npx tenon why shop.cjs Pool && npx tenon graph shop.cjs --out graph.html',
    );
    expect(output).toMatch(/^No problems in 16 services[^]*UnitOfWork -> Pool/);
    expect(user.read('graph.html')).toContain('"id":"UnitOfWork"');
  });
});

describe('a consumer', () => {
  const user = project();
  beforeAll(async () => {
    await user.install(
      await user.pack('.'),
      ...['express', '@types/express', '@types/node', 'fastify'].map(pinned),
    );
    cpSync(join(ROOT, 'test/fixtures/types'), user.folder, { recursive: true });
    cpSync(join(ROOT, 'test/fixtures/portable.mjs'), join(user.folder, 'portable.mjs'));
  });

  test.each(['5.9', '6', '7'])(
    'type-checks on TypeScript %s, in both module systems and decorator modes',
    async (version) => {
      await user.install(`typescript@${version}`);
      for (const [type, tsconfig] of [
        ['commonjs', 'tsconfig.experimental.json'],
        ['module', 'tsconfig.json'],
      ]) {
        user.write('package.json', { ...JSON.parse(user.read('package.json')), type });
        expect(await user.sh(`npx tsc -p ${tsconfig}`)).toBe('');
      }
    },
  );

  test.each(['bun', 'deno run --allow-read'])('runs core with %s', async (runtime) => {
    expect(
      await user.sh(`DENO_NO_UPDATE_CHECK=1 DO_NOT_TRACK=1 npx --yes ${runtime} portable.mjs`),
    ).toBe('ok\n');
  });
});

describe('publint and attw find no problem', () => {
  const user = project();
  test.each(['.', ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}`)])(
    'in %s',
    async (path) => {
      const tarball = await user.pack(path);
      expect(
        await user.sh(
          `'${ROOT}/node_modules/.bin/publint' run --strict --level warning '${tarball}'`,
        ),
      ).toContain('All good');
      expect(await user.sh(`'${ROOT}/node_modules/.bin/attw' '${tarball}'`)).toMatch(
        path === 'packages/cli' ? /does not contain types/ : /No problems found/,
      );
    },
  );
});
