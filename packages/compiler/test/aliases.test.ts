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

describe('an entry of package.json', () => {
  const app = (entry, specifier = '#mail') => ({
    'package.json': JSON.stringify({
      name: 'shop',
      type: 'module',
      imports: { '#*': entry },
      exports: { './*': entry },
    }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { experimentalDecorators: true, rootDir: 'src', outDir: 'dist' },
    }),
    ...Object.fromEntries(
      ['smtp', 'console'].flatMap((kind) => [
        [`src/${kind}/mail.ts`, `export * from './class.js'; console.log('${kind} barrel');`],
        [`src/${kind}/class.ts`, service('Mail', kind)],
      ]),
    ),
    'src/app.ts': `${HEAD} import type { Mail } from '${specifier}';
      @Injectable() class App { constructor(public mail: Mail) {} }
      console.log(new ContainerBuilder().add(App).build().get(App).mail.kind);`,
  });
  const REGISTER = ['--import', '@tenon-di/compiler/register', 'src/app.ts'];
  async function inProduction(cwd, args) {
    const { stdout, stderr } = await node(['-C', 'production', ...args], { cwd });
    return stdout + stderr;
  }

  test.each(['#mail', 'shop/mail'])('is left to the conditions of Node: %s', async (specifier) => {
    const entry = { node: { production: './src/smtp/*.ts' }, default: './src/console/*.ts' };
    expect(await inProduction(write(app(entry, specifier)), REGISTER)).toBe('smtp barrel\nsmtp\n');
  });

  test('is left to them in output that is not bundled', async () => {
    const cwd = write(
      app({
        types: './src/console/*.ts',
        production: './dist/smtp/*.js',
        default: './dist/console/*.js',
      }),
    );
    const build = `require('esbuild').build({ entryPoints: ['src/**/*.ts'], format: 'esm', outdir: 'dist',
      plugins: [require('@tenon-di/compiler/esbuild')()] })`;
    expect(await node(['-e', build], { cwd })).toMatchObject({ code: 0, stderr: '' });
    expect(await inProduction(cwd, ['dist/app.js'])).toBe('smtp barrel\nsmtp\n');
  });

  test('is passed over if it only chooses between a source and its output', async () => {
    const entry = { production: './src/smtp/*.ts', default: './dist/smtp/*.js' };
    expect(await inProduction(write(app(entry)), REGISTER)).toBe('smtp\n');
  });
});
