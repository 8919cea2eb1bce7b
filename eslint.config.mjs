import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const LAYERS = ['core', 'adapter', 'feature', 'app'];
const DRIVERS = ['pg', 'pg-*', 'knex', 'kafkajs', '@kafkajs/*', 'bullmq', 'ioredis', 'prom-client'];

/** Each layer may use itself and those before it. */
const layerRules = LAYERS.map((layer, index) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: LAYERS.slice(0, index + 1).map((lower) => `layer:${lower}`),
  bannedExternalImports: layer === 'core' ? DRIVERS : [],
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
      '@nx/enforce-module-boundaries': [
        'error',
        {
          depConstraints: [
            ...layerRules,
            { sourceTag: 'layer:testing', onlyDependOnLibsWithTags: ['*'] },
          ],
        },
      ],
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
    ignores: ['libs/kafka/**'],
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
