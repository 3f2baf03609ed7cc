import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import { emitting, external, onwarn } from '../../scripts/build/outputs.mjs';
import { refreshBundle } from '../../scripts/build/run.mjs';
import { typescript } from '../../scripts/build/typescript.mjs';

/** Every page carries these libraries, so it carries their licences. */
function licences({ moduleIds }) {
  const folders = new Set(
    moduleIds.flatMap((id) => /.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []),
  );
  const texts = [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
    return `${folder.split(/node_modules./).at(-1)}\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
  });
  return `/*!\n${texts.join('\n')}*/`;
}

const pageFiles = emitting(() => ({
  'page.html': readFileSync('page/page.html'),
  'page.css': readFileSync('page/page.css'),
}));

export default () => {
  rmSync('dist', { recursive: true, force: true });
  return [
    {
      input: 'src/run.ts',
      external,
      onwarn,
      plugins: [typescript('tsconfig.json', {}).code],
      output: { dir: 'dist', format: 'cjs' },
    },
    {
      input: 'page/page.ts',
      // d3's own files import each other in cycles.
      onwarn: (warning) =>
        warning.ids?.every((id) => id.includes('node_modules')) || onwarn(warning),
      plugins: [typescript('page/tsconfig.json', {}).code, nodeResolve(), pageFiles, refreshBundle],
      output: {
        dir: 'dist',
        format: 'iife',
        banner: licences,
        plugins: [terser()],
      },
    },
  ];
};
