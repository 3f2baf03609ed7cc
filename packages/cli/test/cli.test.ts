import { linkSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { node, ROOT, run, scratch } from '../../../test/support/processes';
import { NO_HANDLERS } from './support';

const SHOP = 'test/fixtures/cli/shop.cjs';
const folder = scratch();
const tenon = (...args) => node(['entries/tenon.js', ...args]);
function moduleOf(name, code) {
  writeFileSync(join(folder, name), code);
  return join(folder, name);
}

describe('check', () => {
  test('prints a summary for a sound graph, with no colour in a pipe', async () => {
    expect(await tenon('check', SHOP)).toEqual({
      code: 0,
      stdout: `No problems in 16 services, 19 dependencies.\n${NO_HANDLERS}`,
      stderr: '',
    });
  });

  test('prints every problem and exits 1, also as JSON', async () => {
    const [text, json] = await Promise.all(
      [[], ['--json']].map((flags) => tenon('check', SHOP, '--export', 'broken', ...flags)),
    );
    const report = JSON.parse(json.stdout);
    expect([text.code, json.code, report.ok]).toEqual([1, 1, false]);
    expect(report.problems.map(({ code }) => code)).toEqual([
      'MISSING_DEPENDENCY',
      'CIRCULAR_DEPENDENCY',
      'CAPTIVE_DEPENDENCY',
    ]);
    expect(text.stdout).toMatch(/^3 problems[^]*\n3\) CAPTIVE_DEPENDENCY: .*\n.*\n {3}Fix: /);
  });

  test.each(['doubtful', 'doubtfulAndBuilt'])(
    'prints a warning once, and exits 1 only with --strict: %s',
    async (name) => {
      const [plain, strict, json, strictJson] = await Promise.all(
        [[], ['--strict'], ['--json'], ['--json', '--strict']].map((flags) =>
          tenon('check', SHOP, '--export', name, ...flags),
        ),
      );
      expect([plain, strict, json, strictJson].map(({ code, stderr }) => code + stderr)).toEqual([
        '0',
        '1',
        '0',
        '1',
      ]);
      expect(plain.stdout).toMatch(
        /^1 warning .*\n\n1\) UNUSED_REPLACEMENT: [^]*\nNo problems in 17 services/,
      );
      expect(strict.stdout).toMatch(/^1 warning [^]*--strict/);
      const warnings = [
        { code: 'UNUSED_REPLACEMENT', path: ['mailer'], message: expect.any(String) },
      ];
      expect(JSON.parse(json.stdout)).toEqual({ ok: true, services: 17, problems: [], warnings });
      expect(JSON.parse(strictJson.stdout)).toMatchObject({ ok: false, problems: [], warnings });
    },
  );

  test('prints warnings after problems, and --strict passes a graph that has neither', async () => {
    expect(await tenon('check', SHOP, '--export', 'doubtfulAndBroken')).toEqual({
      code: 1,
      stdout: expect.stringMatching(/^1 problem [^]*\n1 warning [^]*Fix: .*\n$/),
      stderr: '',
    });
    expect((await tenon('check', SHOP, '--strict')).code).toBe(0);
  });

  (process.platform === 'linux' ? test : test.skip)(
    'uses colour on a terminal, unless told not to',
    async () => {
      const onTerminal = (env) =>
        run(
          'script',
          ['-qec', `"${process.execPath}" entries/tenon.js check ${SHOP}`, '/dev/null'],
          { env: { PATH: process.env.PATH, TERM: 'xterm-256color', ...env } },
        );
      expect((await onTerminal()).stdout).toContain('\x1b[32m');
      expect((await onTerminal({ NO_COLOR: '1' })).stdout).toMatch(/^No problems/);
    },
  );
});

