// Runs each file of cases as TypeScript compiles it in each decorator mode.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

describe.each(['markers', 'interceptors', 'hooks'])('%s', (name) => {
  describe.each(['legacy', 'standard'])('with %s decorators', (mode) => {
    const { outputText } = ts.transpileModule(readFileSync(join(__dirname, `${name}.ts`), 'utf8'), {
      compilerOptions: {
        target: 'ES2022',
        module: 'commonjs',
        experimentalDecorators: mode === 'legacy',
      },
    });
    new Function('require', 'exports', outputText)(require, {});
  });
});
