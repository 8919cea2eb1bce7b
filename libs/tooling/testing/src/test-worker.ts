import type { ChildProcess } from 'node:child_process';

/**
 * What a Jest worker keeps from one test file to the next, given by `scripts/test-environment.cjs`.
 * Undefined in the benchmark, which uses this library too.
 */
export const { testWorker } = globalThis as { testWorker?: { idleCommandRunners: ChildProcess[] } };