describe('what it loads', () => {
  const CJS =
    "const { ContainerBuilder } = require('tenon-di'); const b = new ContainerBuilder().add('k', { useValue: 1 });";
  const ESM =
    "import { ContainerBuilder } from 'tenon-di'; const b = new ContainerBuilder().add('k', { useValue: 1 });";

  test.each([
    ['builder.cjs', `${CJS} module.exports = b;`],
    ['named.cjs', `${CJS} module.exports = Object.fromEntries([['app', b]]);`, '--export', 'app'],
    ['transpiled.cjs', `${CJS} exports.__esModule = true; exports.default = b.build();`],
    ['a #1 ü.mjs', `${ESM} export default async () => b.build();`],
    ['named.mjs', `${ESM} export default 1; export const app = () => b;`, '--export', 'app'],
    ['noisy.mjs', `${ESM} console.log('hello'); setInterval(() => {}, 1000); export default b;`],
    ['commonjs.ts', `${ESM} export default b as ContainerBuilder;`],
    ['module.mts', `${ESM} export default (await b) as ContainerBuilder;`],
  ])('%s', async (name, code, ...flags) => {
    const { code: exitCode, stdout } = await tenon(
      'check',
      moduleOf(name, code),
      '--json',
      ...flags,
    );
    expect([exitCode, JSON.parse(stdout)]).toEqual([
      0,
      { ok: true, services: 1, problems: [], warnings: [] },
    ]);
  });

  test('a module whose own build() fails has problems, like any other', async () => {
    const { code, stdout } = await tenon(
      'check',
      moduleOf('built.mjs', `${ESM} export default b.add('a', { useExisting: 'gone' }).build();`),
    );
    expect([code, stdout]).toEqual([1, expect.stringContaining('a -> gone')]);
  });

  test.each([
    [() => ['check', 'nowhere.js'], /nowhere.js does not exist/],
    [() => ['check', 'test'], /test is not a file/],
    [() => ['check', moduleOf('stuck.mjs', 'await new Promise(() => {})')], /never comes/],
    [() => ['check', moduleOf('number.mjs', 'export default 5')], /is not a ContainerBuilder/],
    [
      () => ['check', moduleOf('none.mjs', 'export const app = 5')],
      /no default export.*exports app/,
    ],
    [() => ['check', SHOP, '--export', 'nope'], /no export called nope/],
    [() => ['check'], /check takes FILE/],
    [() => ['chek', SHOP], /Unknown command/],
    [() => ['check', SHOP, '--jsn'], /Unknown option '--jsn'/],
    [() => ['why', SHOP, 'Pool', '--json'], /no option --json/],
    [() => ['why', SHOP, 'unitofwrk'], /Did you mean UnitOfWork\?/],
    [() => ['graph', SHOP, '--format', 'png'], /Unknown format 'png'/],
    [() => ['graph', SHOP, '--out', 'test'], /Cannot write test/],
    [() => ['graph', SHOP, '--out', 'graph.PNG'], /draws no .png file/],
  ])('mistake %# gets a plain message and exit 2', async (args, message) => {
    const { code, stdout, stderr } = await tenon(...args());
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr.trim().split('\n')).toHaveLength(1);
  });

  test('a TypeScript file with nothing to read it says what to install', async () => {
    const outside = mkdtempSync(join(tmpdir(), 'tenon-'));
    writeFileSync(join(outside, 'app.ts'), '');
    const result = await tenon('check', join(outside, 'app.ts'));
    rmSync(outside, { recursive: true });
    expect(result).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('npm install --save-dev typescript@6'),
    });
  });
});

test('--help and --version', async () => {
  expect(await tenon('--help')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('tenon why FILE NAME'),
  });
  expect((await tenon('--version')).stdout).toBe(
    `${require(join(ROOT, 'package.json')).version}\n`,
  );
});

describe('why', () => {
  test('lists dependents and paths, with their forms', async () => {
    expect((await tenon('why', SHOP, 'UnitOfWork')).stdout).toBe(`UnitOfWork (scoped)
Needed directly by 3 services: Orders, Checkout, Invoice
Needed indirectly by 1 service: Worker

  Checkout -> Orders -> UnitOfWork
  Checkout -> UnitOfWork
  Worker -[factory(owned)]-> Invoice -> UnitOfWork
`);
  });

  test('finds a service by its class, a missing key, and one that nothing needs', async () => {
    expect((await tenon('why', SHOP, 'DiskCheck')).stdout).toContain('Health -[all]-> Check#2');
    expect((await tenon('why', SHOP, 'Gateway', '--export', 'broken')).stdout).toContain(
      'Ledger -> Refunds -> Gateway',
    );
    expect((await tenon('why', SHOP, 'Health')).stdout).toContain('No service depends on it.');
  });

  test('stops where there are too many paths', async () => {
    expect((await tenon('why', SHOP, 'Service0', '--export', 'diamonds')).stdout).toContain(
      'There are more paths',
    );
  });
});

