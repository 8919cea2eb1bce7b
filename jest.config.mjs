import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

// Far from UTC, so that code which leans on the process's zone fails.
process.env.TZ = 'Asia/Shanghai';

const { paths } = JSON.parse(
  readFileSync(new URL('tsconfig.base.json', import.meta.url), 'utf8'),
).compilerOptions;
const moduleNameMapper = Object.fromEntries(
  Object.entries(paths).map(([name, [file]]) => [`^${name}$`, `<rootDir>/${file}`]),
);

// Each test file loads its modules anew. With lazy imports it loads only those that it uses.
const swc = { jsc: { target: 'es2023' }, module: { lazy: { patterns: ['.*'] } } };

const project = (kind) => ({
  displayName: kind,
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/bench'],
  testMatch: [`**/*.${kind}.test.ts`],
  transform: { '\\.ts$': ['@swc/jest', swc] },
  moduleNameMapper,
  runtime: '<rootDir>/scripts/test-runtime.cjs',
  testEnvironment: '<rootDir>/scripts/test-environment.cjs',
  ...(kind !== 'unit' && {
    globalSetup: '<rootDir>/scripts/test-stack-up.mjs',
    globalTeardown: '<rootDir>/scripts/test-stack-down.mjs',
  }),
});

export default {
  projects: (process.env.TEST_KIND ?? 'unit,int,e2e').split(',').map(project),
  // Each file keeps about one core busy. More files than cores is slower in all, because every
  // pipeline polls for as long as it lives.
  maxWorkers: Math.min(Math.max(availableParallelism(), 2), 6),
  testSequencer: '<rootDir>/scripts/test-order.mjs',
  testTimeout: 240_000,
};
