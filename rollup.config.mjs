// Builds the run-time package in the working directory, one entry for each of its `exports`.
import { rmSync } from 'node:fs';
import { dts } from 'rollup-plugin-dts';
import {
  commonJs,
  declarations,
  entriesOf,
  esModules,
  external,
  manifestIn,
  onwarn,
} from './scripts/build/outputs.mjs';
import { refreshBundle } from './scripts/build/run.mjs';
import { typescript } from './scripts/build/typescript.mjs';

export default () => {
  const entries = entriesOf(manifestIn('.'));
  const input = Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`]));
  const { code, types } = typescript();
  rmSync('dist', { recursive: true, force: true });
  return [
    {
      input,
      external,
      onwarn,
      plugins: [code],
      output: [commonJs('dist', entries), esModules('dist')],
    },
    { input, external, plugins: [types, dts(), refreshBundle], output: declarations('dist') },
  ];
};
