// Which module an added import loads, and how it is spelled.
import { node } from '../../../test/support/processes';
import { HEAD, runApp, runCode, TAIL, transformed, write } from './apps';

const noisy = (name, code = '') => `console.log('${name}'); ${code}`;
const service = (name) => `${HEAD} @Injectable() export class ${name} {}`;
const app = (...types) =>
  `@Injectable() class App { constructor(${types.map((type, i) => `public p${i}: ${type}`)}) {} }`;

describe('an import without `type`', () => {
  const files = {
    'barrel.ts': "import './setup.js'; export * from './a.js'; export * from './sibling.js';",
    'types.ts': noisy('types', "export type { B } from './b.js'; export interface Options {}"),
    'setup.ts': noisy('setup'),
    'sibling.ts': noisy('sibling', 'export {};'),
    'last.ts': noisy('last'),
    'a.ts': noisy('a', service('A')),
    'b.ts': noisy('b', service('B')),
  };

  test.each([
    ['module', false],
    ['module', true],
    ['commonjs', false],
  ])('loads its barrel in its place: %s, metadata %s', async (type, emitDecoratorMetadata) => {
    const output = await runCode(
      `import { A } from './barrel.js'; import { B, Options } from './types.js'; import './last.js';
      ${app('A', 'B', 'Options = 0')} show(App);`,
      {
        ...files,
        'package.json': JSON.stringify({ type }),
        'tsconfig.json': JSON.stringify({
          compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata },
        }),
      },
    );
    expect(output.split('\n')).toEqual(['setup', 'a', 'sibling', 'last', 'b', 'A,B,Number']);
  });
});

describe("a package's declarations", () => {
  const CODE = 'class Pool {} exports.Pool = Pool; exports.Model = class Model {};';
  const packages = {
    constant: {
      'index.d.ts': `declare class Pool {} declare const all: { Pool: typeof Pool };
        declare namespace all { type Pool = object; interface Options {} } export default all;`,
    },
    opaque: {
      'index.d.ts': `interface Static {} declare const all: Static;
        declare namespace all { interface Pool {} } export = all;`,
    },
    statics: {
      'index.d.ts': `declare class All { static Pool: new () => All.Pool }
        declare namespace All { interface Pool {} interface Options {} }
        import Options = All.Options; export = All;`,
    },
    spread: {
      'index.d.ts': `/// <reference path="./more.d.ts" />
        declare module 'spread' { import all = require('spread'); export interface Model {} export default all; }`,
      'more.d.ts': `declare module 'spread' { class Pool {} const Model: Model; interface Options {} }`,
    },
    lacking: {
      'index.d.ts': "export type * from './a.js'; export * from './a.js';",
      'a.d.ts': 'export {};',
    },
    whole: {
      'index.d.ts': 'declare class Whole {} export { Whole }; export default Whole;',
      'index.js': 'module.exports = class Whole {};',
    },
  };
  const files = Object.fromEntries(
    Object.entries(packages).flatMap(([name, own]) =>
      Object.entries({ 'index.js': CODE, ...own }).map(([file, text]) => [
        `node_modules/${name}/${file}`,
        text,
      ]),
    ),
  );

  test.each([
    ['app.mts', 'import'],
    ['app.mts', 'import type'],
    ['app.cts', 'import'],
    ['app.cts', 'import type'],
  ])('give a value unless they prove that there is none: %s, %s', async (name, keyword) => {
    const types = ['constant.Pool', 'opaque.Pool', 'statics.Pool', 'spread.Pool', 'Model', 'Pool'];
    const output = await runApp({
      [name]: `${HEAD} import { createRequire } from 'node:module';
        ${['constant', 'opaque', 'statics', 'spread'].map((each) => `${keyword} ${each} from '${each}';`).join('')}
        ${keyword} { Model } from 'spread'; ${keyword} { Pool } from 'lacking';
        ${app(...types.map((type) => `${type} = 0`))}
        const builder = new ContainerBuilder();
        for (const name of ['constant', 'opaque', 'statics', 'spread', 'lacking'])
          for (const type of Object.values(createRequire(process.cwd() + '/')(name))) builder.add(type);
        show(App, builder); ${TAIL}`,
      ...files,
    });
    expect(output).toBe('Pool,Pool,Pool,Pool,Model,Pool');
  });

  test('that prove it import nothing', async () => {
    const output = await transformed(
      `${HEAD} import constant from 'constant'; import statics from 'statics'; import { Options } from 'spread';
      ${app('constant.Options', 'statics.Options', 'Options')}`,
      {},
      files,
    );
    expect(output).toContain('type: "Options"');
    expect(output).not.toContain('__tenon');
  });

  test.each(['import', 'import type'])(
    'do not hide the class of `%s = require`',
    async (keyword) => {
      const output = await runCode(
        `${keyword} Whole = require('whole'); ${keyword} Own = require('./own');
      ${app('Whole', 'Own')} show(App, new ContainerBuilder().add(require('whole')));`,
        { ...files, 'own.ts': `${HEAD} @Injectable() class Own {} export = Own;` },
      );
      expect(output).toBe('Whole,Own');
    },
  );
});

