// One app that uses every kind of parameter, under each real tool, from the packed tarballs.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/processes';
import { pinned, project } from './consumer';

const user = project();
const TOOLS = [
  'typescript',
  'tslib',
  '@types/node',
  'esbuild',
  'vite',
  'vitest',
  'rollup',
  '@rollup/plugin-typescript',
  'webpack',
  'ts-loader',
  'jest',
  'ts-jest',
];

beforeAll(async () => {
  const compiler = await user.pack('packages/compiler');
  await user.install(
    await user.pack('.'),
    compiler,
    'rollup-plugin-esbuild@6',
    'tsup@8',
    'tsx@4',
    'mongoose@8',
    'bun@1',
    pinned('vitest').replace('vitest', '@vitest/coverage-v8'),
    '@swc/core@1',
    ...TOOLS.map(pinned),
  );
  cpSync(join(ROOT, 'test/fixtures/compiled-app'), user.folder, { recursive: true });
});

const JEST_COVERAGE = 'jest --no-cache --coverage --coverageReporters=json-summary';

const EXPECTED = {
  single: ['mailer', 'mailer', 'repository', 'clock', 'store', 'store', 'clock', 80],
  all: Array(4).fill('one,two'),
  wrapped: ['audit', 'job', 'open', 'one', 'two'],
  optional: ['undefined', 'null', 'default', 'store', 'undefined'],
  problems: [
    'MISSING_DEPENDENCY Broken(metrics) at src/signup.ts:48',
    'ERASED_TYPE Broken(tokenless) at src/signup.ts:45',
    'ERASED_TYPE Broken(declared) at src/signup.ts:46',
    'ERASED_TYPE Broken(text) at src/signup.ts:47',
  ],
  thrownAt: 'signup.ts:53:9',
};

describe.each([true, false])('experimentalDecorators: %p', (experimentalDecorators) => {
  const compilerOptions = {
    target: 'ES2022',
    module: 'preserve',
    moduleResolution: 'bundler',
    strict: true,
    skipLibCheck: true,
    sourceMap: true,
    types: ['node'],
    rootDir: '.',
    experimentalDecorators,
  };
  const setType = (type) =>
    user.write('package.json', { ...JSON.parse(user.read('package.json')), type });
  beforeEach(() => {
    user.write('tsconfig.json', { compilerOptions, include: ['src'] });
    setType('module');
  });

  test.each([
    'esbuild',
    'minified esbuild',
    'vite',
    'rollup',
    'rollup with a transforming plugin',
    'webpack',
  ])('%s', async (tool) => {
    expect(await user.sh(`rm -rf out && node build.mjs '${tool}' 2>&1`)).toBe('');
    expect(JSON.parse(await user.sh('node --enable-source-maps out/main.mjs'))).toEqual(EXPECTED);
  });

  test('tsx, with the register hook', async () => {
    expect(
      JSON.parse(await user.sh('npx tsx --import @tenon-di/compiler/register src/main.ts')),
    ).toEqual(EXPECTED);
  });

  test.each([
    ['runs', 'npx bun --preload ./bun-preload.mjs src/main.ts'],
    ['bundles', 'npx bun build.mjs bun && node out/main.mjs'],
  ])('Bun %s', async (_, command) => {
    // Bun does not read the source maps of plugins.
    expect({ ...JSON.parse(await user.sh(command)), thrownAt: EXPECTED.thrownAt }).toEqual(
      EXPECTED,
    );
  });

  test('tsup', async () => {
    const options = { ...compilerOptions, emitDecoratorMetadata: experimentalDecorators };
    user.write('tsconfig.json', { compilerOptions: options, include: ['src'] });
    await user.sh('rm -rf out && node build.mjs tsup');
    expect(JSON.parse(await user.sh('node --enable-source-maps out/main.mjs'))).toEqual(EXPECTED);
  });

  test.each([
    ['Jest, by V8', `${JEST_COVERAGE} --coverageProvider=v8`],
    ['Jest, by Babel', `${JEST_COVERAGE} --coverageProvider=babel`],
    ['Vitest', 'vitest run --coverage.enabled --coverage.reporter=json-summary'],
  ])('the plugin adds nothing to the coverage of %s', async (_, command) => {
    setType('commonjs');
    user.write('tsconfig.jest.json', {
      compilerOptions: { ...compilerOptions, module: 'commonjs', isolatedModules: true },
    });
    await user.sh(`rm -rf coverage && SPEC=covered.spec.ts npx ${command}`);
    const summary = JSON.parse(user.read('coverage/coverage-summary.json'));
    const { functions, lines } = summary[join(user.folder, 'src/mailer.ts')];
    expect([functions.pct, lines.pct]).toEqual([100, 100]);
  });

  test('vitest', async () => {
    await user.sh('rm -f report.json && npx vitest run');
    expect(JSON.parse(user.read('report.json'))).toEqual(EXPECTED);
  });

  test.each([true, false])('ts-jest, isolatedModules: %p', async (isolatedModules) => {
    setType('commonjs');
    user.write('tsconfig.jest.json', {
      compilerOptions: {
        ...compilerOptions,
        module: 'commonjs',
        esModuleInterop: true,
        isolatedModules,
      },
    });
    await user.sh('rm -f report.json && npx jest --no-cache');
    expect(JSON.parse(user.read('report.json'))).toEqual(EXPECTED);
  });

  test.each(['module', 'commonjs', undefined])(
    'the register hook, in a package of type %s',
    async (type) => {
      setType(type);
      expect(
        JSON.parse(await user.sh('node --import @tenon-di/compiler/register src/main.ts')),
      ).toEqual(EXPECTED);
    },
  );
});

test('the tenon command loads TypeScript', async () => {
  user.write(
    'wiring.ts',
    "import { ContainerBuilder } from 'tenon-di'; import { Job } from './src/parts.js'; export default new ContainerBuilder().add(Job);",
  );
  expect(await user.sh('npx tenon check wiring.ts')).toBe(
    'No problems in 1 service, 0 dependencies.\nAlso checked 3 classes that the builder does not reach.\nSaw no handlers. To check routes too, --load a module that makes them as it loads, or verify the app in a test.\n',
  );
});

test("mongoose's Connection is injected in an ES module", async () => {
  user.write(
    'mongo.mts',
    `import mongoose, { type Connection } from 'mongoose'; import { ContainerBuilder, Injectable } from 'tenon-di';
    @Injectable() class Users { constructor(readonly connection: Connection) {} }
    const builder = new ContainerBuilder().add(mongoose.Connection, { useValue: mongoose.connection });
    console.log(builder.add(Users).build().get(Users).connection === mongoose.connection);`,
  );
  expect(await user.sh('node --import @tenon-di/compiler/register mongo.mts')).toBe('true\n');
});

test("the plugins' types fit their hosts", async () => {
  const uses = [
    ['esbuild', 'Plugin'],
    ['vite', 'PluginOption'],
    ['rollup', 'Plugin'],
    ['webpack', 'WebpackPluginInstance'],
  ];
  user.write(
    'hosts.mts',
    uses
      .map(
        ([host, type]) =>
          `import ${host} from '@tenon-di/compiler/${host}'; ${host}({ paths: false }) satisfies import('${host}').${type};`,
      )
      .join('\n'),
  );
  user.write(
    'hosts.cts',
    "import webpack = require('@tenon-di/compiler/webpack'); webpack({ root: '.' }).apply;",
  );
  expect(
    await user.sh(
      'npx tsc --ignoreConfig --noEmit --strict --skipLibCheck --module nodenext hosts.mts hosts.cts',
    ),
  ).toBe('');
});
