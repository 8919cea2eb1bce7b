import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of `libs/` from the lowest to the highest, and then `apps/`. */
const FOLDERS = [
  'core',
  'platform',
  'ledger',
  'capture',
  'checks',
  'books',
  'outputs',
  'tooling',
  'apps',
];
const DRIVERS = ['pg', 'pg-*', 'knex', 'kafkajs', '@kafkajs/*', 'bullmq', 'ioredis', 'prom-client'];

/** Each folder may import from itself and from those before it. */
const depConstraints = FOLDERS.map((folder, index) => ({
  sourceTag: `folder:${folder}`,
  onlyDependOnLibsWithTags: FOLDERS.slice(0, index + 1).map((lower) => `folder:${lower}`),
  bannedExternalImports: folder === 'core' ? DRIVERS : [],
}));

export default defineConfig(
  { ignores: ['**/dist', '.nx', '.trueup', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts', '**/*.fixture.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json' } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': ['error', { depConstraints }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      'no-restricted-globals': ['error', { name: 'parseFloat', message: 'Use @trueup/money.' }],
      'no-restricted-properties': [
        'error',
        { property: 'increment', message: 'knex passes the amount through a float.' },
        { property: 'decrement', message: 'knex passes the amount through a float.' },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['libs/platform/kafka/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { name: 'kafkajs', message: 'kafkajs is unmaintained: go through @trueup/kafka.' },
      ],
    },
  },
  {
    files: ['apps/console/src/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts', '**/*.fixture.ts'],
    extends: [reactHooks.configs.flat.recommended],
    languageOptions: { parserOptions: { project: './apps/console/tsconfig.json' } },
  },
  {
    files: ['**/*.test.ts', '**/*.fixture.ts'],
    extends: [ts.configs.recommended],
    languageOptions: { globals: globals.jest },
  },
);
