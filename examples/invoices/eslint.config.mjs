import { existsSync } from 'node:fs';
import { defineConfig } from 'eslint/config';
import repository from '../../eslint.config.mjs';

const isInstalled = existsSync(new URL('node_modules/tenon-di', import.meta.url));

export default defineConfig(
  repository.map((config) => ({ ...config, basePath: '../..' })),
  {
    files: ['test/**/*.ts'],
    rules: {
      '@typescript-eslint/no-floating-promises': [
        'error',
        {
          allowForKnownSafeCalls: [
            { from: 'package', package: 'node:test', name: ['describe', 'test'] },
          ],
        },
      ],
    },
  },
  // The rules need types, so they have to wait for this folder's own install.
  isInstalled ? [] : { ignores: ['**/*.ts'] },
);
