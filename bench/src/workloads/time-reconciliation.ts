import type { Target } from '../contenders/contender';
import { spawnOn } from '../contenders/trueup';
import { nowSeconds } from '../machine';
import type { Stream } from '../stream';

interface Report {
  status: string;
  finding_count: number;
  fence_ms: number;
}

export interface TimedReconciliation {
  /** The whole command, less its waits at the fence. */
  seconds: number;
  fenceSeconds: number;
}

/** Runs `trueup reconcile`, which must find just so many rows. */
export async function timeReconciliation(
  stream: Stream,
  target: Target,
  days: string[],
  wrongRows = 0,
): Promise<TimedReconciliation> {
  const startedAt = nowSeconds();
  const { stdout } = await spawnOn(stream, target, 'reconcile', '--json', ...days).exited;
  const seconds = nowSeconds() - startedAt;
  const report = JSON.parse(stdout) as Report;
  if (report.status === 'inconclusive' || report.finding_count !== wrongRows) {
    throw new Error(`Expected ${wrongRows} findings, and got: ${stdout.slice(0, 500)}`);
  }
  return { seconds: seconds - report.fence_ms / 1000, fenceSeconds: report.fence_ms / 1000 };
}
