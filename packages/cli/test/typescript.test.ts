import { join } from 'node:path';
import { NO_HANDLERS, project } from './support';

const EMITTING = { experimentalDecorators: true, emitDecoratorMetadata: true };
const tsconfig = (options) => ({
  compilerOptions: { target: 'esnext', module: 'nodenext', types: [], lib: ['es5'], ...options },
});
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

const DB = `import { Injectable } from 'tenon-di';
  export interface Options { url: string }
  @Injectable() export class Dépôt {}`;
const appOf = (from, how = '') => `import { ContainerBuilder, Injectable } from 'tenon-di';
  import ${how} { Dépôt, Options } from '${from}';
  @Injectable() class Orders { options?: Options; constructor(db: Dépôt) {} }
  export default new ContainerBuilder().add(Orders);`;
const SOUND = {
  code: 0,
  stdout: `No problems in 2 services, 1 dependency.\n${NO_HANDLERS}`,
  stderr: '',
};

describe("with the project's own typescript", () => {
  const check = (files) => project(files, ['typescript']).tenon('check', 'src/app.ts');

  test.each([
    [
      'an ES module that imports names from CommonJS, which re-exports a package',
      {
        'package.json': { type: 'module' },
        'tsconfig.json': tsconfig(EMITTING),
        'src/app.ts': `${appOf('./all.cjs')} import all, { port } from './all.cjs'; if (all.port !== port) throw 1;`,
        'src/all.cts': "export * from './db.cjs'; export * from 'settings';",
        'src/db.cts': DB,
        'node_modules/settings/index.js': 'exports.port = 80;',
      },
    ],
    [
      'CommonJS in UTF-16, with paths and an extended tsconfig',
      {
        'base.json': utf16(`// Shared\r\n${JSON.stringify(tsconfig(EMITTING))}`),
        'tsconfig.json': utf16(
          '{ "extends": "./base.json", "compilerOptions": { "paths": { "@/*": ["./src/*"] }, }, }',
        ).swap16(),
        'src/app.ts': utf16(appOf('@/db')),
        'src/db/index.ts': `\ufeff${DB}`,
      },
    ],
    [
      'a project for a bundler, behind references',
      {
        'tsconfig.json': { files: [], references: [{ path: 'tsconfig.app.json' }] },
        'tsconfig.app.json': {
          ...tsconfig({ ...EMITTING, module: 'esnext', moduleResolution: 'bundler' }),
          include: ['src'],
        },
        'src/app.ts': appOf('./db'),
        'src/db.ts': DB,
      },
    ],
  ])('reads %s', async (_, files) => {
    expect(await check(files)).toEqual(SOUND);
  });

  test('reads ES modules beside stale output, and names that', async () => {
    const outcome = await check({
      'package.json': { type: 'module' },
      'tsconfig.json': tsconfig({ ...EMITTING, noEmit: true }),
      'src/app.ts': `${appOf('./db.js')} await import.meta.resolve('./db.js');`,
      'src/db.ts': DB,
      'src/db.js': 'throw 1',
    });
    expect(outcome).toEqual({
      ...SOUND,
      stdout: `1 warning in the dependency graph

1) OTHER_FILE: check read ${join('src/db.ts')}, but Node resolves that import to ${join('src/db.js')}.
   Fix: check the built output, which is what runs, or remove the file if it is stale.

No problems in 2 services, 1 dependency, but 1 warning.
${NO_HANDLERS}`,
    });
  });

  test('reads standard decorators with no tsconfig', async () => {
    const app = appOf('./db').replace('@Injectable()', '@Injectable({ deps: [Dépôt] })');
    expect(await check({ 'src/app.ts': app, 'src/db.ts': DB })).toEqual(SOUND);
  });

  test('says that a legacy code page loses characters', async () => {
    const app = `import { ContainerBuilder } from 'tenon-di';
      export default new ContainerBuilder().add('café', { useValue: 1 });`;
    const files = { 'tsconfig.json': tsconfig(), 'src/app.ts': Buffer.from(app, 'latin1') };
    expect((await check(files)).stderr).toContain('src/app.ts:2 is not UTF-8');
  });

  test.each([
    [{ 'tsconfig.json': '{\n  "compilerOptions": { "strict" true } }' }, /read tsconfig.json:2:/],
    [{ 'tsconfig.json': { extends: './gone.json' } }, /cannot read .*gone.json/],
    [{ 'src/db.ts': '\nexport class {{' }, /cannot read src\/db.ts:2:/],
    [{ 'src/db.ts': 'interface A {}\n\nthrow new Error("no URL");' }, /no URL\n.*src\/db.ts:3:7/],
  ])('names the place of fault %#', async (files, message) => {
    const base = { 'tsconfig.json': tsconfig(), 'src/app.ts': "import './db';", 'src/db.ts': '' };
    expect(await check({ ...base, ...files })).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describe('with the compiler package', () => {
  const check = async (options, app) => {
    const files = { 'tsconfig.json': tsconfig(options), 'app.ts': app, 'db.ts': DB };
    const { tenon } = project(files, ['typescript', '@tenon-di/compiler']);
    return tenon('check', 'app.ts', '--strict');
  };

  test("warns of what tsc's metadata would not tell, if the tsconfig asks for that", async () => {
    const app = appOf('./db', 'type');
    expect(await check(EMITTING, app)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^1 warning[^]*ERASED_TYPE[^]*only thanks to the compiler/),
    });
    expect(await check({ experimentalDecorators: true }, app)).toEqual(SOUND);
  });

  test("warns if tsc's output would not even load", async () => {
    const app = `import { ContainerBuilder, Injectable } from 'tenon-di';
      @Injectable() class Orders { constructor(db: Db) {} }
      @Injectable() class Db {}
      export default new ContainerBuilder().add(Orders);`;
    expect((await check(EMITTING, app)).stdout).toMatch(/ReferenceError[^]*app.ts:2:[^]*plugin/);
  });

  test('warns where the two would wire the app differently', async () => {
    const app = `import { ContainerBuilder, Injectable, token } from 'tenon-di';
      interface Clock { now(): number }
      const Clock = token<Clock>('Clock');
      @Injectable() class Billing { constructor(clock: Clock = Date) {} }
      export default new ContainerBuilder().add(Clock, { useValue: Date }).add(Billing);`;
    expect(await check(EMITTING, app)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/plugin, Billing gets Clock. As tsc builds it, .* it does not/),
    });
  });

  test('takes no other name of a class, and no `optional`, for a difference', async () => {
    const app = `import { ContainerBuilder, Injectable } from 'tenon-di';
      class Pool { static shared = new Pool(); }
      @Injectable() class Orders { constructor(pool?: Pool) {} }
      export default new ContainerBuilder().add(Pool).add(Orders);`;
    expect(await check(EMITTING, app)).toEqual(SOUND);
  });

  test('is silent, and logs once, where the two agree', async () => {
    expect(await check(EMITTING, `${appOf('./db')} console.log('loaded');`)).toEqual({
      ...SOUND,
      stderr: 'loaded\n',
    });
  });
});
