import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Core's folders, each of which may import only those before it. */
const LAYERS = [
  'keys',
  'source',
  'metadata',
  'registration',
  'plan',
  'verification',
  'features',
  'resolution',
  'container',
];
const OTHER_PACKAGE = {
  regex: '(^|/)packages/|\\.\\./\\w+/(src|dist)/',
  message: 'Use another package through its entry.',
};

export default defineConfig(
  { ignores: ['**/dist/', '.nx/', '**/.scratch/', 'coverage/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['**/*.{js,cjs}', '**/test/**/*.ts'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['packages/*/src/**/*.ts', 'packages/cli/page/*.ts', 'examples/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/only-throw-error': ['error', { allow: ['Fault'] }],
      'no-restricted-imports': ['error', { patterns: [OTHER_PACKAGE] }],
    },
  },
  {
    files: ['packages/{fetch,hono}/src/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            OTHER_PACKAGE,
            {
              regex: '^node:|^@tenon-di/(http|http/internal|core/ambient)$',
              message: 'This runs outside Node too. Use @tenon-di/http/portable.',
            },
          ],
        },
      ],
    },
  },
  LAYERS.slice(0, -1).map((layer, i) => ({
    files: [`packages/core/src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            OTHER_PACKAGE,
            {
              regex: `\\.\\./(${LAYERS.slice(i + 1).join('|')})/`,
              message: 'Imports in core go one way.',
            },
            { regex: '^node:', message: 'Core runs outside Node too.' },
          ],
        },
      ],
    },
  })),
);
