// The plugin changes the metadata of a program, and as little else as it can.
import { join } from 'node:path';
import { node } from '../../../test/support/processes';
import { HEAD, runApp, runCode, write } from './apps';

const noisy = (name, code) => `console.log('${name} loaded'); ${code}`;

/** Runs a script that has esbuild's `build` and `context`, the plugin, and `options` for app.ts. */
async function withEsbuild(files, script) {
  const head = `import fs from 'node:fs'; import { build, context } from 'esbuild'; import tenon from '@tenon-di/compiler/esbuild';
    const options = { entryPoints: ['app.ts'], bundle: true, write: false, format: 'esm', external: ['tenon-di'], logLevel: 'silent', plugins: [tenon()] };`;
  const cwd = write({ ...files, 'build.mjs': `${head}\n${script}` });
  const { stdout, stderr } = await node([join(cwd, 'build.mjs')], { cwd });
  return (stdout + stderr).trim();
}

test('a name with no value loads nothing, wherever it is declared', async () => {
  const types = ['A', 'B', 'all.Options', 'Space.Inner', 'Kind', 'Ghost', 'C', 'Cjs.D', 'E', 'F'];
  const output = await runCode(
    `import type { A, B, Space, Kind, Ghost } from './barrel'; import * as all from './options';
    import type { C } from 'modern'; import type Cjs from 'assigned'; import type { E } from 'typed-apart'; import type { F } from 'modern';
    @Injectable() class App { constructor(${types.map((type, i) => `public p${i}: ${type} = 0`)}) {} } show(App);`,
    {
      'barrel.ts': noisy(
        'barrel',
        "export * from './options'; export * from './barrel'; export { Options as B } from './options';",
      ),
      'options.ts': noisy(
        'options',
        `export interface Options {} export type A = 1; export enum Kind { X } export declare class Ghost {}
        export class Space {} export namespace Space { export interface Inner {} }`,
      ),
      'node_modules/modern/package.json':
        '{ "exports": { "types": "./types/index.d.ts", "default": "./index.js" } }',
      'node_modules/modern/index.js': noisy('modern', ''),
      'node_modules/modern/types/index.d.ts':
        "export * from './c.js'; declare class F {} export type { F };",
      'node_modules/modern/types/c.d.ts': 'export interface C {}',
      'node_modules/assigned/index.js': noisy('assigned', ''),
      'node_modules/assigned/index.d.ts':
        'declare function f(): void; declare namespace f { interface D {} } export = f;',
      'node_modules/typed-apart/index.js': noisy('typed-apart', ''),
      'node_modules/@types/typed-apart/index.d.ts':
        "declare module 'typed-apart' { interface E {} }",
    },
  );
  expect(output).toBe(types.map(() => 'Number').join());
});

test.each(['app.ts', 'app.mts'])(
  'a value is imported from where it is, after the imports of %s',
  async (name) => {
    const output = await runApp({
      [name]: `${HEAD} import type { A, Renamed, inner, Check, Pool } from './lib/index.js'; import './env.js';
        @Injectable() class App { constructor(public a: A, public b: Renamed, public c: inner.C, public d: Check, public e: Pool) {} }
        const builder = new ContainerBuilder().add('check', { useValue: 1 }).add(App);
        console.log(Object.values(builder.add(globalThis.Pool).build().get(App)).map((value) => value.constructor.name).join());`,
      'package.json': JSON.stringify({ type: name === 'app.mts' ? 'module' : 'commonjs' }),
      'env.ts': noisy('env', ''),
      'lib/index.ts': noisy(
        'barrel',
        `export type { A, default as Renamed } from './parts.js'; export type * as inner from './parts.js';
        export type * from './parts.js'; export type { Pool } from 'driver';`,
      ),
      'lib/parts.ts': `${HEAD} ${noisy('parts', '')} @Injectable() export class A {} @Injectable() export default class B {}
        @Injectable() class Hidden {} export { Hidden as C }; export interface Check {} export const Check = 'check';`,
      'node_modules/driver/index.js': 'globalThis.Pool = exports.Pool = class Pool {};',
      'node_modules/driver/index.d.ts':
        'export declare class Pool {} export declare class Absent {}',
    });
    expect(output.split('\n')).toEqual(['env loaded', 'parts loaded', 'A,B,Hidden,Number,Pool']);
  },
);

test('what is not injected is still shaken out of a bundle', async () => {
  const output = await withEsbuild(
    {
      'app.ts': `${HEAD} import type { Used } from './parts'; import type { Kept } from 'library';
        @Injectable() export class App { constructor(used: Used, kept: Kept) {} }`,
      'parts.ts': 'export class Used {} export class Unused {}',
      'node_modules/library/index.js': 'export class Kept {} export class Dropped {}',
      'node_modules/library/index.d.ts': 'export class Kept {} export class Dropped {}',
    },
    'console.log((await build(options)).outputFiles[0].text.match(/(?<=var )\\w+(?= = class)/g).join())',
  );
  expect(output).toBe('Used,Kept,App');
});

