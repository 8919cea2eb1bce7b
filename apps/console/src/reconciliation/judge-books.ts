import type { CalendarDay, OpenBreach, RunSummary } from '@trueup/api';

/** Everything is checked nightly by default, so a check older than this means that none is running. */
const CHECK_KEEPS_MS = 26 * 3_600_000;

export type Judgement = CalendarDay['status'] | 'accepted' | 'outdated';

/**
 * The latest run may cover only the last days, so a breach that an earlier one found outranks it.
 * Only a recent run that could tell gives a good word.
 */
export function judgeBooks(
  run: Pick<RunSummary, 'status' | 'finished_at'> | undefined,
  breaches: Pick<OpenBreach, 'is_accepted'>[],
  nowMs: number,
): Judgement {
  if (breaches.some((breach) => !breach.is_accepted)) return 'mismatch';
  if (!run) return 'not_checked';
  if (run.status === 'inconclusive') return 'inconclusive';
  if (run.status === 'mismatch' && breaches.length === 0) return 'mismatch';
  if (nowMs - Date.parse(run.finished_at) > CHECK_KEEPS_MS) return 'outdated';
  return breaches.length > 0 ? 'accepted' : run.status;
}
