import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '@trueup/errors';
import { readEnvFile, startLocalStack } from '@trueup/local-stack';
import { stopSignal, whenAborted } from '@trueup/process';
import { sleep } from '@trueup/retry';

/** From here on Ctrl-C no longer ends the process, so whatever takes long must heed this. */
export const signal = stopSignal();

/** The wait between two polls. After Ctrl-C it throws, so that each work clears up after itself. */
export async function pause(ms: number): Promise<void> {
  await sleep(ms);
  if (signal.aborted) throw new UserError('Stopped.');
}

/** On a stack of its own, unless TRUEUP_TEST_STACK names the folder of a running one. */
export async function onStack(work: () => Promise<void>): Promise<void> {
  const running = process.env.TRUEUP_TEST_STACK;
  if (running) {
    const env = readEnvFile(running);
    if (!env)
      throw new UserError(`No stack runs in ${running}.`, 'Correct or unset TRUEUP_TEST_STACK.');
    Object.assign(process.env, env);
    return work();
  }
  const dir = mkdtempSync(join(tmpdir(), 'trueup-bench-'));
  const stack = await startLocalStack({
    dir,
    ports: 'free',
    avro: true,
    signal,
    onProgress: console.error,
  });
  try {
    Object.assign(process.env, stack.env);
    await Promise.race([work(), whenAborted(signal)]);
  } finally {
    await stack.stop();
    rmSync(dir, { recursive: true, force: true });
  }
}
