// In a bundler or a test runner, the host says what an alias means.
import { join } from 'node:path';
import { node, ROOT } from '../../../test/support/processes';
import { HEAD, write } from './apps';

const service = (name, kind) => `${HEAD} @Injectable() export class ${name} { kind = '${kind}'; }`;

/** The host leads two aliases to fakes, and does not know the third. */
const FILES = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      experimentalDecorators: true,
      isolatedModules: true,
      esModuleInterop: true,
      target: 'es2022',
      rootDir: '.',
      paths: { '@/*': ['./src/*'] },
    },
  }),
  'package.json': '{}',
  'src/sms.ts': service('Sms', 'real'),
  'src/mail.ts': service('Mail', 'real'),
  'src/log.ts': service('Log', 'real'),
  'src/barrel.ts': "export * from './mail';",
  'fakes.ts': `${service('Sms', 'fake')} @Injectable() export class Mail { kind = 'fake'; }`,
  'app.ts': `${HEAD} import { Sms } from '@/sms'; import type { Mail } from '@/barrel'; import type { Log } from '@/log';
    @Injectable() class App { constructor(public sms: Sms, public mail: Mail, public log: Log) {} }
    console.log(Object.values(new ContainerBuilder().add(App).build().get(App)).map(({ kind }) => kind).join());`,
};
const ALIAS = `const fakes = require('path').resolve('fakes.ts'), alias = { '@/sms': fakes, '@/barrel': fakes };`;
const THEN_RUN = ".then(() => require('./out/app.js'))";

test.each([
  [
    'esbuild',
    `require('esbuild').build({ entryPoints: ['app.ts'], bundle: true, platform: 'node', external: ['tenon-di'], outdir: 'out', alias,
      plugins: [require('@tenon-di/compiler/esbuild')()] })${THEN_RUN}`,
  ],
  [
    'Vite',
    `import('vite').then(({ build }) => build({ logLevel: 'error', resolve: { alias }, plugins: [require('@tenon-di/compiler/vite')()],
      build: { ssr: 'app.ts', outDir: 'out', rollupOptions: { external: ['tenon-di'], output: { format: 'cjs' } } } }))${THEN_RUN}`,
  ],
  [
    'webpack',
    `require('util').promisify(require('webpack'))({ mode: 'none', target: 'node', entry: './app.ts', externals: { 'tenon-di': 'commonjs tenon-di' },
      output: { path: require('path').resolve('out'), filename: 'app.js' }, resolve: { alias, extensions: ['.ts'] },
      module: { rules: [{ test: /ts$/, loader: 'ts-loader', options: { transpileOnly: true } }] },
      plugins: [require('@tenon-di/compiler/webpack')()] })${THEN_RUN}`,
  ],
])('%s injects the fakes', async (_, script) => {
  const { stdout, stderr } = await node(['-e', ALIAS + script], { cwd: write(FILES) });
  expect(stdout + stderr).toBe('fake,fake,real\n');
});

test('Jest injects the fakes', async () => {
  const cwd = write({
    ...FILES,
    'app.test.js': "test('loads', () => void require('./app'));",
    'jest.config.js': `module.exports = { transform: { '\\\\.ts$': '@tenon-di/compiler/jest' },
      moduleNameMapper: { '^@/(sms|barrel)$': '<rootDir>/fakes' } };`,
  });
  const { stdout, stderr } = await node([join(ROOT, 'node_modules/jest/bin/jest.js')], { cwd });
  expect(stdout + stderr).toContain('fake,fake,real');
});

test('Vitest injects the fakes of a mocked and of an aliased barrel, and passes over one in a cycle', async () => {
  const cwd = write({
    ...FILES,
    'src/texts.ts': "export * from './sms';",
    'src/all.ts': "export * from './log'; export * from './special';",
    'src/special.ts': "import { App } from '../app'; export class Special extends App {}",
    'app.ts': FILES['app.ts']
      .replace("{ Sms } from '@/sms'", "type { Sms } from './src/texts'")
      .replace('@/barrel', './src/barrel')
      .replace('@/log', './src/all')
      .replace('class App', 'export class App'),
    'app.test.ts': `import { test, vi } from 'vitest'; import './app';
      vi.mock('./src/barrel', () => import('./fakes')); test('loads', () => {});`,
    'vitest.config.mjs': `import tenon from '@tenon-di/compiler/vite';
      export default { plugins: [tenon()], resolve: { alias: { './src/texts': process.cwd() + '/fakes.ts' } } };`,
  });
  const { code, stdout, stderr } = await node(
    [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run'],
    { cwd },
  );
  expect(stdout + stderr).toContain('fake,fake,real');
  expect(code).toBe(0);
});
