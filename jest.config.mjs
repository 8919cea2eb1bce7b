// Far from UTC, so that code which leans on the process's zone fails.
process.env.TZ = 'Asia/Shanghai';

const project = (kind, options) => ({
  displayName: kind,
  roots: ['<rootDir>/apps', '<rootDir>/libs'],
  testMatch: [`**/*.${kind}.test.ts`],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023' } }] },
  moduleNameMapper: { '^@trueup/(.*)$': '<rootDir>/libs/$1/src/index.ts' },
  ...options,
});

const onTheStack = {
  globalSetup: '<rootDir>/scripts/test-stack-up.mjs',
  globalTeardown: '<rootDir>/scripts/test-stack-down.mjs',
};

export default {
  projects: process.env.DATA_FOLDER
    ? [project('data', onTheStack)]
    : [project('unit'), project('int', onTheStack), project('e2e', onTheStack)],
  testTimeout: 240_000,
};
