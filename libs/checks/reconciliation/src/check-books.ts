import type { DayRange } from '@trueup/calendar';
import { describeError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { compareAtCut, type Comparison } from './compare/compare-at-cut';
import { FindingsCollector } from './compare/findings-collector';
import type { WaitOptions } from './wait-at-fence';

const MAX_CUTS = 4;

export interface CheckRequest extends Omit<WaitOptions, 'untilMs'> {
  /** Null checks everything. */
  range: DayRange | null;
  catchUpMs: number;
}

export type Check = Omit<Comparison, 'isDisturbed'>;

/** A difference counts only if two cuts in a row agree on it. Whatever fails is inconclusive. */
export async function checkBooks(context: Context, request: CheckRequest): Promise<Check> {
  const { range, catchUpMs, signal } = request;
  let previous: Comparison | undefined;
  try {
    for (let cuts = 1; cuts <= MAX_CUTS; cuts++) {
      const waiting = { ...request, untilMs: Date.now() + catchUpMs };
      const current = await compareAtCut(context, range, waiting, previous);
      const { report, findings, isDisturbed } = current;
      if (report.status === 'match' || (!isDisturbed && report.status === previous?.report.status))
        return { report: { ...report, cuts }, findings };
      previous = isDisturbed ? undefined : current;
    }
  } catch (error) {
    signal?.throwIfAborted();
    return inconclusive(range, describeError(error));
  }
  return inconclusive(
    range,
    'A snapshot or a repair is running, or the differences keep changing. Try again when it has ended.',
  );
}

export const inconclusive = (range: DayRange | null, reason: string): Check => ({
  findings: new FindingsCollector(),
  report: {
    status: 'inconclusive',
    reason,
    from: range?.from ?? null,
    to: range?.to ?? null,
    totals: [],
    breaches: [],
    findings: [],
    finding_count: 0,
    fence_ms: 0,
    compare_ms: 0,
  },
});
