import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from '@swc/core';
import { buildSync } from 'esbuild';
import { node, ROOT, scratch } from './support/processes';

const folder = scratch();
const fixture = (name) => join(ROOT, 'test/fixtures/toolchains', `${name}.ts`);
const TSC = require.resolve('typescript/bin/tsc');
let outputs = 0;

const compilers = {
  async tsc(names, legacy) {
    const outDir = join(folder, String(outputs++));
    const flags =
      '--ignoreConfig --strict --skipLibCheck --target es2022 --module nodenext --types node'.split(
        ' ',
      );
    const decorators = legacy ? ['--experimentalDecorators', '--emitDecoratorMetadata'] : [];
    expect(
      (
        await node([
          TSC,
          ...flags,
          ...decorators,
          '--rootDir',
          'test/fixtures/toolchains',
          '--outDir',
          outDir,
          ...names.map(fixture),
        ])
      ).stdout,
    ).toBe('');
    return names.map((name) => readFileSync(join(outDir, `${name}.js`), 'utf8'));
  },
  swc: (names, legacy) =>
    names.map(
      (name) =>
        transformSync(readFileSync(fixture(name), 'utf8'), {
          module: { type: 'commonjs' },
          jsc: {
            target: 'es2022',
            parser: { syntax: 'typescript', decorators: true },
            transform: legacy
              ? { legacyDecorator: true, decoratorMetadata: true }
              : { decoratorVersion: '2022-03' },
          },
        }).code,
    ),
  esbuild: (names, legacy, options) =>
    names.map((name) =>
      bundle({ entryPoints: [fixture(name)], external: ['tenon-di'], ...options }, legacy),
    ),
  'esbuild, minified with Tenon inside': (names, legacy) =>
    compilers.esbuild(names, legacy, { minify: true, external: [] }),
};

const bundle = (options, experimentalDecorators) =>
  buildSync({
    bundle: true,
    write: false,
    platform: 'node',
    target: 'node20',
    tsconfigRaw: { compilerOptions: { experimentalDecorators } },
    ...options,
  }).outputFiles[0].text;

function save(code) {
  const file = join(folder, `${outputs++}.js`);
  writeFileSync(file, code);
  return file;
}
async function outputOf(code, ...flags) {
  const { stdout, stderr } = await node([...flags, save(code)]);
  return (stdout + stderr).trim();
}

describe.each(Object.keys(compilers))('%s', (name) => {
  test('with experimental decorators', async () => {
    const programs = await compilers[name](['listed', 'emitted'], true);
    expect(await Promise.all(programs.map((code) => outputOf(code)))).toEqual([
      'hello at 9 true',
      name.startsWith('esbuild') ? 'MISSING_METADATA' : '9:30',
    ]);
  });

  test('with standard decorators', async () => {
    const programs = await compilers[name](['listed', 'emitted', 'private'], false);
    expect(await Promise.all(programs.map((code) => outputOf(code)))).toEqual([
      'hello at 9 true',
      'MISSING_METADATA',
      'AB',
    ]);
  });
});

test('a class that a second copy of Tenon decorated resolves', async () => {
  const contents = `
    import { Inject, Injectable, lazy, named, Scope, scopedTo } from 'tenon-di';
    import { current } from 'tenon-di/ambient';
    export { ContainerBuilder } from 'tenon-di';
    @Injectable({ lifetime: 'singleton' }) export class Pool {}
    @Injectable({ lifetime: scopedTo('tenant'), deps: [lazy(Pool), Scope, named('url', 'replica')] })
    export class Client {
      @Inject(current(Scope)) ambient;
      constructor(public pool, public scope, public url) {}
    }`;
  const library = save(bundle({ stdin: { contents, loader: 'ts', resolveDir: folder } }, true));
  const output = await outputOf(`
    const { ContainerBuilder, named } = require('tenon-di');
    const library = require(${JSON.stringify(library)});
    const container = new ContainerBuilder().add(named('url', 'replica'), { useValue: 'db' }).build();
    const scope = container.createScope({ name: 'tenant' });
    const client = scope.createScope().get(library.Client);
    const ambient = require('tenon-di/ambient').runInScope(scope, client.ambient);
    console.log(library.ContainerBuilder !== ContainerBuilder, client.pool.value === container.get(library.Pool), client.scope === scope, ambient === scope, client.url);`);
  expect(output).toBe('true true true true db');
});

test('where code generation is forbidden, a hot service works all the same', async () => {
  const code = `
    const { ContainerBuilder } = require('tenon-di');
    class Part {}
    const container = new ContainerBuilder().add(Part).build();
    console.log(new Set(Array.from({ length: 5000 }, () => container.get(Part))).size);`;
  expect(await outputOf(code, '--disallow-code-generation-from-strings')).toBe('5000');
});

test.each(['tsconfig.json', 'tsconfig.experimental.json'])(
  'the types accept right use and reject misuse, with %s',
  async (name) => {
    expect(await node([TSC, '-p', `test/fixtures/types/${name}`])).toMatchObject({
      code: 0,
      stdout: '',
    });
  },
);
