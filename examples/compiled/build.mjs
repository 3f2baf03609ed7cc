import tenon from '@tenon-di/compiler/esbuild';
import { build } from 'esbuild';

await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: ['src/main.ts'],
  outfile: '../dist/compiled/main.js',
  bundle: true,
  minify: true,
  sourcemap: true,
  platform: 'node',
  target: 'node20',
  plugins: [tenon()],
});
