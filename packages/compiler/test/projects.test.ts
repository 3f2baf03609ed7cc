// The register hook reads a project as tsc does.
import { join } from 'node:path';
import { node } from '../../../test/support/processes';
import { HEAD, runApp, runCode, write } from './apps';

const tsconfig = (compilerOptions, rest = {}) => JSON.stringify({ compilerOptions, ...rest });

test.each([
  [undefined, 'CommonJS', 'string'],
  [undefined, 'nodenext', 'string'],
  [undefined, 'esnext', 'undefined'],
  ['module', 'nodenext', 'undefined'],
  ['commonjs', 'preserve', 'string'],
])('with type %s and module %s, __dirname is %s', async (type, module, expected) => {
  const output = await runApp({
    'main.mjs': "import { folder } from './app.ts'; console.log(folder);",
    'app.ts': "export * from './folder.js';",
    'folder.ts': 'export const folder = typeof __dirname;',
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': tsconfig({ module }),
  });
  expect(output).toBe(expected);
});

describe('a tsconfig', () => {
  const OPTIONS = tsconfig({ experimentalDecorators: true, paths: { '#/*': ['./lib/*'] } });
  const runWith = (files) =>
    runCode(
      "import type { A } from '#/a'; @Injectable() class App { constructor(public a: A, @Inject('b') public b = 1) {} } show(App);",
      { 'lib/a.ts': `${HEAD} @Injectable() export class A {}`, ...files },
    );
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

  test.each([
    [
      'in UTF-16, as is its base',
      { 'tsconfig.json': utf16('{ "extends": "./base" }'), 'base.json': utf16(OPTIONS).swap16() },
    ],
    [
      'with comments, odd spaces and a last comma',
      { 'tsconfig.json': `\uFEFF// "a\n\u00A0${OPTIONS.slice(0, -1)},\u3000/* b */}` },
    ],
    [
      'through references',
      {
        'tsconfig.json':
          '{ "files": [], "references": [{ "path": "./tools.json" }, { "path": "./all" }] }',
        'tools.json': tsconfig({}, { include: ['tools'] }),
        'all/tsconfig.json': '{ "files": [], "references": [{ "path": "../app.json" }] }',
        'app.json': OPTIONS,
      },
    ],
  ])('is read %s', async (_, files) => {
    expect(await runWith(files)).toBe('A,Number');
  });

  test.each([
    [
      { 'tsconfig.json': '{ "extends": "./base" }', 'base.json': '{\n"a": 1 "b": 2 }' },
      /base.json:2 cannot be read: comma expected/,
    ],
    [{ 'tsconfig.json': '{ "extends": "./gone" }' }, /tsconfig.json cannot be read: .*gone/],
  ])('that cannot be read is named', async (files, message) => {
    expect(await runWith(files)).toMatch(message);
  });
});

test('emitDecoratorMetadata gives other libraries what tsc gives them', async () => {
  const types = `string;1;-1n;boolean;'a' | 'b';string | null;Part;Part[];[1];() => void;Date;Promise<Part>;Shape;Id;Level;Name;Name.A;Hidden;Record<string, 1>;T;unknown;Local;readonly Id[]`;
  const files = {
    'app.ts': `import 'reflect-metadata'; import { Part, Shape, Id, Level, Name } from './parts.js'; import type { Part as Hidden } from './parts.js';
      const name = (type: any): any => (Array.isArray(type) ? type.map(name) : type?.name);
      const log = (target: object, key?: string, _?: unknown) =>
        console.log(key, ['type', 'paramtypes', 'returntype'].map((kind) => name(Reflect.getMetadata('design:' + kind, target, key!))));
      type Local = Part;
      @log export class Entity<T> {
        ${types
          .split(';')
          .map((type, i) => `@log p${i}!: ${type};`)
          .join('\n')}
        constructor(part: Part, ...ids: Id[]) {}
        @log async run(a: Part, b = 1) {}
        static find(@log id: Id, other: Shape): Part { return new Part(); }
        @log get size(): number { return 1; }
        set size(value: number) {}
      }
      export class Bare { constructor(@log part: Part) {} }`,
    'parts.ts':
      "export class Part {} export interface Shape { a: 1 } export type Id = string; export enum Level { A } export enum Name { A = 'a' }",
    'package.json': '{ "type": "module" }',
    'tsconfig.json': tsconfig({
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      strict: true,
      module: 'nodenext',
      target: 'es2022',
      types: [],
      lib: ['es2022'],
      noCheck: true,
      outDir: 'out',
    }),
  };
  const cwd = write(files);
  await node([require.resolve('typescript/bin/tsc')], { cwd });
  const { stdout } = await node([join(cwd, 'out/app.js')]);
  expect(stdout).toContain("p6 [ 'Part'");
  expect(await runApp(files)).toBe(stdout.trim());
});

test.each(['my app/é#1%20.mts', 'my app/é#1%20.cts'])('a stack trace names %s', async (name) => {
  const output = await runApp({
    [name]: `${HEAD}\n@Injectable() class A {} console.log(new Error().stack);`,
  });
  expect(output.split('\n')[1]).toContain(`/${name}:2:38`);
});

test('the hook may be loaded with --require', async () => {
  const cwd = write({ 'app.mts': 'console.log(1 as number);' });
  expect(await node(['--require', '@tenon-di/compiler/register', 'app.mts'], { cwd })).toEqual({
    code: 0,
    stdout: '1\n',
    stderr: '',
  });
});

test('a file in a legacy code page is named', async () => {
  const output = await runApp({ 'app.ts': Buffer.from("\nconst text = 'café';", 'latin1') });
  expect(output).toMatch(/app.ts:2 is not UTF-8/);
});
