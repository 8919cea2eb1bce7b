import { mkdirSync, realpathSync } from 'node:fs';
import { describeError, errorCode, UserError } from '@trueup/errors';
import { backoffMs, sleep } from '@trueup/retry';
import { removeEnvFile } from './env-file';
import { type FolderClaim, tryClaimFolder } from './processes/folder-claim';
import { endLeftovers } from './processes/process-records';
import { Supervisor } from './processes/supervisor';

const STOP_GRACE_MS = 5_000;
// A JVM that is still starting puts off SIGTERM until it has started.
const FAILED_START_GRACE_MS = 300;
// An owner that was signalled a moment ago has not yet said that it is leaving.
const OWNER_WAIT_MS = 2_000;
const LEAVING_OWNER_WAIT_MS = 30_000;

/**
 * Takes sole use of a folder, clears what its last owner left, and lets `start` fill it with
 * processes. If that fails, all of them are stopped before the error is passed on.
 */
export async function runInDir<Started>(
  givenDir: string,
  signal: AbortSignal,
  start: (dir: string, supervisor: Supervisor) => Promise<Started>,
): Promise<Started & { stop(): Promise<void> }> {
  signal.throwIfAborted();
  const { dir, claim } = await claimDir(givenDir, signal);
  const supervisor = new Supervisor(dir);
  const shutDown = async (graceMs: number) => {
    claim.announceLeaving();
    removeEnvFile(dir);
    await supervisor.stop(graceMs);
    // Again, in case the caller's start-up finished while we were stopping.
    removeEnvFile(dir);
    claim.release();
  };

  try {
    removeEnvFile(dir);
    await endLeftovers(dir);
    const started = await start(dir, supervisor);
    signal.throwIfAborted();
    let stopped: Promise<void> | undefined;
    return { ...started, stop: () => (stopped ??= shutDown(STOP_GRACE_MS)) };
  } catch (error) {
    await shutDown(FAILED_START_GRACE_MS);
    throw error;
  }
}

async function claimDir(
  dir: string,
  signal: AbortSignal,
): Promise<{ dir: string; claim: FolderClaim }> {
  const sinceMs = performance.now();
  for (;;) {
    const claim = tryClaim(dir);
    if ('release' in claim) return { dir: realpathSync(dir), claim };
    if (performance.now() - sinceMs > (claim.isLeaving ? LEAVING_OWNER_WAIT_MS : OWNER_WAIT_MS)) {
      throw new UserError(
        `A local stack is already running in ${dir} (process ${claim.rivalPid}).`,
        `Stop it with Ctrl-C or \`kill ${claim.rivalPid}\`, or choose another folder with --dir.`,
      );
    }
    await sleep(backoffMs(1), signal);
    signal.throwIfAborted();
  }
}

function tryClaim(dir: string): ReturnType<typeof tryClaimFolder> {
  try {
    mkdirSync(dir, { recursive: true });
    return tryClaimFolder(dir);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new UserError(
      `The local stack cannot keep its data in ${dir}: ${describeError(error)}.`,
      'Choose a folder that you can write to with --dir.',
    );
  }
}
