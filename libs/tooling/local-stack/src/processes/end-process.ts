import { errorCode } from '@trueup/errors';
import { sleep } from '@trueup/retry';
import { isAlive, type ProcessIdentity } from './process-table';

const POLL_MS = 20;
const KILL_WAIT_MS = 5_000;

/** Asks a process to end, and after the grace kills it. What is left of its group goes too. */
export async function endProcess(
  target: ProcessIdentity,
  signal: NodeJS.Signals,
  graceMs: number,
): Promise<void> {
  if (!isAlive(target)) return;
  sendSignal(target.pid, signal);
  // A suspended process would not see the request.
  sendSignal(target.pid, 'SIGCONT');
  await waitForEnd(target, graceMs);
  killGroup(target.pid);
  await waitForEnd(target, KILL_WAIT_MS);
}

export function killGroup(leaderPid: number): void {
  sendSignal(-leaderPid, 'SIGKILL');
}

function sendSignal(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    // macOS answers EPERM for a group that holds only zombies.
    if (errorCode(error) !== 'ESRCH' && errorCode(error) !== 'EPERM') throw error;
  }
}

async function waitForEnd(target: ProcessIdentity, limitMs: number): Promise<void> {
  const deadline = performance.now() + limitMs;
  while (isAlive(target) && performance.now() < deadline) await sleep(POLL_MS);
}
