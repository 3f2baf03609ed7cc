import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { external, onwarn } from '../../rollup.config.mjs';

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

const pageFiles = {
  name: 'page-files',
  generateBundle() {
    for (const fileName of ['page.html', 'page.css'])
      this.emitFile({ type: 'asset', fileName, source: readFileSync(`page/${fileName}`) });
  },
};

rmSync('dist', { recursive: true, force: true });
export default [
  {
    input: 'src/run.ts',
    external,
    onwarn,
    plugins: [typescript({ noEmitOnError: true })],
    output: { dir: 'dist', format: 'cjs' },
  },
  {
    input: 'page/page.ts',
    // d3's own files import each other in cycles.
    onwarn: (warning) => warning.ids?.every((id) => id.includes('node_modules')) || onwarn(warning),
    plugins: [
      nodeResolve(),
      typescript({ tsconfig: 'page/tsconfig.json', noEmitOnError: true }),
      pageFiles,
    ],
    output: { dir: 'dist', format: 'iife', banner: licences },
  },
];