test('a type may be written as an import', async () => {
  const output = await runCode(
    `class A {} ${app("import('./a.js').A", "import('./a.js').A[]", "import('./o.js').Options = 0")} show(App);`,
    {
      'a.ts': service('Inner') + 'export { Inner as A };',
      'o.ts': noisy('o', 'export interface Options {}'),
    },
  );
  expect(output).toBe('Inner,Array,Number');
});

describe('an alias of the tsconfig', () => {
  const paths = {
    '~/*': ['./lib/*'],
    exact: ['./lib/a.ts'],
    modern: ['./lib/modern.mts'],
    workspace: ['./lib/a.ts'],
  };
  const files = (module, type) => ({
    'tsconfig.json': JSON.stringify({ compilerOptions: { module, baseUrl: '.', paths } }),
    'package.json': JSON.stringify({ type }),
    'lib/a.ts': 'export class A {}',
    'lib/modern.mts': 'export class A {}',
    'lib/barrel.ts': "export * from '~/a';",
    'node_modules/workspace/index.js': '',
  });

  test.each(
    [
      ["import type { A } from '~/a';", './lib/a'],
      ["import type { A } from '~/a.js';", './lib/a.js'],
      ["import type { A } from 'lib/a';", './lib/a'],
      ["import type { A } from '~/barrel';", './lib/a'],
      ["import { A } from '~/barrel';", './lib/barrel'],
      ["import type { A } from 'modern';", './lib/modern.mjs'],
      ["import type { A } from 'exact'; import './other.js';", './lib/a.js'],
      ["import type { A } from 'exact';", './lib/a.js', 'nodenext', 'module'],
      ["import type { A } from 'exact';", './lib/a', 'nodenext', 'commonjs'],
      ["import { A } from '~/a'; new A();", '~/a'],
      ["import type { A } from 'workspace';", 'workspace'],
    ].map(([code, specifier, module = 'esnext', type = 'module']) => [
      code,
      specifier,
      module,
      type,
    ]),
  )('%s is imported from %s, with %s in %s', async (code, specifier, module, type) => {
    const output = await transformed(`${HEAD} ${code} ${app('A')}`, {}, files(module, type));
    expect(output).toContain(`import { A as __tenon0 } from "${specifier}"`);
  });
});

test('a class that Node does not see among the exports of CommonJS is injected in an ES module', async () => {
  const output = await runApp({
    'app.mts': `${HEAD} import odm from 'odm'; import { Connection } from 'odm'; import type { Session } from 'untyped';
      ${app('Connection', 'Session')} show(App, new ContainerBuilder().add(odm.Connection).add(odm.Session)); ${TAIL}`,
    'node_modules/odm/index.js':
      'module.exports = Object.assign({}, { Connection: class Connection {}, Session: class Session {} });',
    'node_modules/odm/index.d.ts': 'export declare class Connection {}',
    'node_modules/untyped/index.js': "const all = require('odm'); module.exports = all;",
  });
  expect(output).toBe('Connection,Session');
});

test('a name is found behind barrels that are nested, circular or open to a package', async () => {
  const output = await runCode(
    `import type { A, B, C, Pool, Gone } from './index'; ${app('A', 'B', 'C', 'Pool', 'Gone = 0')}
    show(App, new ContainerBuilder().add(require('driver').Pool));`,
    {
      'index.ts': "export * from './closed'; export * from './open'; export * from './round';",
      'closed.ts': "export * from './a';",
      'open.ts': "export * from 'driver'; export * from './b';",
      'round.ts': "export * from './index'; export * from './c';",
      'a.ts': service('A'),
      'b.ts': service('B'),
      'c.ts': service('C'),
      'node_modules/driver/index.js': 'exports.Pool = class Pool {};',
      'node_modules/driver/index.d.ts': "export * from './pool'; export * from './other';",
      'node_modules/driver/pool.d.ts': 'export declare class Pool {}',
      'node_modules/driver/other.d.ts': 'export interface Other {}',
    },
  );
  expect(output).toBe('A,B,C,Pool,Number');
});

test("between two sources, Node's --conditions choose", async () => {
  const cwd = write({
    'package.json': JSON.stringify({
      imports: { '#db': { test: './fake.ts', default: './db.ts' } },
    }),
    'app.ts': "import '#db';",
    'db.ts': noisy('real'),
    'fake.ts': noisy('fake'),
  });
  const flags = ['--conditions=test', '--import', '@tenon-di/compiler/register'];
  expect((await node([...flags, 'app.ts'], { cwd })).stdout).toBe('fake\n');
});
