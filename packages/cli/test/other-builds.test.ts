// `check` says where a build may run something else than what it read.
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { node, ROOT } from '../../../test/support/processes';
import { project, tsconfig } from './support';

const HEAD = "import { ContainerBuilder, Injectable } from 'tenon-di';";
const DB = `${HEAD} @Injectable() export class Db {}`;
const app = (specifier, options = {}, type = 'module') => ({
  'package.json': {
    type,
    imports: {
      '#db': { development: './dist/db.js', default: './dist/other.js' },
      '#own': './dist/db.js',
    },
  },
  'tsconfig.json': tsconfig(options),
  'src/db.ts': DB,
  'src/services.ts': `${HEAD} import { Db } from '${specifier}';
    @Injectable() class App { constructor(db: Db) {} }
    export default new ContainerBuilder().add(App);`,
});
const build = async ({ folder }) =>
  expect(
    await node([join(ROOT, 'node_modules/typescript/bin/tsc'), '--build'], { cwd: folder }),
  ).toMatchObject({ code: 0 });

async function warningsOf({ tenon }, ...flags) {
  const { stdout, stderr } = await tenon('check', 'src/services.ts', '--json', ...flags);
  expect(stderr).toBe('');
  const { problems, warnings } = JSON.parse(stdout);
  return [...problems, ...warnings];
}
const hint = (read, other) => [
  {
    code: 'OTHER_FILE',
    path: [],
    hint: true,
    message: expect.stringContaining(
      `read ${join(read)}, but Node resolves that import to ${join(other)}.`,
    ),
  },
];

describe.each([
  ['typescript', ['typescript']],
  ['the plugin', ['typescript', '@tenon-di/compiler']],
])('with %s', (_, packages) => {
  test.each(['module', 'commonjs'])(
    'output beside the source is named once it is stale: %s',
    async (type) => {
      const made = project(app('./db.js', {}, type), packages);
      await build(made);
      expect(await warningsOf(made)).toEqual([]);
      utimesSync(join(made.folder, 'src/db.js'), 1, 1);
      expect(await warningsOf(made)).toEqual(hint('src/db.ts', 'src/db.js'));
    },
  );

  test.each([{ outDir: 'dist' }, { noEmit: true }])(
    'a newer file beside the source is named under %j',
    async (options) => {
      const made = project({ ...app('./db.js', options), 'src/db.js': '' }, packages);
      expect(await warningsOf(made)).toEqual(hint('src/db.ts', 'src/db.js'));
    },
  );

  test("another condition's file is named, but not the source's own output", async () => {
    const files = app('#db', { outDir: 'dist', customConditions: ['development'] });
    files['src/services.ts'] += "import '#own';";
    const made = project({ ...files, 'src/other.ts': DB }, packages);
    await build(made);
    const warnings = await warningsOf(made);
    expect(warnings).toEqual(hint('src/db.ts', 'dist/other.js'));
    expect(warnings[0].message).not.toContain('db.js');
  });

  test("a workspace package's output is named", async () => {
    const files = {
      ...app('lib'),
      'tsconfig.json': tsconfig({}, { references: [{ path: 'lib' }] }),
      'lib/package.json': { name: 'lib', type: 'module', exports: './dist/db.js' },
      'lib/tsconfig.json': tsconfig({ composite: true, outDir: 'dist' }),
      'lib/src/db.ts': DB,
      'lib/dist/db.js': '',
      'lib/dist/db.d.ts': 'export declare class Db {}',
    };
    expect(await warningsOf(project(files, packages, { lib: 'lib' }))).toEqual(
      hint('lib/src/db.ts', 'lib/dist/db.js'),
    );
  });

  test('--project names the tsconfig', async () => {
    const made = project(
      { ...app('@/db'), 'tsconfig.build.json': tsconfig({ paths: { '@/db': ['./src/db.ts'] } }) },
      packages,
    );
    expect(await warningsOf(made, '--project', 'tsconfig.build.json')).toEqual([]);
    expect(await made.tenon('check', 'src/services.ts', '--project', 'none.json')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('none.json is not a file'),
    });
  });
});

test("a cycle that only tsc's output cannot load is named as that", async () => {
  const files = {
    ...app('./db.js'),
    'src/db.ts': `${HEAD} import { Pool } from './pool.js'; @Injectable() export class Db { constructor(pool: Pool) {} }`,
    'src/pool.ts': `${HEAD} import { Db } from './db.js'; @Injectable() export class Pool { @((() => {}) as any) owner?: Db; }`,
  };
  const { stdout } = await project(files, ['typescript', '@tenon-di/compiler']).tenon(
    'check',
    'src/services.ts',
  );
  expect(stdout).toMatch(/LOAD_FAILED: .*ReferenceError[^]*import cycle/);
  expect(stdout).not.toContain('No problems');
});

describe('a cycle that the plugin closes', () => {
  const cyclic = (use, type) =>
    project(
      {
        ...app('./db.js', { emitDecoratorMetadata: false }, type),
        'src/db.ts': `${HEAD} import type { Pool } from './pool.js'; export const SIZE = 5;
          @Injectable() export class Db { constructor(pool: Pool) {} }`,
        'src/pool.ts': `${HEAD} import { SIZE } from './db.js'; ${use}; @Injectable() export class Pool {}`,
      },
      ['@tenon-di/compiler'],
    );

  test.each(['module', 'commonjs'])('is a hint, though the source loads: %s', async (type) => {
    const made = cyclic('const sizes = [1].map((n) => n * SIZE)', type);
    const message = expect.stringMatching(/bundle[^]*added an import of Pool.*pool.ts uses SIZE/);
    expect(await warningsOf(made)).toEqual([
      { code: 'IMPORT_CYCLE', path: [], hint: true, message },
    ]);
    const codeWith = async (flag) => (await made.tenon('check', 'src/services.ts', flag)).code;
    expect([await codeWith('--strict'), await codeWith('--pedantic')]).toEqual([0, 1]);
  });

  test('is suggested if a use that the plugin cannot see fails', async () => {
    const made = cyclic('Reflect.apply(() => SIZE, null, [])', 'module');
    expect(await made.tenon('check', 'src/services.ts')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/'SIZE' before initialization[^]*The compiler plugin imports/),
    });
  });
});

test('an empty graph is not called sound', async () => {
  const { tenon } = project({
    'app.js': "module.exports = new (require('tenon-di').ContainerBuilder)();",
  });
  expect(await tenon('check', 'app.js')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Nothing was checked/),
  });
});
