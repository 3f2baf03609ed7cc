// Compiles TypeScript from stdin with Deepkit's type compiler.
const { readFileSync } = require('node:fs');
const { transformer } = require('@deepkit/type-compiler');
const ts = require('typescript');

const { outputText } = ts.transpileModule(readFileSync(0, 'utf8'), {
  fileName: `${__dirname}/app.ts`,
  compilerOptions: { target: 'ES2022', module: 'commonjs' },
  transformers: {
    before: [(context) => transformer(context).withReflection({ reflection: 'default' })],
  },
});
process.stdout.write(outputText);
