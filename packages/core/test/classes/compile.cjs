// Compiles the TypeScript files in each compiler's subfolder, and prints the results as JSON.
// It runs outside Jest, which cannot load the plugin's parser and is slow to load Babel.
const { readdirSync, readFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const babel = require('@babel/core');
const swc = require('@swc/core');
const tenon = require('@tenon-di/compiler/esbuild');
const esbuild = require('esbuild');
const ts = require('typescript');

const folder = process.argv[2];
const filesFor = (compiler) =>
  readdirSync(join(folder, compiler)).map((name) => join(folder, compiler, name));
const each = (compiler, compile) =>
  Object.fromEntries(
    filesFor(compiler).map((path) => [basename(path), compile(readFileSync(path, 'utf8'))]),
  );

const tsc =
  (legacy, target = 'ES2022') =>
  (source) =>
    ts.transpileModule(source, {
      compilerOptions: {
        target,
        module: 'commonjs',
        strict: true,
        experimentalDecorators: legacy,
        emitDecoratorMetadata: legacy,
      },
    }).outputText;

const bySwc = (target) => (source) =>
  swc.transformSync(source, {
    module: { type: 'commonjs' },
    jsc: {
      target,
      parser: { syntax: 'typescript', decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true },
    },
  }).code;

async function plugin(compiler, experimentalDecorators) {
  const { outputFiles } = await esbuild.build({
    entryPoints: filesFor(compiler),
    outdir: folder,
    outExtension: { '.js': '.ts' },
    write: false,
    format: 'cjs',
    target: 'node20',
    tsconfigRaw: { compilerOptions: { experimentalDecorators } },
    plugins: [tenon({ paths: false })],
  });
  return Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
}

async function compileAll() {
  return {
    tsc: each('tsc', tsc(true)),
    tsc5: each('tsc5', tsc(true, 'ES5')),
    swc: each('swc', bySwc('es2022')),
    swc5: each('swc5', bySwc('es5')),
    babel: each('babel', (source) => {
      const { code } = babel.transformSync(source, {
        configFile: false,
        plugins: [
          'babel-plugin-transform-typescript-metadata',
          '@babel/plugin-transform-typescript',
          ['@babel/plugin-proposal-decorators', { legacy: true }],
          ['@babel/plugin-transform-class-properties', { loose: true }],
        ],
      });
      return swc.transformSync(code, { module: { type: 'commonjs' }, jsc: { target: 'es2022' } })
        .code;
    }),
    standard: each('standard', tsc(false)),
    plugin: await plugin('plugin', true),
    pluginStandard: await plugin('pluginStandard', false),
  };
}

compileAll().then((compiled) => process.stdout.write(JSON.stringify(compiled)));
