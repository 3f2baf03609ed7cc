// Runs Rollup in this process.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { rollup } from 'rollup';
import bundle from '../../packages/bundle/rollup.config.mjs';
import { BUNDLED, ROOT } from './layout.mjs';

export async function runRollup(configs) {
  for (const config of configs) {
    const build = await rollup(config);
    for (const output of [config.output].flat()) await build.write(output);
    await build.close();
  }
}

/**
 * Ends the build of one package by making `tenon-di` again, which tests and examples import. A
 * build of all packages, by Lerna or by the set-up, does that once, as its last step.
 */
export const refreshBundle = {
  name: 'refresh-bundle',
  async writeBundle() {
    if (process.env.LERNA_PACKAGE_NAME || process.env.TENON_BUILDS_ALL) return;
    if (!BUNDLED.every((name) => existsSync(join(ROOT, 'packages', name, 'dist')))) return;
    // This package is sound, though another may have been built against an earlier state of it.
    try {
      await runRollup(bundle());
    } catch (error) {
      console.warn(`tenon-di was not made: ${error.message}\nRun npm run build in the root.`);
    }
  },
};
