import { readFileSync } from 'node:fs';

// Far from UTC, so that code which leans on the process's zone fails.
process.env.TZ = 'Asia/Shanghai';

const { paths } = JSON.parse(
  readFileSync(new URL('tsconfig.base.json', import.meta.url), 'utf8'),
).compilerOptions;
const moduleNameMapper = Object.fromEntries(
  Object.entries(paths).map(([name, [file]]) => [`^${name}$`, `<rootDir>/${file}`]),
);

const project = (kind, options) => ({
  displayName: kind,
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/bench'],
  testMatch: [`**/*.${kind}.test.ts`],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023' } }] },
  moduleNameMapper,
  ...options,
});

const onTheStack = {
  globalSetup: '<rootDir>/scripts/test-stack-up.mjs',
  globalTeardown: '<rootDir>/scripts/test-stack-down.mjs',
};

// Each of these needs more than Node and Java, or takes long, and so has a script of its own.
const apart = process.env.TEST_KIND;

export default {
  projects: apart
    ? [project(apart, onTheStack)]
    : [project('unit'), project('int', onTheStack), project('e2e', onTheStack)],
  // The files share one stack, and spend much of their time waiting for it.
  maxWorkers: 2,
  testTimeout: 240_000,
};