describe('an added import that closes a cycle', () => {
  const files = {
    'app.ts': `${HEAD} import { Currency, Orders } from './barrel.js';
      console.log(new ContainerBuilder().add(Currency, { useValue: 'EUR' }).build().get(Orders).audit.value.currency);`,
    'barrel.ts': "export * from './orders.js';",
    'orders.ts': `${HEAD} import type { Audit } from './audit.js'; export const Currency = token('Currency');
      @Injectable() export class Orders { constructor(public audit: Lazy<Audit>) {} }`,
    'audit.ts': `${HEAD} import { Currency } from './barrel.js';
      @Injectable() export class Audit { constructor(@Inject(Currency) public currency: string) {} }`,
  };
  const WARNINGS = 'for (const { text } of (await build(options)).warnings) console.log(text);';

  test.each(['module', 'commonjs'])('is put off by the register hook, in %s', async (type) => {
    expect(await runApp({ ...files, 'package.json': JSON.stringify({ type }) })).toBe('EUR');
  });

  test('is named by a bundler, with what would fail', async () => {
    expect(await withEsbuild(files, WARNINGS)).toBe(
      "orders.ts:2: the plugin added an import of Audit from './audit.js', which closes a cycle. audit.ts uses Currency while it loads, which fails if orders.ts is imported first. Move Currency to a file outside the cycle, or inject a token in place of that class.",
    );
  });

  test('is named where a base class is further round the cycle', async () => {
    const output = await runApp({
      'app.ts': "import './base.js';",
      'package.json': '{ "type": "module" }',
      'base.ts': "import { Orders } from './orders.js'; export class Base { make = () => Orders; }",
      'orders.ts': files['orders.ts'],
      'audit.ts': "import { Base } from './base.js'; export class Audit extends Base {}",
    });
    expect(output).toMatch(
      /^@tenon-di\/compiler: orders.ts:2: .* audit.ts uses Base while it loads/,
    );
  });

  test('is passed over if nothing in the cycle is needed while it loads', async () => {
    const audit = `import { Currency } from './barrel.js'; export class Audit { currency = Currency; read() { return Currency; } }`;
    expect(await withEsbuild({ ...files, 'audit.ts': audit }, WARNINGS)).toBe('');
  });

  const using = (code) => ({
    ...files,
    'package.json': '{ "type": "module" }',
    'audit.ts': `${files['audit.ts'].replace('@Inject(Currency) public currency: string', "public currency = 'EUR'")} ${code}`,
  });

  test.each([
    '[1].map(() => Currency);',
    '(() => Currency)();',
    'const outer = () => inner(); function inner() { return Currency || inner(); } outer();',
    'class Base { field = Currency; } class Policy extends Base {} new Policy();',
    'class Policy { constructor() { Currency; } } new Policy();',
    'class Policy { static read() { return Currency; } } Policy.read();',
    'class Policy { read() { return Currency; } } const policy = new Policy(); policy.read();',
    'const policy = { read: () => Currency }; policy.read.call(null);',
  ])('is named, and put off, for a use in a call: %s', async (code) => {
    expect(await withEsbuild(using(code), WARNINGS)).toContain('audit.ts uses Currency while');
    expect(await runApp(using(code))).toBe('EUR');
  });

  test('is passed over for code that loading only defines', async () => {
    const code = `process.on('exit', () => Currency); const make = () => () => Currency; make();
      class Policy { later = () => Currency; read() { return Currency; } } new Policy();
      function* all() { yield Currency; } all();`;
    expect(await withEsbuild(using(code), WARNINGS)).toBe('');
  });

  test('is still added for a type argument if the use is in a call', async () => {
    const orders = files['orders.ts'].replace('import type', 'import').replace('Lazy<', 'Set<');
    const output = await withEsbuild(
      { ...using('(() => Currency)();'), 'orders.ts': orders },
      `const { warnings, outputFiles } = await build(options); console.log(outputFiles[0].text.includes('typeArgument:'), warnings[0].text);`,
    );
    expect(output).toMatch(/^true orders.ts:2: the plugin added an import/);
  });

  test('is not added for a type argument', async () => {
    const orders = files['orders.ts'].replace('import type', 'import').replace('Lazy<', 'Set<');
    const output = await withEsbuild(
      { ...files, 'orders.ts': orders },
      `const { warnings, outputFiles } = await build(options); console.log(outputFiles[0].text.includes('class Audit'), outputFiles[0].text.includes('typeArgument:'), warnings[0].text);`,
    );
    expect(output).toMatch(/^false false orders.ts:2: the plugin does not read this type/);
  });
});

test('a watcher rebuilds when a file that was only read appears or changes', async () => {
  const output = await withEsbuild(
    {
      'app.ts': `${HEAD} import type { Part } from './part.js'; @Injectable() export class App { constructor(part: Part) {} }`,
    },
    `const steps = ['export interface Part {}', 'export class Part {}'];
    const next = { name: 'next', setup: (b) => b.onEnd(({ outputFiles }) => {
      console.log(outputFiles[0].text.includes('Part = class'));
      if (steps.length > 0) fs.writeFileSync('part.ts', steps.shift()); else setImmediate(() => watching.dispose());
    }) };
    const watching = await context({ ...options, plugins: [tenon(), next] }); await watching.watch();`,
  );
  expect(output).toBe('false\nfalse\ntrue');
});

test('it says so if another plugin takes a file first', async () => {
  const output = await withEsbuild(
    { 'app.ts': `${HEAD} @Injectable() export class App {}` },
    `const first = { name: 'first', setup: (b) => b.onLoad({ filter: /ts$/ }, ({ path }) => ({ contents: fs.readFileSync(path), loader: 'ts' })) };
    for (const plugins of [[first, tenon()], [tenon(), first]]) console.log((await build({ ...options, plugins })).warnings.map(({ text }) => text).join());`,
  );
  expect(output).toMatch(/^Another plugin took app.ts first, [^\n]*$/);
});
