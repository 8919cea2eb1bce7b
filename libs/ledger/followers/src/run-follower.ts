import type { ServiceHost } from '@trueup/host';
import type { Clock } from './clock';
import type { Pace } from './pace';
import { Schedule, type Work } from './schedule';

/** Repeats `work` at its pace until the process stops. While it fails, `/readyz` shows its name. */
export async function runFollower(
  { context, readiness, signal }: ServiceHost,
  { name, pace, clock }: { name: string; pace: Pace; clock?: Clock },
  work: Work,
): Promise<void> {
  const schedule = new Schedule(context.ledger, pace, clock);
  readiness.starting(name);
  while (!signal.aborted) {
    await readiness.persist(name, () => schedule.runIfDue(work));
    await schedule.wait(signal);
  }
}