describe('graph', () => {
  const draw = async (format, name = 'default') =>
    (await tenon('graph', SHOP, '--format', format, '--export', name)).stdout;

  test('JSON is describe(), whole even when it is long', async () => {
    const script = `console.log(JSON.stringify(require('./${SHOP}').large().build().describe()))`;
    expect(JSON.parse(await draw('json', 'large'))).toEqual(
      JSON.parse((await node(['-e', script])).stdout),
    );
  });

  test('--out takes the format from its extension', async () => {
    const out = join(folder, 'new/graph.dot');
    expect(await tenon('graph', SHOP, '--out', out)).toEqual({ code: 0, stdout: '', stderr: '' });
    expect(readFileSync(out, 'utf8')).toBe(await draw('dot'));
  });

  test.each([
    ['graph.HTM', /^<!doctype html>/],
    ['graph.gv', /^digraph/],
  ])('--out takes %s', async (name, start) => {
    await tenon('graph', SHOP, '--out', join(folder, name));
    expect(readFileSync(join(folder, name), 'utf8')).toMatch(start);
  });

  test('--out does not write over the module, under any name, or over what that loads', async () => {
    const files = {
      'kept.cjs': `require('./part.cjs'); require('./data.json'); module.exports = new (require('tenon-di').ContainerBuilder)();`,
      'part.cjs': '',
      'data.json': '{}',
    };
    const paths = Object.entries(files).map(([name, code]) => moduleOf(name, code));
    linkSync(paths[0], join(folder, 'kept.dot'));
    for (const out of [...paths, join(folder, 'kept.dot')])
      expect(await tenon('graph', paths[0], '--out', out)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('would write over'),
      });
    expect(paths.map((path) => readFileSync(path, 'utf8'))).toEqual(Object.values(files));
  });

  test('--out spares configuration and a hard link, but replaces an earlier drawing', async () => {
    const app = moduleOf(
      'spared.cjs',
      `module.exports = new (require('tenon-di').ContainerBuilder)().add('a', { useValue: 1 });`,
    );
    const config = moduleOf('tsconfig.spared.json', '{}');
    linkSync(moduleOf('linked.ts', 'export {};'), join(folder, 'linked.mmd'));
    for (const out of [config, join(folder, 'linked.mmd')])
      expect(await tenon('graph', app, '--out', out)).toMatchObject({ code: 2 });
    for (let i = 0; i < 2; i++)
      expect(await tenon('graph', app, '--out', join(folder, 'again.json'))).toMatchObject({
        code: 0,
      });
    expect((await tenon('graph', app, '--out', '-')).stdout).toMatch(/^flowchart/);
  });

  test.each([
    ['500 edges', 500, 1, false],
    ['501 edges', 501, 1, true],
    ['long names', 100, 600, true],
  ])("says whether %s are past Mermaid's limits", async (name, edges, length, isPast) => {
    const code = `const builder = (module.exports = new (require('tenon-di').ContainerBuilder)()).add('a', { useValue: 1 });
      for (let i = 0; i < ${edges}; i++) builder.add('b'.repeat(${length}) + i, { useFactory() {}, deps: ['a'] });`;
    const { stderr } = await tenon('graph', moduleOf(`${name}.cjs`, code));
    expect(stderr).toMatch(isPast ? /Mermaid.*--out graph.html/ : /^$/);
  });

  test.each(['dot', 'mermaid'])('%s marks the faults of a broken graph', async (format) => {
    expect(await draw(format)).not.toContain('#d1242f');
    expect(await draw(format, 'broken')).toMatch(/Gateway.*missing[^]*#d1242f/);
  });

  test.each([
    ['dot', '#bf8700'],
    ['mermaid', '#bf8700'],
    ['json', '"warnings"'],
  ])('%s marks a warning', async (format, mark) => {
    expect(await draw(format)).not.toContain(mark);
    expect(await tenon('graph', SHOP, '--format', format, '--export', 'doubtful')).toEqual({
      code: 0,
      stdout: expect.stringContaining(mark),
      stderr: 'The graph has 1 warning, marked in the drawing.\n',
    });
  });

  test('names stay text in Mermaid', async () => {
    const labels = [
      ...(await draw('mermaid', 'hostile')).matchAll(
        /^ {2}n\d+\("([\p{L}\d ,#;]*)<br>transient"\):::c0$/gmu,
      ),
    ];
    expect(labels).toHaveLength(6);
    expect(labels[0][1].replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))).toBe(
      '</script><img src=x onerror="globalThis.injected=1">',
    );
  });

  test('names stay text in DOT', async () => {
    const labels = [
      ...(await draw('dot', 'hostile')).matchAll(
        /^ {2}n\d+ \[label=("(?:[^"\\]|\\.)*"), fillcolor/gm,
      ),
    ];
    expect(labels).toHaveLength(6);
    expect(JSON.parse(labels[2][1])).toBe(
      'a\\" -> b; \\N &amp;lt; `**md**` $&amp; <!-- data -->\ntransient',
    );
  });
});

test('a hint fails check only with --pedantic', async () => {
  const file = moduleOf(
    'hinted.cjs',
    `const { ContainerBuilder, Injectable } = require('tenon-di');
    Injectable({ lifetime: 'singleton', eager: true })(class Consumer {});
    module.exports = new ContainerBuilder().add('db', { useAsyncFactory: async () => 1, dispose() {} });`,
  );
  const [strict, pedantic] = await Promise.all([
    tenon('check', file, '--strict', '--json'),
    tenon('check', file, '--pedantic'),
  ]);
  expect([strict.code, pedantic.code, JSON.parse(strict.stdout).warnings]).toMatchObject([
    0,
    1,
    [
      { code: 'LIFETIME_UNSTATED', hint: true },
      { code: 'INVALID_REGISTRATION', path: ['Consumer'], hint: true },
    ],
  ]);
});

test('why and profile show the members of a collection with their classes', async () => {
  const file = moduleOf(
    'members.cjs',
    `const builder = new (require('tenon-di').ContainerBuilder)().add('db', { useValue: 1 });
    for (const useClass of [class Audit {}, class Mail {}])
      builder.add('Listener', { useClass, deps: ['db'], multi: true, lifetime: 'singleton', eager: true });
    module.exports = builder;`,
  );
  const [why, profile] = await Promise.all([
    tenon('why', file, 'db'),
    tenon('profile', file, '--json'),
  ]);
  expect(why.stdout).toContain('Listener#2 (Mail) -> db');
  expect(JSON.parse(profile.stdout).start.spans.map(({ label }) => label)).toEqual([
    'Listener (Audit)',
    'Listener#2 (Mail)',
  ]);
});
